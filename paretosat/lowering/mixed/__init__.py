"""Models with continuous variables: their lowering, their evaluation, and staying exact."""
