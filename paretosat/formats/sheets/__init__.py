"""Choosing rows of a table: CSV, TSV or xlsx."""
