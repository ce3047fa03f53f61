"""Dominance, the search region, and Tchebycheff distance: how points and boxes relate."""
