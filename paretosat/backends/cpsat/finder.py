"""CP-SAT as a finder: with its presolve, which no proof may use."""

import re
from typing import Any

import numpy as np
from ortools.sat.python import cp_model_helper

from paretosat.backends.cpsat import settings
from paretosat.backends.cpsat.engine import CpSatEngine
from paretosat.backends.cpsat.limits import LIMIT
from paretosat.backends.cpsat.translation import Translation, translatable
from paretosat.backends.cpsat.work import WorkRate, loading_work
from paretosat.backends.finding import Effort, Finding
from paretosat.backends.meter import Meter
from paretosat.backends.structure import magnitude
from paretosat.backends.weights import weighted_sum
from paretosat.lowering.milp.program import Array
from paretosat.lowering.problem import Problem, Vector

_REFERENCE = re.compile(r"\b(vars|literals|enforcement_literal|f_direct|intervals): (-?\d+)")


class CpSatFinder:
    def __init__(self, problem: Problem, meter: Meter) -> None:
        self._meter, self._engine, self._rate = meter, CpSatEngine(meter.poll), WorkRate()
        self._problem = problem = translatable(problem, meter.poll)
        self._model = Translation(problem, meter.poll)
        self._constraints = len(self._model.proto.constraints) - len(problem.objectives)
        self._proto = cp_model_helper.CpModelProto()
        self._defined = dict(problem.definitions)
        self._is_plain = np.ones(problem.decisions, bool)
        self._is_plain[list(self._defined)] = False
        self._is_literal = self._is_plain & np.array(
            [bounds == (0, 1) for bounds in problem.bounds[: problem.decisions]], bool
        )
        meter.spent += 10 * loading_work(self._model.entries, presolves=False)

    def incidence(self) -> tuple[Array, Array]:
        """From the model's text, which names the variables alike in every kind of constraint."""
        constraints, pairs = self._model.proto.constraints, list[tuple[int, int]]()
        named = [_REFERENCE.findall(str(constraints[at])) for at in range(self._constraints)]
        # A variable that stands for a value of a decision counts as that decision.
        owners = {own: at for at, linear in self._defined.items() for own, _ in linear.terms}
        for place, references in enumerate(named):
            self._meter.poll()
            for field, number in references:
                for _, each in named[int(number)] if field == "intervals" else [(field, number)]:
                    variable = max(int(each), ~int(each))
                    pairs.append((place, owners.get(variable, variable)))
        rows, columns = np.array(pairs, np.int64).reshape(-1, 2).T
        return rows, columns

    def search(
        self,
        box: Vector,
        weights: Vector,
        start: Array | None,
        fixed: Array,
        effort: Effort,
        *,
        is_local: bool,
    ) -> Finding:
        model, proto = self._model, self._proto
        goal = weighted_sum(self._problem.objectives, weights)
        while magnitude(self._problem, goal) > LIMIT:
            goal = tuple([(variable, c // 256) for variable, c in goal if abs(c) >= 256])
        model.set_goal(goal)
        if not model.set_box(box):
            return Finding([], True)
        proto.copy_from(model.proto)
        if start is not None:
            self._fix(start, fixed)
            proto.solution_hint.vars.extend(np.flatnonzero(self._is_plain).tolist())
            proto.solution_hint.values.extend(start[self._is_plain].tolist())
        chosen = settings.FINDING_LOCALLY if is_local else settings.FINDING
        loading = loading_work(model.entries, presolves=True)
        limit = (
            {"max_time_in_seconds": effort.work + loading}
            if effort.is_timed
            else {"max_deterministic_time": self._rate.time_for(effort.work, loading)}
        )
        solutions, is_finished, response = self._engine.improving_solutions(
            proto, chosen | limit | {"random_seed": effort.seed % 2**31}
        )
        self._meter.spent += loading + self._rate.record(response)
        self._meter.poll()
        found = [np.array(self._problem.solution(values).values) for values in solutions]
        return Finding(found, is_finished)

    def stop(self) -> None:
        self._engine.stop()

    def _fix(self, start: Array, fixed: Array) -> None:
        constraints: Any = self._proto.constraints
        literals = fixed[self._is_literal[fixed]]
        truths = np.where(start[literals], literals, ~literals)
        constraints.add().bool_and.literals.extend(truths.tolist())
        others = fixed[~self._is_literal[fixed]]
        for variable, value in zip(others.tolist(), start[others].tolist(), strict=True):
            row, linear = constraints.add().linear, self._defined.get(variable)
            terms = linear.terms if linear else ((variable, 1),)
            row.vars.extend([own for own, _ in terms])
            row.coeffs.extend([coefficient for _, coefficient in terms])
            row.domain.extend([value - (linear.constant if linear else 0)] * 2)
