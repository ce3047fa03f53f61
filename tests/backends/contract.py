"""What every general base solver must do, checked against brute force on lowered problems."""

import random
import threading
from itertools import combinations, islice, product
from operator import le, mul

import pytest

from paretosat.errors import Interrupted
from paretosat.lowering.problem import Linear, Lookup, Maximum, Problem, Product, Row


def value(terms, values, constant=0):
    return constant + sum(weight * values[variable] for variable, weight in terms)


def holds(problem, values):
    def true(literal):
        return values[literal] == 1 if literal >= 0 else values[~literal] == 0

    def of(linear):
        return value(linear.terms, values, linear.constant)

    def within(row):
        total = value(row.terms, values)
        return (row.low is None or row.low <= total) and (row.high is None or total <= row.high)

    return (
        all(within(row) for row in problem.rows if row.condition is None or true(row.condition))
        and all(any(map(true, clause)) for clause in problem.clauses)
        and all(len(set(map(of, group))) == len(group) for group in problem.all_different)
        and all(values[p.target] == of(p.left) * of(p.right) for p in problem.products)
        and all(values[m.target] == max(map(of, m.operands)) for m in problem.maxima)
        and all(
            values[entry.target]
            == entry.table[values[entry.index] - problem.bounds[entry.index][0]]
            for entry in problem.lookups
        )
    )


def brute_force(problem):
    """The point of every solution, by the values of the user's variables."""
    return {
        values[: problem.decisions]: tuple(value(terms, values) for terms in problem.objectives)
        for values in product(*(range(low, high + 1) for low, high in problem.bounds))
        if holds(problem, values)
    }


def random_problem(rng, scale):
    bools = rng.randint(2, 5)
    bounds = [rng.choice([(0, 1)] * 10 + [(0, 0), (1, 1)]) for _ in range(bools)]
    kind = rng.choice(["plain", "wide", "lookup", "product", "maximum", "different"])
    bounds.append((-2, 1))
    bounds.append((-30, 45) if kind == "wide" else (1, 3))
    decisions, parts = len(bounds), {}

    def terms():
        chosen = rng.sample(range(len(bounds)), rng.randint(0, len(bounds)))
        return tuple((v, rng.randint(-5, 5) * scale + rng.randint(-2, 2) or 1) for v in chosen)

    def literal():
        return rng.choice([variable := rng.randrange(bools), ~variable])

    def row():
        chosen = terms()
        middle = value(chosen, [rng.randint(*ends) for ends in bounds])
        low = rng.choice([None, None, -(10**30), middle, middle - 3 * scale])
        high = rng.choice([None, 10**30, middle, middle + 3 * scale, middle - 1])
        return Row(chosen, low, high, rng.choice([None, literal()]))

    first, second = Linear(((bools, 1),)), Linear(((bools + 1, -1), (0, 1)), 1)
    if kind == "lookup":
        table = tuple(rng.randint(-3, 3) for _ in range(4))
        bounds.append((min(table), max(table)))
        parts["lookups"] = (Lookup(decisions, bools, table),)
    elif kind == "product":
        bounds.append((-2, 4))
        parts["products"] = (Product(decisions, first, rng.choice([first, second])),)
    elif kind == "maximum":
        bounds.append((-2, 1))
        parts["maxima"] = (Maximum(decisions, (first, second)),)
    elif kind == "different":
        parts["all_different"] = ((first, second, Linear((), 0)),)
    rows = [row() for _ in range(rng.randint(0, 2))]
    for _ in range(rng.randint(0, 2)):
        group = rng.sample(range(bools), rng.randint(2, bools))
        weight, low, high = rng.choice([(1, 1, 1), (1, None, 1), (-2, -3, None), (1, 1, None)])
        rows.append(Row(tuple((variable, weight) for variable in group), low, high))
    sizes = rng.choices([0, 1, 2, 3], [1, 5, 15, 15], k=rng.randint(0, 2))
    clauses = tuple(tuple(literal() for _ in range(size)) for size in sizes)
    objectives = [terms() for _ in range(rng.randint(1, 3))]
    objectives += objectives[: rng.random() < 0.2]
    return Problem(tuple(bounds), decisions, tuple(objectives), tuple(rows), clauses, **parts)


def check_against_brute_force(solver_class, seed, scale):
    rng = random.Random(seed)
    problem = random_problem(rng, scale)
    solutions = brute_force(problem)
    points, front = sorted(set(solutions.values())), []
    for point in points:
        if not any(all(map(le, other, point)) for other in front):
            front.append(point)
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


def pigeons(count):
    """No solution, and no short proof of that by resolution or by a linear relaxation."""
    holes = count - 1
    clauses = [tuple(range(pigeon * holes, (pigeon + 1) * holes)) for pigeon in range(count)]
    spare = count * holes
    for hole in range(holes):
        for first, second in combinations(range(hole, spare, holes), 2):
            clauses += [(~first, ~second, spare), (~first, ~second, ~spare)]
    return Problem(((0, 1),) * (spare + 1), spare + 1, (((0, 1),),), clauses=tuple(clauses))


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
        timer = threading.Timer(0.5, solver.interrupt)
        timer.start()
        for box in (1,), (-1,):
            with pytest.raises(Interrupted):
                solver.find(box)
        timer.join()
        solver.close()
        solver.interrupt()
