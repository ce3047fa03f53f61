"""A problem in matrix form: an integer linear program."""
