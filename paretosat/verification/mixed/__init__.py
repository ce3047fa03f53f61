"""Verifying a result of a model with continuous variables, to its tolerance."""
