"""Verify's own proof that boxes are empty, for linear models. It shares no code with a back end.

Floats suggest where to branch and how to add up the rows. Integers decide what that proves.
"""
