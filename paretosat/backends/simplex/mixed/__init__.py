"""The same compiled search, on a model with continuous variables."""
