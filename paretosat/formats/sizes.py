"""Checks the counts of variables, constraints and nonzeros against the size limits."""

from paretosat.errors import InputError
from paretosat.model import limits


def check_sizes(name: str, *, variables: int = 0, constraints: int = 0, nonzeros: int = 0) -> None:
    """Refuse the file of this name if a count so far is past its limit."""
    if variables > limits.MOST_VARIABLES:
        past = f"{limits.MOST_VARIABLES:,} variables"
    elif constraints > limits.MOST_CONSTRAINTS:
        past = f"{limits.MOST_CONSTRAINTS:,} constraints"
    elif nonzeros > limits.MOST_NONZEROS:
        past = f"{limits.MOST_NONZEROS:,} nonzeros"
    else:
        return
    raise InputError(f"{name}: it is past the limit of {past}")


def check_variable_number(place: str, number: int) -> None:
    if number > limits.MOST_VARIABLES:
        raise InputError(
            f"{place}: variable {number} is past the limit of {limits.MOST_VARIABLES:,}"
        )
