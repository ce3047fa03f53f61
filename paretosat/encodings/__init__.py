"""Cardinality and pseudo-Boolean constraints as clauses.

A literal here is a positive integer or its negative, as in DIMACS.
"""
