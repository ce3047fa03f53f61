"""From a Model with reals to a MixedProblem."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import inf, isinf

import numpy as np

from paretosat.errors import ModelError
from paretosat.lowering.builder import Builder, Poll, never_stop
from paretosat.lowering.linearise import linearise, without_simple_lookups
from paretosat.lowering.lower import check_objectives
from paretosat.lowering.mixed.problem import MixedProblem
from paretosat.lowering.mixed.rows import Affine, FloatRow, added, column, truth_of
from paretosat.lowering.mixed.spans import Spans
from paretosat.lowering.mixed.writer import RealWriter, first_real
from paretosat.lowering.problem import Problem
from paretosat.model.collector import collector_paused
from paretosat.model.expressions import Real
from paretosat.model.model import Model, piecewise_functions, scalars
from paretosat.model.opaque import Opaque
from paretosat.model.reals import real_nodes

_LARGEST_WHOLE = 2**53
"""Past this, floats skip integers."""
_MADE_LINEAR = ", once it is made linear by the bounds of its variables,"


@collector_paused()
def lower_mixed(model: Model, poll: Poll = never_stop) -> MixedProblem:
    """The problem has the model's front. It may overstate the point of a dominated solution."""
    check_objectives(model)
    try:
        return _lowered(model, poll)
    except OverflowError:
        raise ModelError(
            "a number is too large for a model with real variables, which is solved in floats: "
            "write it in other units"
        ) from None


def _lowered(model: Model, poll: Poll) -> MixedProblem:
    variables = scalars(model)
    builder = Builder(Problem(tuple((v.low, v.high) for v in variables), len(variables), ()))
    writer = RealWriter(builder, variables, real_nodes(model), poll)
    objectives = _write(model, writer)
    reals = [variable for variable in variables if isinstance(variable, Real)]
    continuous = [*(real.index for real in reals), *writer.continuous]
    bounds, discrete_rows = _linearised(builder, writer, set(continuous), poll)
    if any(max(-low, high) > _LARGEST_WHOLE for low, high in bounds):
        raise OverflowError
    lows, highs = np.array(bounds, float).reshape(-1, 2).T.copy()
    integer = np.ones(len(bounds), bool)
    integer[continuous], lows[continuous], highs[continuous] = False, -inf, inf
    origins = writer.origins
    for index, origin in origins.items():
        lows[index], highs[index] = (end - origin for end in bounds[index])
    for real in reals:
        origin = origins.get(real.index, 0)
        lows[real.index] = -inf if real.least is None else float(real.least - origin)
        highs[real.index] = inf if real.most is None else float(real.most - origin)
    rows = [*writer.rows, *discrete_rows]
    if writer.products or any(row.guard is not None for row in rows):
        switches = np.flatnonzero(integer & (lows == 0) & (highs == 1))
        spans = Spans(lows.tolist(), highs.tolist(), set(switches.tolist()))
        rows = list(_needed(rows, spans))
        spans.tighten(rows, writer.extremes, poll)
        rows = list(_BigM(model, writer, spans).rows(rows, poll))
    costs = np.zeros((len(objectives), len(bounds)))
    for cost, objective in zip(costs, objectives, strict=True):
        cost[list(objective.terms)] = list(objective.terms.values())
    terms = [row.affine.terms for row in rows]
    sides = 0.0 - np.array([row.affine.constant for row in rows], float)
    return MixedProblem(
        decisions=len(variables),
        lows=lows,
        highs=highs,
        integer=integer,
        starts=np.cumsum([0, *map(len, terms)]),
        columns=np.fromiter(chain.from_iterable(terms), np.int64),
        coefficients=np.fromiter(chain.from_iterable(map(dict.values, terms)), float),
        row_lows=np.where([row.equal for row in rows], sides, -inf),
        row_highs=sides,
        objectives=costs,
        constants=np.array([objective.constant for objective in objectives], float),
        places=[row.place for row in rows],
        origins={index: float(origin) for index, origin in origins.items()},
    )


def _write(model: Model, writer: RealWriter) -> list[Affine]:
    """Write the whole model, and return its objectives."""
    for function in piecewise_functions(model):
        writer.definer.form(function)
    objectives = [
        writer.objective(o.expression, 1 if o.sense == "min" else -1, f"objective {o.name!r}")
        for o in model.objectives
    ]
    for count, constraint in enumerate(model.constraints, 1):
        if isinstance(constraint.condition, Opaque):
            raise ModelError("a model adopted from CP-SAT cannot have reals: use integers")
        name = count if constraint.name is None else repr(constraint.name)
        writer.require(constraint.condition, f"constraint {name}")
    return objectives


def _linearised(
    builder: Builder, writer: RealWriter, continuous: set[int], poll: Poll
) -> tuple[list[tuple[int, int]], list[FloatRow]]:
    """The bounds of all columns, and the discrete constraints as rows."""
    # The passes may replace a variable by a sum. As an objective, each is told what became of it.
    kept = [index for index in range(len(builder.bounds)) if index not in continuous]
    problem = replace(builder.finish(), objectives=tuple(((index, 1),) for index in kept))
    problem = linearise(without_simple_lookups(problem, poll), poll)
    bounds, rows = list(problem.bounds), []
    writer.note_origins(builder.bounds)
    writer.note_origins(bounds)
    for index, terms in zip(kept, problem.objectives, strict=True):
        if terms != ((index, 1),):
            bounds[index] = builder.bounds[index]
            rows.append(FloatRow(writer.shifted([*terms, (index, -1)], 0), True))
    for row in problem.rows:
        poll()
        equal = row.low == row.high
        for sign, side in (1, row.high), (-1, None if equal else row.low):
            if side is not None:
                affine = writer.shifted([(v, sign * w) for v, w in row.terms], -sign * side)
                rows.append(FloatRow(affine, equal, row.condition))
    for clause in problem.clauses:
        poll()
        rows.append(FloatRow(added([(-1, truth_of(literal)) for literal in clause], 1.0)))
    return bounds, rows


def _needed(rows: list[FloatRow], declared: Spans) -> Iterator[FloatRow]:
    """Each side of a guarded row is a row of its own, unless the columns' bounds imply it."""
    for row in rows:
        if row.guard is None:
            yield row
        else:
            sides = [side for side in row.sides() if declared.of(side)[1] > 0]
            yield from (row._replace(affine=side, equal=False) for side in sides)


class _BigM:
    """Rewrites guarded rows and products as plain rows."""

    def __init__(self, model: Model, writer: RealWriter, spans: Spans) -> None:
        self._variables, self._writer, self._spans = scalars(model), writer, spans

    def rows(self, rows: list[FloatRow], poll: Poll) -> Iterator[FloatRow]:
        for row in rows:
            poll()
            if row.guard is None:
                yield row
                continue
            # A row that the derived spans imply is kept, as they may rest on it.
            big_m = max(0.0, self._greatest(row.affine, row.place))
            linear = added([(1, row.affine), (-big_m, truth_of(~row.guard))])
            yield FloatRow(linear, place=row.place + _MADE_LINEAR)
        for target, bit, factor, place in self._writer.products:
            poll()
            high = self._greatest(factor, place)
            low = -self._greatest(added([(-1, factor)]), place)
            for sign, near, far in (1, high, low), (-1, low, high):
                product = sign, column(target)
                if_off = added([product, (-sign * near, column(bit))])
                if_on = added([product, (-sign, factor), (sign * far, truth_of(~bit))])
                yield from (FloatRow(each, place=place + _MADE_LINEAR) for each in (if_off, if_on))

    def _greatest(self, affine: Affine, place: str) -> float:
        if not isinf(greatest := self._spans.of(affine)[1]):
            return greatest
        for index, weight in affine.terms.items():
            if isinf((self._spans.highs if weight > 0 else self._spans.lows)[index]):
                if index < len(self._variables):
                    side = "an upper" if weight > 0 else "a lower"
                    needed = f"{side} bound on the real {self._variables[index].name}"
                else:
                    needed = f"bounds on the real {self._unbounded_in(index)}"
                raise ModelError(
                    f"{place} needs {needed} to become linear, and none follows from the "
                    "other constraints: give that variable a bound"
                )
        raise OverflowError

    def _unbounded_in(self, index: int) -> str:
        lows, highs = self._spans.lows, self._spans.highs
        return first_real(self._writer.nodes[index], lambda i: isinf(highs[i] - lows[i]))
