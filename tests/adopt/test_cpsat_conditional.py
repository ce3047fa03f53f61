"""Conditional constraints on which CP-SAT by itself hangs or aborts, against a brute force."""

import subprocess
import sys
from itertools import product

import pytest
from ortools.sat.python import cp_model

import paretosat as ps
from paretosat.backends.cpsat.solver import CheckingSolver, CpSatSolver, StockSolver
from paretosat.backends.cpsat.translation import Translation
from paretosat.lowering.lower import lower
from paretosat.lowering.problem import Problem, Row
from tests.support.paths import ROOT

DOMAINS = range(2), range(4), range(2, 5), range(2), range(2), range(2), range(2)


def counting(constrain):
    def case(cp, on, x, y, *flags):
        cp.add(x >= 1).only_enforce_if(on)
        for value, flag in enumerate(flags, 1):
            cp.add(x == value).only_enforce_if(flag)
            cp.add(x != value).only_enforce_if(~flag)
        constrain(cp, flags).only_enforce_if(on)
        return lambda on, x, y, *flags: flags == (x == 1, x == 2, x == 3) and (x or not on)

    return case


def element(cp, on, x, y, *_):
    cp.add_element(x - 1, [y, 2, 3], y).only_enforce_if(on)
    return lambda on, x, y, *_: not on or (x and [y, 2, 3][x - 1] == y)


def automaton(cp, on, x, *_):
    cp.add_automaton([x], 0, [0], [(0, label, 0) for label in (1, 2, 3)]).only_enforce_if(on)
    return lambda on, x, *_: x or not on


def no_overlap(cp, on, x, y, a, *_):
    task = cp.new_fixed_size_interval_var(x, 4, "")
    other = cp.new_optional_interval_var(0, y, y, a, "")
    cp.add_no_overlap([task, other]).only_enforce_if(~on)
    return lambda on, x, y, a, *_: on or not a or y <= x


def circuit(cp, on, x, y, a, b, c):
    cp.add_circuit([(0, 1, a), (1, 0, b), (1, 2, ~b), (2, 0, c), (2, 2, ~c)]).only_enforce_if(on)
    return lambda on, x, y, a, b, c: not on or (a and b != c)


def routes(cp, on, x, y, a, b, c):
    arcs = [(0, 1, a), (1, 0, a), (0, 2, b), (2, 0, b), (2, 2, c)]
    cp.add_multiple_circuit(arcs).only_enforce_if(on)
    return lambda on, x, y, a, b, c: not on or (a and b != c)


CASES = {
    "sum": counting(lambda cp, flags: cp.add(sum(flags) == 1)),
    "gapped sum": counting(
        lambda cp, flags: cp.add_linear_expression_in_domain(
            sum(flags), cp_model.Domain.from_values([1, 7])
        )
    ),
    "exactly_one": counting(lambda cp, flags: cp.add_exactly_one(flags)),
    **{case.__name__: case for case in (element, automaton, no_overlap, circuit, routes)},
}


def build(kind, tight):
    """A tight row settles the condition while CP-SAT is still loading the model."""
    cp = cp_model.CpModel()
    variables = [cp.new_int_var(domain[0], domain[-1], "") for domain in DOMAINS]
    if tight:
        cp.add(variables[1] + variables[2] + variables[-1] == 2)
    holds = CASES[kind](cp, *variables[:-1])
    solutions = [each for each in product(*DOMAINS) if holds(*each[:-1])]
    return ps.from_cpsat(cp, [0]), solutions


def solve_each():
    for kind, solver in product(CASES, (CpSatSolver, StockSolver, CheckingSolver)):
        model, solutions = build(kind, tight=True)
        assert solver(lower(model).problem).find((0,)).values in solutions


def test_a_condition_that_is_settled_at_once_does_not_hang():
    """No interrupt ends the hang, so this needs a process of its own."""
    code = f"from {__name__} import solve_each; solve_each()"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=120)


@pytest.mark.parametrize("kind", CASES)
def test_the_rewritten_form_has_each_solution_once(kind):
    class Listing(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append(tuple(self.response_proto.solution)[: len(DOMAINS)])

    (model, solutions), repaired, found = build(kind, tight=False), cp_model.CpModel(), []
    model.constraints[0].condition.write(repaired.proto, [])
    if not kind.endswith("sum"):
        kept = [each for each in repaired.proto.constraints if getattr(each, f"has_{kind}")()]
        assert not any(len(each.enforcement_literal) for each in kept)
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.cp_model_presolve = False
    solver.solve(repaired, Listing())
    assert sorted(found) == solutions


def test_a_conditional_no_overlap_that_cannot_hold_does_not_abort():
    cp = cp_model.CpModel()
    off, other = cp.new_bool_var(""), cp.new_int_var(0, 4, "")
    start, end = cp.new_int_var(0, 5, ""), cp.new_int_var(-1, 6, "")
    cp.add_multiplication_equality(start, [0, 0])
    task = cp.new_fixed_size_interval_var(start, 4, "")
    cp.add_no_overlap([task, task, cp.new_interval_var(0, off, end, "")]).only_enforce_if(~off)
    solver = CpSatSolver(lower(ps.from_cpsat(cp, [end - other, end])).problem)
    # A task overlaps itself, so `off` is 1, and so is the end of the interval of that size.
    assert solver.optimise((0, 2), (1, 1)).point == (-3, 1)


def test_of_two_tasks_that_would_overlap_the_optional_one_may_be_absent():
    cp = cp_model.CpModel()
    domains = range(2), range(4), range(1, 3), range(2, 4), range(2)
    wait, start, ready, other, off = [cp.new_int_var(each[0], each[-1], "") for each in domains]
    cp.add(ready + wait == other)
    optional = cp.new_optional_fixed_size_interval_var(start, 2, ~off, "")
    cp.add_no_overlap([optional, cp.new_fixed_size_interval_var(other, 4, "")])
    best = min(
        c - b
        for a, b, c, d, e in product(*domains)
        if c + a == d and (e or b + 2 <= d or d + 4 <= b)
    )
    solver = CpSatSolver(lower(ps.from_cpsat(cp, [ready - start])).problem)
    assert solver.optimise((best,), (1,)).point == (best,)


def test_a_conditional_count_of_our_own_is_written_one_side_at_a_time():
    row = Row(((0, 1), (1, 1), (2, 1)), 1, 1, condition=3)
    proto = Translation(Problem(((0, 1),) * 4, 4, ((),), (row,)), lambda: None).proto
    conditional = [each for each in proto.constraints if len(each.enforcement_literal)]
    assert [list(each.linear.domain) for each in conditional] == [[1, 3], [0, 1]]
