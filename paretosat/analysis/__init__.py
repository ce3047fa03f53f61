"""Work on a front, however it was found: choosing from it, and scoring others against it."""
