"""What every general base solver must do, checked against brute force on lowered problems."""

import random
from itertools import islice
from math import inf
from operator import le, mul

import pytest

from paretosat.backends.meter import OutOfWork
from paretosat.errors import Interrupted
from paretosat.lowering.problem import Problem, Row
from tests.support.dominance import undominated
from tests.support.interrupts import interrupted_in_compiled_code
from tests.support.lowered import brute_force
from tests.support.problems import pigeons, random_problem


def check_against_brute_force(solver_class, seed, scale):
    rng = random.Random(seed)
    problem = random_problem(rng, scale)
    solutions = brute_force(problem)
    points, front = sorted(set(solutions.values())), undominated(solutions.values())
    size, solver = len(problem.objectives), solver_class(problem)

    def check(found, allowed):
        assert (found is not None) == bool(allowed)
        if found:
            assert found.point in allowed
            assert solutions[found.values] == found.point

    def random_box():
        near = rng.choice(points or [problem.highest])
        return tuple(v + rng.choice([0, 0, -1, scale, 5 * scale, 10**40, 10**40]) for v in near)

    for box in [problem.highest, (-(10**40),) * size, random_box(), random_box(), random_box()]:
        inside = [point for point in points if all(map(le, point, box))]
        check(solver.find(box), inside)
        check(solver.undominated(box), [point for point in inside if point in front])
        weights = tuple(rng.choice([0, 1, 1, 3]) for _ in range(size))
        costs = {point: sum(map(mul, weights, point)) for point in inside}
        least = min(costs.values(), default=None)
        check(solver.optimise(box, weights), [p for p in inside if costs[p] == least])
    left = points
    for _ in range(8):
        box = random_box()
        check(solver.find(box), [point for point in left if all(map(le, point, box))])
        excluded = rng.choice([*left[:20], random_box()])
        solver.exclude(excluded)
        left = [point for point in left if not all(map(le, excluded, point))]
    for point in front[:2]:
        next(solver.solutions_at(point))
        listed = sorted(found.values for found in solver.solutions_at(point))
        assert listed == sorted(values for values in solutions if solutions[values] == point)
    check(solver.find(problem.highest), left)
    solver.close()


class Contract:
    solver_class = None

    @pytest.mark.parametrize("scale", [1, 1000, 10**10])
    def test_every_call_agrees_with_brute_force(self, scale):
        for seed in range(40):
            check_against_brute_force(self.solver_class, seed + scale, scale)

    def test_a_problem_with_no_variables_has_one_solution(self):
        solver = self.solver_class(Problem((), 0, ((),)))
        assert solver.undominated((0,)).point == (0,)
        assert [found.values for found in solver.solutions_at((0,))] == [()]

    def test_many_solutions_at_a_point_come_once_each(self):
        problem = Problem(((0, 1),) * 8 + ((-3, 3),), 9, ((),))
        listed = [found.values for found in self.solver_class(problem).solutions_at((0,))]
        assert sorted(listed) == sorted(brute_force(problem))

    def test_solutions_at_a_point_come_lazily(self):
        solver = self.solver_class(Problem(((0, 1),) * 80, 80, (((0, 1),),)))
        assert len(set(islice(solver.solutions_at((0,)), 600))) == 600
        assert solver.optimise((1,), (1,)).point == (0,)

    def test_a_wide_variable_is_not_climbed_a_value_at_a_time(self):
        row = Row(((0, 3), (1, 5)), None, 10**12 + 1)
        solver = self.solver_class(Problem(((0, 10**12),) * 2, 2, (((0, -1), (1, -1)),), (row,)))
        assert solver.find((0,)).point == (-((10**12 + 1) // 3),)

    def test_answers_repeat(self):
        problem = Problem(((0, 9),) * 3, 3, (((0, 1), (1, -2)), ((1, 3), (2, -1), (0, -1))))

        def answers():
            solver, found = self.solver_class(problem), []
            while solution := solver.find(problem.highest):
                found.append(solution)
                solver.exclude(solution.point)
            return found

        assert answers() == answers() != []

    def test_an_interrupt_ends_a_hard_call_and_every_later_one(self):
        solver = self.solver_class(pigeons(20))
        solver.meter.limit = 0.02  # this call sets the solver up, so that the next only searches
        with pytest.raises(OutOfWork):
            solver.find((1,))
        solver.meter.limit = inf
        with interrupted_in_compiled_code(solver), pytest.raises(Interrupted):
            solver.find((1,))
        with pytest.raises(Interrupted):
            solver.find((-1,))
        solver.close()
        solver.interrupt()
