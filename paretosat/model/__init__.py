"""What a user writes: variables, expressions, their evaluation and the hash."""

from paretosat.model import ratios  # noqa: F401 - `x / y` needs it wherever there is an `x`.
