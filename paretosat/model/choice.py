"""A variable whose value is one of several named options."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from typing import Any, NoReturn
from unicodedata import normalize

from paretosat.errors import ModelError
from paretosat.model.expressions import Comparison, Condition, Expression, Junction, Table, Variable
from paretosat.model.numbers import Number, as_decimal, exact, is_truth_value
from paretosat.model.symbolic import Symbolic

Option = str | int | float | Decimal
Key = str | Number


class Choice(Symbolic):
    """Compare it with an option or another choice, or look it up in a table."""

    __slots__ = ("_places", "_position")

    def __init__(self, position: Variable, places: dict[Key, int]) -> None:
        self._position, self._places = position, places

    def __repr__(self) -> str:
        return self._position.name

    def __eq__(self, other: Any) -> Condition:  # type: ignore[override]
        if isinstance(other, Choice):
            mine, theirs = numbered([self, other])
            return Comparison(mine - theirs, "==")
        return Comparison(self._position - self._place(other), "==")

    def __ne__(self, other: Any) -> Condition:  # type: ignore[override]
        return ~self.__eq__(other)

    __hash__ = Symbolic.__hash__

    def among(self, *options: Any) -> Condition:
        """Whether it is one of these options, given one by one or as a list."""
        if len(options) == 1 and is_collection(options[0]):
            options = tuple(options[0])
        return Junction(False, tuple(self == option for option in options))

    def _place(self, option: Any) -> int:
        if isinstance(option, Symbolic):
            self.refuse_as_number()
        if is_collection(option):
            raise ModelError(f"{self!r} takes one option at a time: write {self!r}.among(...)")
        key = option_key(option)
        if key not in self._places:
            names = [show(known) for known in self._places]
            nearest = get_close_matches(show(key), names, n=1)
            listed = ", ".join(names[:10]) + ", ..." * (len(names) > 10)
            advice = did_you_mean(show(key), nearest[0]) if nearest else f"write one of {listed}"
            raise ModelError(f"{self!r} has no option {show(key)}: {advice}")
        return self._places[key]

    def refuse_as_number(self, other: Any = None) -> NoReturn:
        first = show(next(iter(self._places)))
        raise ModelError(
            f"{self!r} is a choice, not a number: write {self!r} == {first}, "
            f"or ps.lookup({{{first}: ..., ...}}, {self!r})"
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = refuse_as_number
    __truediv__ = __rtruediv__ = __pow__ = __neg__ = __abs__ = __invert__ = refuse_as_number
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = refuse_as_number
    __lt__ = __le__ = __gt__ = __ge__ = refuse_as_number
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = refuse_as_number


def position_and_keys(choice: Choice) -> tuple[Variable, list[Key]]:
    return choice._position, list(choice._places)


def numbered(choices: Sequence[Choice]) -> list[Expression]:
    """An expression for each choice, such that equal options have equal values."""
    codes: dict[Key, int] = {}
    expressions: list[Expression] = []
    for choice in choices:
        own = [codes.setdefault(key, len(codes)) for key in choice._places]
        same = own == list(range(len(own)))
        expressions.append(
            choice._position if same else Table(choice._position, dict(enumerate(own)))
        )
    return expressions


def as_option(value: Any) -> Option:
    """The option as a solution shows it: a plain Python string or number."""
    key = option_key(value)
    if isinstance(key, str):
        return key
    if is_truth_value(value):
        return bool(value)
    return float(value) if isinstance(value, float) else as_decimal(key)


def option_key(value: Any) -> Key:
    """What tells options apart: 0.5 and Decimal("0.5") are the same one."""
    if isinstance(value, str):
        return str.__str__(value)
    if not hasattr(value, "__float__"):
        raise ModelError(f"{value!r:.60} cannot be an option: write a string or a number")
    return exact(value)


def did_you_mean(written: str, nearest: str) -> str:
    """An accent may be part of its letter or follow it, and the two look the same."""
    if written != nearest and normalize("NFC", written) == normalize("NFC", nearest):
        return f"it looks like {nearest}, but its accents are stored in another way: copy that one"
    return f"did you mean {nearest}?"


def show(key: Key) -> str:
    return str(as_decimal(key)) if isinstance(key, Fraction) else repr(key)


def is_collection(value: Any) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes)
        and getattr(value, "shape", None) != ()
    )
