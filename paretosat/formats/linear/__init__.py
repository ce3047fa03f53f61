"""Readers of LP, MPS and MathOptFormat.

`lp`, `mps` and `mof` each read a file into a `Program`, and `conversion` makes that a `Model`.
"""
