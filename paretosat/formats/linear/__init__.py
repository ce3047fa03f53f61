"""The linear program that LP, MPS and MathOptFormat files are read into, and its way to a model."""
