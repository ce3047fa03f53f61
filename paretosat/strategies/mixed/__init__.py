"""Strategies for a model with continuous variables. All that they prove rests on a tolerance."""
