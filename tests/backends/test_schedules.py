"""Tasks that share a resource, against brute force."""

from itertools import product
from random import Random

import pytest

import paretosat as ps
from paretosat.backends.cpsat.cumulative import with_cumulatives
from paretosat.backends.cpsat.solver import CpSatSolver, StockSolver
from paretosat.backends.sat.solver import SatSolver
from paretosat.lowering.builder import never_stop
from paretosat.lowering.lower import lower
from tests.support.dominance import undominated


def listed(solver):
    return sorted(each.values for each in solver.solutions_at(solver.problem.highest))


@pytest.mark.parametrize("seed", range(48))
def test_a_shared_resource_keeps_its_solutions_and_its_front(seed):
    draw = Random(seed)
    flaw = [None, None, None, "row missing", "other length", "other capacity"][seed % 6]
    lengths, needs = [draw.randint(1, 3) for _ in "abc"], draw.sample([2, 3, 5], 3)
    counts_overlap, fixed = draw.random() < 0.5, draw.random() < 0.3
    model = ps.Model()
    starts, crew = model.integers("start", 3, -1, 3), model.integer("crew", 5, 7)

    def running(start, task, at):
        length = lengths[task] + (flaw == "other length" and at == 0)
        return (start[task] <= start[at]) & (start[at] < start[task] + length)

    def rules(start, crew):
        for at in range(flaw == "row missing", 3):
            spare = flaw == "other capacity" and at == 0
            load = sum(need * running(start, task, at) for task, need in enumerate(needs))
            yield load <= crew - fixed + int(spare)

    def goals(start, crew):
        return sum(start), crew, -running(start, 0, 1) if counts_overlap else start[0]

    model.add(rules(starts, crew))
    for goal in goals(starts, crew):
        model.minimize(goal)
    expected = {
        (*start, size): goals(start, size)
        for *start, size in product(*[range(-1, 4)] * 3, range(5, 8))
        if all(rules(start, size))
    }
    problem = lower(model).problem
    assert len(with_cumulatives(problem, never_stop)[1]) == (flaw is None)
    assert listed(CpSatSolver(problem)) == sorted(expected)
    for solver in CpSatSolver(problem), StockSolver(problem):
        best = solver.undominated(problem.highest)
        assert expected[best.values] in undominated(expected.values())
    result = ps.solve(model, backend="cpsat").result()
    assert len(result) == len(undominated(expected.values()))


def test_sat_compares_times_of_many_values():
    model = ps.Model()
    first, second = model.integer("first", -5, 70), model.integer("second", 0, 90)
    model.add((first + 80 <= second) | (second + 62 <= first))
    model.minimize(first + second)
    expected = [(a, b) for a, b in product(range(-5, 71), range(91)) if a + 80 <= b or b + 62 <= a]
    assert listed(SatSolver(lower(model).problem)) == expected


@pytest.mark.parametrize("rows", [12, 11])
def test_cpsat_goes_first_only_on_a_whole_shared_resource(rows):
    model = ps.Model()
    starts, crew = model.integers("start", 12, 0, 99), model.integer("crew", 1, 50)
    for moment in list(starts)[:rows]:
        model.add(sum(3 * ((start <= moment) & (moment < start + 7)) for start in starts) <= crew)
    model.minimize(crew)
    model.minimize(sum(starts))
    assert (ps.solve(model).header.backend == "cpsat") == (rows == 12)
