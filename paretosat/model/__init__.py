"""Models, and their lowering to problems. Nothing here knows of a solver."""
