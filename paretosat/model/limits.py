"""The most that a file or a model may hold. Past one of these, it is refused at once."""

MOST_BYTES = 256 * 2**20
"""Of an input file, once unpacked."""

MOST_VARIABLES = 2_000_000
"""In a model, counting each element of an array. Also the highest variable number in a clause."""

MOST_CONSTRAINTS = 5_000_000
"""In a file."""

MOST_NONZEROS = 20_000_000
"""Coefficients and literals in a file, over all its constraints and objectives."""

MOST_NESTING = 100
"""Levels of brackets or of operations, one inside another, in a file."""

MOST_VALUES = 10**40
"""In the domain of one variable."""

MOST_DIGITS = 1000
"""Of a number that is written, or that a product or a power can reach."""

MOST_EXPRESSION_LENGTH = 1_000_000
"""Characters in one expression of a TOML model."""

MOST_STEPS = 30_000_000
"""Names, numbers and operations in a TOML model, once its loops are written out."""
