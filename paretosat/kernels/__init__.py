"""Compiled code that is not one back end's own: how to compile, and sets of boxes and points.

Importing any module here imports Numba.
"""
