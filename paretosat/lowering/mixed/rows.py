"""The rows of a mixed problem while it is being written, in floats."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Affine:
    """A constant, plus a coefficient for each of some columns."""

    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0


def column(index: int) -> Affine:
    return Affine({index: 1.0})


def truth_of(literal: int) -> Affine:
    return column(literal) if literal >= 0 else Affine({~literal: -1.0}, 1.0)


def added(summands: Iterable[tuple[float, Affine]], constant: float = 0.0) -> Affine:
    """The sum of `weight * affine` over the summands, and a constant."""
    terms: dict[int, float] = {}
    for weight, affine in summands:
        constant += weight * affine.constant
        for index, coefficient in affine.terms.items():
            terms[index] = terms.get(index, 0.0) + weight * coefficient
    return Affine({index: term for index, term in terms.items() if term}, constant)


class FloatRow(NamedTuple):
    """`affine <= 0`, or `affine == 0` if `equal`. With a guard, only if that literal is true."""

    affine: Affine
    equal: bool = False
    guard: int | None = None
    place: str = ""
    """The constraint or objective that it comes from, for a refusal."""

    def sides(self) -> list[Affine]:
        """Each is at most 0."""
        return [self.affine, added([(-1, self.affine)])] if self.equal else [self.affine]


class Switched(NamedTuple):
    """`target == bit * factor`, where `bit` is a 0/1 column."""

    target: int
    bit: int
    factor: Affine
    place: str


class Extreme(NamedTuple):
    """`target` stands for one of the operands: the greatest, if `greatest`."""

    target: int
    operands: list[Affine]
    greatest: bool
