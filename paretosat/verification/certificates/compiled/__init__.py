"""The compiled search. Only `proof.py` and `tree.py` must be right for a verdict to be true."""
