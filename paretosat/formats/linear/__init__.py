"""Readers of LP, MPS and MathOptFormat.

`lp`, `mps` and `mof` each read a file into an `InputProgram`; `conversion` makes that a `Model`.
"""
