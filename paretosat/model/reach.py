"""The values that an expression may take, judged from its variables' domains alone."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from paretosat.errors import ModelError
from paretosat.model.expressions import (
    Absolute,
    Condition,
    Division,
    DivisionKind,
    Expression,
    Greatest,
    PiecewiseFunction,
    Real,
    Sum,
    Table,
    Times,
    Variable,
)
from paretosat.model.numbers import Number, common_unit, simplest, within_digits
from paretosat.model.walk import post_order


class Grid(NamedTuple):
    """From `low` to `high` by `step`, which may be 0 if they are equal."""

    low: Number
    high: Number
    step: Number


def reach(expression: Expression) -> Iterator[Number]:
    """In rising order: every value that it can take, and perhaps some that it cannot."""
    low, high, step = grid_of(expression)
    for count in range((high - low) // (step or 1) + 1):
        yield simplest(low + count * step)


def grid_of(expression: Expression) -> Grid:
    grids: dict[int, Grid] = {}
    for node in post_order([expression], _sources):
        grids[id(node)] = _grid(node, [grids[id(source)] for source in _sources(node)])
    return grids[id(expression)]


def _sources(node: Expression) -> Sequence[Expression]:
    if isinstance(node, Condition) or (isinstance(node, Division) and node.grid):
        return ()
    return node.children()[1:] if isinstance(node, Table) else node.children()


def _grid(node: Expression, grids: list[Grid]) -> Grid:
    match node:
        case Real():
            raise ModelError(
                f"{node.name} is real, so it cannot index a table or be the argument of a "
                "piecewise function: write the function with max and min, or use an integer"
            )
        case Variable(offset=offset, step=step):
            return Grid(offset + step * node.low, offset + step * node.high, step)
        case Sum():
            _, weights, constant = node.flattened()
            pairs = list(zip(weights, grids, strict=True))
            return Grid(
                constant + sum(min(w * grid.low, w * grid.high) for w, grid in pairs),
                constant + sum(max(w * grid.low, w * grid.high) for w, grid in pairs),
                common_unit(w * grid.step for w, grid in pairs),
            )
        case Times():
            a, b = grids
            corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high]
            step = common_unit([a.low * b.step, b.low * a.step, a.step * b.step])
            return Grid(*map(within_digits, (min(corners), max(corners), step)))
        case Division():
            node.grid = node.grid or _divided(node.kind, *grids)
            return Grid(*node.grid)
        case Absolute():
            low, high, step = grids[0]
            if low >= 0:
                return grids[0]
            if high <= 0:
                return Grid(-high, -low, step)
            step = common_unit([step, 2 * low])
            return Grid(low % step, max(-low, high), step)
        case Greatest():
            return _union(grids)._replace(low=max(grid.low for grid in grids))
        case PiecewiseFunction(unit=unit):
            return Grid(unit * node.whole.span[0], unit * node.whole.span[1], unit)
        case Table():
            numbers = [e for e in node.entries.values() if not isinstance(e, Expression)]
            return _union(grids + [Grid(number, number, 0) for number in numbers])
    assert isinstance(node, Condition)
    return Grid(0, 1, 1)


def _divided(kind: DivisionKind, dividend: Grid, divisor: Grid) -> Grid:
    if kind == "remainder":
        return _remainders(dividend, divisor)
    return _quotients(dividend, divisor, nearest=kind == "nearest")


def _quotients(dividend: Grid, divisor: Grid, *, nearest: bool) -> Grid:
    low, high, step = divisor
    divisors = [low, high]
    if low <= 0 <= high and step:
        divisors += [low % step - step, low % step, low % step or step]
    values = [
        0 if not below else round(Fraction(above, below)) if nearest else above // below
        for above in (dividend.low, dividend.high)
        for below in divisors
        if low <= below <= high
    ]
    return Grid(min(values), max(values), 1)


def _remainders(dividend: Grid, divisor: Grid) -> Grid:
    step = common_unit([dividend.low, dividend.step, divisor.low, divisor.step])
    low, high = min(0, divisor.low + step), max(0, divisor.high - step)
    return Grid(low, min(high, dividend.high) if dividend.low >= 0 else high, step)


def _union(grids: list[Grid]) -> Grid:
    low = min(grid.low for grid in grids)
    step = common_unit([grid.step for grid in grids] + [grid.low - low for grid in grids])
    return Grid(low, max(grid.high for grid in grids), step)
