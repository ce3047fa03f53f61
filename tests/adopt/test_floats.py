"""Numbers that Python, PuLP or Pyomo worked out in floats before they were adopted."""

import math
import random
from fractions import Fraction
from itertools import product

import pulp
import pyomo.environ as pyo
import pytest

import paretosat as ps
from paretosat.adopt.floats import restored
from paretosat.model.evaluate import Evaluator
from tests.support.algebraic import pulp_pair, pyomo_pair, variable
from tests.support.dominance import undominated

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
GRID = list(product(range(7), repeat=2))


def reached(model):
    """The point at each (x, y) that the model allows. It takes no solver."""
    evaluator, points = Evaluator(model), {}
    fixed = {each.name: each.low for each in model.variables}
    for x, y in GRID:
        try:
            points[x, y] = evaluator.objectives(evaluator.values(fixed | {"x": x, "y": y}))
        except ps.SolverError:
            continue
    return points


@pytest.mark.parametrize("form", ["number", "both sides", "coefficient", "pyomo"])
@pytest.mark.parametrize("relation", ["__le__", "__ge__", "__eq__"])
def test_large_amounts_that_cancel_leave_the_row_in_cents(form, relation):
    rng = random.Random(form + relation)
    for _ in range(12):
        a, b = rng.randint(100, 999), rng.randint(100, 999)
        base, room = rng.randrange(10 ** rng.randint(5, 9)), a * rng.randint(1, 6) + b * 2
        theirs, x, y = pyomo_pair() if form == "pyomo" else pulp_pair()
        left, right = {
            "number": (a / 100 * x + b / 100 * y + base / 100, (base + room) / 100),
            "both sides": (a / 100 * x + base / 100, (base + room) / 100 - b / 100 * y),
            "coefficient": ((base + a) / 100 * x + b / 100 * y - base / 100 * x, room / 100),
            "pyomo": (a / 100 * x + b / 100 * y, (base + room) / 100 - base / 100),
        }[form]
        if form == "pyomo":
            theirs.row = pyo.Constraint(expr=getattr(left, relation)(right))
        else:
            theirs += getattr(left, relation)(right)
        model = (ps.from_pyomo if form == "pyomo" else ps.from_pulp)(theirs, [x, y])
        assert list(reached(model)) == [
            (x, y) for x, y in GRID if getattr(a * x + b * y, relation)(room)
        ]


@pytest.mark.skipif(not hasattr(pulp.LpProblem("p"), "sos1"), reason="PuLP 4 keeps neither side")
@pytest.mark.parametrize(
    ("left", "right", "most"), [(0.1 + 0.2, 0.3, 0), (1e12 + 0.3, 1e12 + 0.6, 3)]
)
def test_a_constant_is_restored_from_the_two_sides(left, right, most):
    problem, x, y = pulp_pair()
    problem += 0.1 * x + left <= right
    assert max(reached(ps.from_pulp(problem, [x, y]))) == (most, 6)


@pytest.mark.parametrize("library", ["pulp", "pyomo"])
@pytest.mark.parametrize("divisor", [3, 7, 60, 365, 3600, 1.1, 0.973])
def test_a_division_keeps_the_ties_of_objectives_and_the_edge_of_rows(library, divisor):
    theirs, x, y = pyomo_pair() if library == "pyomo" else pulp_pair()
    row = 4.99 * x / divisor + 4.99 * y / (3 * divisor) >= 2 * 4.99 / divisor
    if library == "pyomo":
        theirs.row = pyo.Constraint(expr=row)
    else:
        theirs += row
    model = getattr(ps, f"from_{library}")(theirs, [x / divisor + y / (5 * divisor), y])
    points = reached(model)
    assert list(points) == [(x, y) for x, y in GRID if 3 * x + y >= 6]
    assert sorted(points, key=points.get) == sorted(
        points, key=lambda at: (5 * at[0] + at[1], at[1])
    )
    assert len({value for value, _ in points.values()}) == len({5 * x + y for x, y in points})
    assert math.isclose(points[6, 5][0], 7 / divisor, rel_tol=1e-15)


def test_a_real_set_to_a_sum_of_quotients_stays_exact():
    m, x, y = pyomo_pair()
    m.daily, m.spare = pyo.Var(bounds=(6 / 730, None)), pyo.Var()
    m.define = pyo.Constraint(expr=m.daily == x / 365 + y / 2190 + x / 2190)
    result = ps.solve(ps.from_pyomo(m, [m.daily, x]), backend="sat").result()
    assert result.tolerance is None
    assert {(p.solution[x], p.solution[y]) for p in result} == {(2, 4)}
    assert math.isclose(result.points[0].solution[m.daily], 18 / 2190, rel_tol=1e-15)


def test_quotients_that_would_cost_exactness_stay_floats_with_a_warning(caplog):
    m, x, y = pyomo_pair()
    m.daily = pyo.Var()
    m.define = pyo.Constraint(expr=m.daily == x / 365)
    model = ps.from_pyomo(m, [m.daily * y, x])
    assert all(each.kind != "real" for each in model.variables)
    assert "quotients beside continuous variables" in caplog.text


def test_random_floats_are_seldom_taken_for_simple_numbers():
    rng = random.Random(0)
    values = [rng.uniform(-1, 1) * 10 ** rng.randint(-6, 6) for _ in range(4000)]
    assert (
        sum(restored(value, fractions=True) is not None for value in values) <= len(values) / 1000
    )
    assert restored(1 + 2**-20, fractions=True) is None
    assert restored(-1 / 365, fractions=True) == Fraction(-1, 365)


@pytest.mark.parametrize("value", [0.9999999997, 1.000002, 3e-10, -1e-12])
def test_a_fixed_integer_loses_a_solvers_noise(value):
    m, x, y = pyomo_pair()
    m.on = pyo.Var(domain=pyo.Binary)
    m.on.fix(value, skip_validation=True)
    m.row = pyo.Constraint(expr=x == 3 * m.on)
    problem, u, v = pulp_pair()
    problem += u == 3 * variable(problem, "on", value, value, "Integer")
    for model in ps.from_pyomo(m, [x, y]), ps.from_pulp(problem, [u, v]):
        assert undominated(reached(model).values()) == [(3 * round(value), 0)]
    assert m.on.value == value


def test_what_cannot_be_restored_is_warned_of(caplog):
    m, x, y = pyomo_pair()
    m.half, m.cap = pyo.Var(domain=pyo.Binary), pyo.Var()
    m.half.fix(0.5, skip_validation=True)
    m.cap.fix(2.9999999997)
    m.row = pyo.Constraint(expr=x <= m.cap)
    goals = {"arc": math.pi * x / 7 + math.pi * y / 21, "mixed": x / 3 + math.sqrt(2) * y}
    ps.from_pyomo(m, goals)
    assert "variable half: it is an integer, but is fixed at 0.5" in caplog.text
    assert "constraint row: its limit comes to 2.9999999997, which just rules out 3" in caplog.text
    for name in goals:
        assert f"objective {name}: its coefficients look like rounded quotients" in caplog.text
    problem, x, y = pulp_pair()
    problem += 0.1 * x + (1e12 + 0.3) <= 0.1 * y + (1e12 + 0.6), "huge"
    ps.from_pulp(problem, [x, y])
    assert "constraint huge: its limit comes to 0.2999" in caplog.text


def test_margins_and_computed_data_give_no_warning(caplog):
    m, x, y = pyomo_pair()
    m.strict = pyo.Constraint(expr=x <= 3 - 1e-6)
    m.plain = pyo.Constraint(expr=x + y <= math.e)
    assert max(reached(ps.from_pyomo(m, [math.sqrt(2) * x + math.sqrt(3) * y, y]))) == (2, 0)
    assert not caplog.text


def test_a_simple_number_among_computed_floats_leaves_the_model_as_it_prints():
    m, x, y = pyomo_pair()
    weights = [1 / 4001, math.sqrt(2)]
    points = reached(ps.from_pyomo(m, [weights[0] * x + weights[1] * y, y]))
    assert [points[1, 0][0], points[0, 1][0]] == [Fraction(repr(each)) for each in weights]


def test_a_row_with_a_third_and_a_long_float_keeps_its_limit():
    m = pyo.ConcreteModel()
    m.a, m.b = pyo.Var(bounds=(0, 1e6)), pyo.Var(bounds=(0, 1e6))
    m.row = pyo.Constraint(expr=m.a / 3 + math.sqrt(2) * m.b <= 9000)
    assert [each.name for each in ps.from_pyomo(m, maximize=[m.a, m.b]).constraints] == ["row"]
