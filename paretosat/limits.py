"""The most that a file or a model may hold. Past one of these, it is refused at once."""

MOST_BYTES = 256 * 2**20
"""Of an input file, once unpacked."""

MOST_VARIABLES = 2_000_000
"""In a model, counting each element of an array."""

MOST_CONSTRAINTS = 5_000_000
"""In a file."""

MOST_NONZEROS = 20_000_000
"""Coefficients and literals in a file, over all its constraints and objectives."""

MOST_NESTING = 100
"""Levels of brackets or of operations, one inside another, in a file."""
