"""Refuses Python operations that need a value before the model is solved."""

from collections.abc import Callable
from typing import Any, ClassVar, NoReturn

from paretosat.errors import ModelError


class Symbolic:
    """The base of expressions and choices. Each misuse raises an error that gives advice."""

    __slots__ = ()
    # Makes NumPy hand `number * expression` over to the expression.
    __array_ufunc__ = None

    def __bool__(self) -> NoReturn:
        raise ModelError(
            f"{self!r} is neither true nor false until the model is solved. "
            "For `if`, write ps.implies(a, b); for and, or, not, write &, |, ~; "
            "for a <= x <= b, write (a <= x) & (x <= b); for max, min, any, all, write "
            "ps.maximum, ps.minimum, ps.any_of, ps.all_of; for `in`, write choice.among(...)"
        )

    def __index__(self) -> NoReturn:
        self.refuse_as_number()

    def __hash__(self) -> int:
        raise ModelError(
            f"{self!r} cannot be a key: for table[x], write ps.lookup(table, x); "
            "to keep variables in a dict, key them by name"
        )

    def __round__(self, places: Any = None) -> Any:
        self.refuse_as_number()

    def refuse_as_number(self) -> NoReturn:
        raise ModelError(
            f"{self!r} has no value until the model is solved: for table[x] or a function of x, "
            "write ps.lookup(table, x); for its value, read point.solution"
        )


class Fractional(Symbolic):
    """The base of ratios. An expression leaves any operation with one of these to it."""

    __slots__ = ()
    of: ClassVar[Callable[[Any, Any], Any]]
    """Makes the ratio of two parts. `ratios` provides it, as ratios are built from expressions."""
