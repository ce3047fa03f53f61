"""Pyomo and PuLP models. Set ADOPT_SEEDS for more random ones."""

import json
import os
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import prod

import pulp
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from ortools.sat.python import cp_model
from pyomo.gdp import Disjunction

import paretosat as ps
from tests.support.algebraic import variable
from tests.support.dominance import undominated

SEEDS = range(int(os.environ.get("ADOPT_SEEDS", 12)))
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def solved(model, **options):
    return ps.solve(model, **options).result()


def points(model):
    result = solved(model)
    assert result.status in ("complete", "infeasible") and result.tolerance is None
    return sorted(point.objectives for point in result)


class Drawn:
    """Four integers, two ranged rows, perhaps an SOS, and two objectives, in tenths."""

    def __init__(self, seed, degree):
        self.rng = rng = random.Random(seed)
        self.domains = [(low := rng.randint(-2, 0), low + rng.randint(1, 3)) for _ in range(4)]
        self.sums = [
            [
                (rng.randint(-9, 9), rng.choices(range(4), k=rng.randint(1, degree)))
                for _ in range(4)
            ]
            + [(rng.randint(-3, 3), [])]
            for _ in range(4)
        ]
        self.limits = [(-rng.randint(0, 15), rng.randint(0, 15)) for _ in range(2)]
        self.signs = sorted(rng.choices([1, -1], k=2), reverse=True)
        self.sos = rng.choice([0, 0, 1, 2])

    def value(self, which, x, tenth):
        return sum(w * tenth * prod(x[i] for i in at) for w, at in self.sums[which])

    def check(self, theirs, model, read):
        reached = {}
        for x in product(*(range(low, high + 1) for low, high in self.domains)):
            used = [i for i in range(4) if x[i]]
            if self.sos and used and used[-1] - used[0] >= self.sos:
                continue
            if all(a <= self.value(k, x, 1) <= b for k, (a, b) in enumerate(self.limits, 2)):
                reached[x] = tuple(
                    self.signs[k] * self.value(k, x, Fraction(1, 10)) for k in (0, 1)
                )
        result, found = solved(model), []
        assert result.tolerance is None
        for point in result:
            found.append(
                tuple(s * Fraction(v) for s, v in zip(self.signs, point.objectives, strict=True))
            )
            ps.assign(theirs, point)
            assert reached[read()] == found[-1]
        assert sorted(found) == undominated(reached.values())


@pytest.mark.parametrize("seed", SEEDS)
def test_random_pyomo_models_give_the_brute_force_front(seed):
    drawn, m = Drawn(seed, 1 + seed % 3), pyo.ConcreteModel()
    m.x = pyo.Var(range(4), domain=pyo.Integers, bounds=lambda _, i: drawn.domains[i])
    m.tenth = pyo.Param(initialize=7, mutable=True)
    m.on, m.off = pyo.Block(), pyo.Block()
    m.on.rows = pyo.ConstraintList()
    m.off.never = pyo.Constraint(expr=m.x[0] >= 99)
    m.off.deactivate()
    m.on.rows.add(m.x[1] >= 99).deactivate()
    m.named = pyo.Expression(range(4), rule=lambda _, k: drawn.value(k, m.x, m.tenth))
    m.tenth = 0.1
    for k, (low, high) in enumerate(drawn.limits, 2):
        m.on.rows.add((low * 0.1, m.named[k], high * 0.1))
    if drawn.sos:
        m.sos = pyo.SOSConstraint(var=m.x, sos=drawn.sos)
    if drawn.rng.random() < 0.3:
        m.x[2].fix(drawn.domains[2][1])
        drawn.domains[2] = (m.x[2].value,) * 2
    m.x[3].setub(None)
    m.cap = pyo.Constraint(expr=m.x[3] <= drawn.domains[3][1])
    m.spare, m.first = pyo.Var(), pyo.Var()
    first = m.named[0]
    if seed % 6 == 0:
        m.define, first = pyo.Constraint(expr=m.first == first), m.first
    m.obj_list = pyo.ObjectiveList()
    for goal, sign in zip([first, m.named[1]], drawn.signs, strict=True):
        m.obj_list.add(goal, sense=sign).deactivate()
    before = pickle.dumps([(v.name, v.value, v.bounds, v.fixed) for v in m.x.values()])
    model = ps.from_pyomo(m)
    assert before == pickle.dumps([(v.name, v.value, v.bounds, v.fixed) for v in m.x.values()])
    drawn.check(m, model, lambda: tuple(v.value for v in m.x.values()))


@pytest.mark.parametrize("seed", SEEDS)
def test_random_pulp_problems_give_the_brute_force_front(seed):
    drawn, problem = Drawn(seed, 1), pulp.LpProblem("p")
    x = [variable(problem, f"x{i}", drawn.domains[i][0], None, "Integer") for i in range(4)]
    for each, (_, high) in zip(x, drawn.domains, strict=True):
        problem += each <= high
    for k, (low, high) in enumerate(drawn.limits, 2):
        problem += drawn.value(k, x, 0.5) >= low * 0.5
        problem += drawn.value(k, x, 0.5) <= high * 0.5
    weights = dict(zip(x, range(1, 5), strict=True))
    if drawn.sos and hasattr(problem, "sos1"):
        getattr(problem, f"sos{drawn.sos}")["s"] = weights
    elif drawn.sos:
        kinds = [getattr(pulp._rustcore.SosKind, f"Sos{size}") for size in (1, 2)]
        problem.add_sos_group(kinds[drawn.sos - 1], "s", weights)
    goals = [(drawn.signs[k], drawn.value(k, x, 1) * 0.1) for k in (0, 1)]
    before = repr(problem)
    model = ps.from_pulp(problem, *([g for s, g in goals if s == sign] for sign in (1, -1)))
    assert repr(problem) == before
    drawn.check(problem, model, lambda: tuple(each.varValue for each in x))


def test_pulp_variables_that_only_objectives_use_are_assigned():
    problem = pulp.LpProblem("p")
    x = variable(problem, "x", 1, 2, "Integer")
    result = solved(ps.from_pulp(problem, minimize=2 * x + 1, maximize=x))
    assert sorted(point.objectives for point in result) == [(3, 1), (5, 2)]
    for point in result:
        ps.assign(problem, point)
        assert x.varValue == point.solution[x] == point.objectives[1]


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2], domain=pyo.Integers, bounds=(0, 2))
    return m


def test_a_real_that_an_equation_defines_is_exact_and_in_the_solution(m):
    m.cost, m.rate = pyo.Var(), pyo.Var(initialize=1.5)
    m.rate.fix()
    m.define = pyo.Constraint(expr=m.cost == m.rate * m.x[1] + 0.25)
    result = solved(ps.from_pyomo(m, minimize=m.cost, maximize=m.x[1]))
    assert sorted(p.solution[m.cost] for p in result) == list(
        map(Decimal, ["0.25", "1.75", "3.25"])
    )
    assert result.points[0].solution[m.rate] == 1.5


def test_a_real_that_can_be_made_discrete_is_a_key(m):
    m.end = pyo.Var(bounds=(0, None))
    m.after = pyo.Constraint([1, 2], rule=lambda _, i: m.end >= m.x[i])
    result = solved(ps.from_pyomo(m, minimize=m.end, maximize=m.x[1]))
    assert sorted(point.solution[m.end] for point in result) == [0, 1, 2]


def test_a_division_keeps_ties(m):
    both = m.x[1] + 3 * m.x[2]
    m.x[1].setub(3)
    assert len(points(ps.from_pyomo(m, minimize=[both / 7], maximize=[both]))) == 10


def test_segments_and_resumed_results_take_variables(m, tmp_path):
    m.y = pyo.Var(bounds=(0, 4))
    for resume in False, True:
        model = ps.from_pyomo(m, minimize=[m.y], maximize=[2 * m.y])
        (segment,) = solved(model, output=tmp_path / "a.jsonl", resume=resume).segments
        assert [p.solution[m.y] for p in (*segment.ends, segment.at(0.5))] == [0, 4, 2]
        model = ps.from_pyomo(m, minimize=[m.x[1]], maximize=[m.x[1]])
        result = solved(model, output=tmp_path / "b.jsonl", resume=resume)
        assert sorted(p.solution[m.x][1] for p in result) == [0, 1, 2]


def test_what_cannot_be_adopted_is_refused_by_name(m):
    m.y, m.free = pyo.Var(bounds=(0, 1)), pyo.Var(domain=pyo.Integers)
    for expression in pyo.sin(m.x[1]), m.y * m.x[1], 1 / m.x[1], 2 ** m.x[1]:
        m.odd = pyo.Constraint(expr=expression <= 1)
        with pytest.raises(ps.UnsupportedError, match="constraint odd"):
            ps.from_pyomo(m, minimize=[m.x[1], m.x[2]])
        m.del_component(m.odd)
    with pytest.raises(ps.InputError, match="free"):
        ps.from_pyomo(m, minimize=[m.free, m.x[1]])
    m.either = Disjunction(expr=[[m.x[1] >= 2], [m.x[2] >= 1]])
    with pytest.raises(ps.UnsupportedError, match="either"):
        ps.from_pyomo(m, minimize=m.x)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    assert points(ps.from_pyomo(m, minimize=m.x)) == [(0, 1), (2, 0)]
    point = solved(ps.from_pyomo(m, minimize=m.x)).points[0]
    ps.assign(m, point)
    assert (m.x[1].value, m.x[2].value) == point.objectives
    with pytest.raises(ps.InputError, match="no variable of the model"):
        ps.assign(pyo.ConcreteModel(), point)


def test_depth_is_no_limit_and_a_named_expression_is_walked_once(m):
    m.level = pyo.Expression(range(1500), rule=lambda m, t: m.x[1] + (m.level[t - 1] if t else 0))
    m.twice = pyo.Expression(range(60))
    m.twice[0], unnamed = m.x[2], m.x[2]
    for t in range(1, 60):
        m.twice[t] = (m.twice[t - 1] + m.twice[t - 1]) / 2
    for _ in range(1500):
        unnamed = 2 * (unnamed + 1) / 2
    m.row = pyo.Constraint(expr=m.level[1499] + 1500 * m.twice[59] >= 3000)
    model = ps.from_pyomo(m, minimize=[m.level[1499], unnamed])
    assert points(model) == [(0, 1502), (1500, 1501), (3000, 1500)]


@pytest.mark.parametrize(("number", "direction"), [(4, "EXPORT"), (-4, "EXPORT"), (4, "LOCAL")])
def test_ordered_sets_given_by_suffixes_hold(number, direction, caplog):
    m, order = pyo.ConcreteModel(), [2, 0, 3, 1]
    m.x = pyo.Var(range(4), domain=pyo.Binary)
    m.sosno, m.ref = (pyo.Suffix(direction=getattr(pyo.Suffix, direction)) for _ in range(2))
    m.sosno[m.x] = number
    for weight, index in enumerate(order):
        m.ref[m.x[index]] = weight
    size = 4 if direction == "LOCAL" else 1 if number > 0 else 2
    assert points(ps.from_pyomo(m, maximize=m.x)) == sorted(
        tuple(int(index in order[first : first + size]) for index in range(4))
        for first in range(5 - size)
    )
    assert ("sosno is ignored" in caplog.text) == (direction == "LOCAL")


def test_pyomo_kernel_is_refused_by_name(m):
    block = pmo.block()
    block.x = pmo.variable(lb=0, ub=1)
    for theirs in block, m:
        with pytest.raises(ps.UnsupportedError, match=r"pyomo\.kernel"):
            ps.from_pyomo(theirs, minimize=[block.x])
    with pytest.raises(ps.ModelError, match="not block"):
        ps.assign(block, ps.Point((0,), {"x": 0}))


def test_boolean_variables_are_assigned():
    m = pyo.ConcreteModel()
    m.pick, m.unused = pyo.BooleanVar([0, 1]), pyo.BooleanVar()
    m.binary = pyo.Var([0, 1], domain=pyo.Binary)
    m.rule = pyo.Constraint(expr=m.binary[0] + m.binary[1] == 1)
    for index in 0, 1:
        m.pick[index].associate_binary_var(m.binary[index])
    pyo.TransformationFactory("core.logical_to_linear").apply_to(m)
    before, found = list(m.component_map()), {}
    for point in solved(ps.from_pyomo(m, m.binary)):
        ps.assign(m, point)
        found[point.objectives] = m.pick[0].value, m.pick[1].value
    assert found == {(0, 1): (False, True), (1, 0): (True, False)}
    assert (m.unused.value, list(m.component_map())) == (None, before)


@pytest.mark.parametrize("declared", ["minimize", "maximize"])
@pytest.mark.parametrize("listed", ["minimize", "maximize"])
def test_an_objective_listed_against_its_declared_sense_is_warned_of(m, declared, listed, caplog):
    m.goal = pyo.Objective(expr=2 * m.x[1], sense=getattr(pyo, declared))
    problem = pulp.LpProblem("p", getattr(pulp, f"Lp{declared.title()}"))
    problem += 2 * variable(problem, "x", 0, 1, "Integer")
    cp = cp_model.CpModel()
    getattr(cp, declared)(goal := 2 * cp.new_int_var(0, 3, "x"))
    ps.from_pyomo(m, **{listed: [m.goal]})
    ps.from_pyomo(m, **{listed: {"named": m.goal.expr}})
    ps.from_pulp(problem, **{listed: [problem.objective]})
    ps.from_cpsat(cp, **{listed: [goal]})
    assert caplog.text.count(f"list it under {declared}") == 4 * (declared != listed)
    assert caplog.text.count("was declared") == 4 * (declared != listed)


def test_objectives_may_be_numbered(m):
    problem, cp = pulp.LpProblem("p"), cp_model.CpModel()
    for adopt, theirs, goal in (
        (ps.from_pyomo, m, m.x[1]),
        (ps.from_pulp, problem, variable(problem, "x", 0, 1, "Integer")),
        (ps.from_cpsat, cp, cp.new_bool_var("x")),
        (ps.from_pysat, [], [(1, [1])]),
    ):
        model = adopt(theirs, {0: goal, 2030: goal, "cost": goal})
        assert [each.name for each in model.objectives] == ["0", "2030", "cost"]


def test_a_cpsat_solution_takes_variables_and_is_still_a_dict():
    cp = cp_model.CpModel()
    names = ["a", "x", "x", "", "x#1"]
    variables = [cp.new_int_var(value, value, name) for value, name in enumerate(names, 5)]
    flag = cp.new_bool_var("flag")
    (point,) = solved(ps.from_cpsat(cp, minimize=[flag, variables[0]]))
    solution, plain = point.solution, dict(point.solution)
    assert [solution[each] for each in (*variables, flag, ~flag)] == [5, 6, 7, 8, 9, 0, 1]
    assert (solution, repr(solution), json.dumps(solution)) == (
        plain,
        repr(plain),
        json.dumps(plain),
    )
    assert type(copied := pickle.loads(pickle.dumps(solution))) is dict and copied == plain
    with pytest.raises(KeyError, match="late was not a variable"):
        solution[cp.new_bool_var("late")]
    with pytest.raises(KeyError, match="is not a variable"):
        solution[flag + 1]
