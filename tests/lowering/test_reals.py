"""Models with reals. Expected values come from plain Python on the same formulas, in fractions."""

import random
import re
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

import paretosat as ps
from paretosat.errors import SolverError
from paretosat.lowering.discretise import discretised
from paretosat.lowering.lower import lower
from paretosat.lowering.mixed.lower import lower_mixed
from paretosat.model.evaluate_reals import MixedEvaluator
from paretosat.model.fingerprint import fingerprint
from tests.support.answers import exact_front
from tests.support.dominance import undominated
from tests.support.mixed import least_objectives

PLAIN = SimpleNamespace(
    maximum=max,
    minimum=min,
    implies=lambda premise, consequence: not premise or consequence,
    lookup=lambda table, index: table[index],
    all_different=lambda *each: len(set(each)) == len(each),
)


def random_term(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "x", "y", "n", "b", "d", "(n * n)", "ps.lookup([3, 0, 1], k)"])
    one, other = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    return rng.choice(
        [
            f"({one} - 2 * {other})",
            f"({one} + {other} - 1)",
            f"ps.maximum({one}, {other})",
            f"ps.minimum({one}, {other}, 1)",
            f"abs({one})",
            f"({rng.choice(['b', 'n', 'd', '(b - 1)', '(k + b)', '(k == 1)'])} * {one})",
            f"ps.lookup([{one}, 2, {other}], k)",
        ]
    )


def random_condition(rng, depth):
    if not depth:
        return f"({random_term(rng, 2)} {rng.choice(['<=', '>=', '<=', '>=', '=='])} 1)"
    one, other = random_condition(rng, depth - 1), random_condition(rng, 0)
    return rng.choice(
        [
            one,
            f"({one} | {other})",
            f"(({one} & {other}) | (n >= 1))",
            f"(ps.all_different(n, k) & ps.implies(b == 1, {one}))",
            f"ps.implies(x > y, {one})",
            f"(1 * {one} + 1 * {other} + b >= 2)",
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_rows_and_evaluation_agree_with_the_formulas(seed):
    rng, model = random.Random(seed), ps.Model()
    names = {"ps": ps, "x": model.real("x", -2, 3), "y": model.real("y")}
    names |= {"b": model.bool("b"), "n": model.integer("n", -1, 2), "k": model.integer("k", 0, 2)}
    names["d"] = model.integer("d", 0.25, 1.25, step=0.5)
    rule = f"(y <= x + 2) & (y >= -3) & {random_condition(rng, 2)}"
    small, large = random_term(rng, 3), random_term(rng, 2)
    model.add(eval(rule, names))
    model.minimize(eval(small, names))
    model.maximize(eval(large, names))
    problem, evaluator = lower_mixed(model), MixedEvaluator(model)
    for _ in range(8):
        x, y = Fraction(rng.randint(-4, 6), 2), Fraction(rng.randint(-7, 5), 2)
        values = [x, y, rng.randint(0, 1), rng.randint(-1, 2), rng.randint(0, 2), rng.randint(0, 2)]
        plain = dict(zip("xybnk", values, strict=False), ps=PLAIN, d=Fraction(1 + 2 * values[5], 4))
        if eval(rule, plain):
            first, second = float(eval(small, plain)), float(eval(large, plain))
            assert least_objectives(problem, values) == pytest.approx([first, -second], abs=1e-4)
            assert evaluator.objectives(values) == pytest.approx((first, second))
            assert evaluator.values(evaluator.solution(values)).tolist() == values
        else:
            assert least_objectives(problem, values) is None
            with pytest.raises(SolverError, match="breaks constraint 1"):
                evaluator.objectives(values)


def test_convex_uses_need_no_binaries_and_no_bounds():
    model = ps.Model()
    x, y = model.reals("x", 2)
    model.add(abs(x - y) + ps.maximum(x, 2 * y, 0) <= 4)
    model.minimize(abs(x - 1))
    model.maximize(ps.minimum(x, y))
    assert not lower_mixed(model).integer.any()


def test_a_real_that_is_bounded_in_both_cases_needs_no_bound_of_its_own():
    model = ps.Model()
    x, on = model.real("x"), model.bool("on")
    model.add([ps.implies(on, (x >= 2) & (x <= 5)), ps.implies(~on, x == 0)])
    model.maximize(x)
    problem = lower_mixed(model)
    allowed = [at for at in product(range(-1, 7), (0, 1)) if least_objectives(problem, at)]
    assert allowed == [(0, 0), (2, 1), (3, 1), (4, 1), (5, 1)]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("x * x <= 1", "is not linear, as it multiplies x"),
        ("x * wide <= 1", "an integer of over 1,024 values"),
        ("x < 1", "write <= or >="),
        ("x != 1", "has != on the real x"),
        ("~(x <= 1)", "negates a condition on the real x"),
        ("ps.implies(x >= 1, b)", "or has it as a premise"),
        ("b == (x >= 1)", "negates a condition"),
        ("ps.all_different(x, b)", "all_different of the real x"),
        ("ps.lookup([1, 2], x >= 1) <= 1", "picks a value by a condition"),
        ("ps.implies(b, free <= 1)", "needs an upper bound on the real free"),
        ("b * free >= 1", "bound on the real free"),
        ("ps.maximum(x, free) >= 1", "the real free"),
    ],
)
def test_a_refusal_names_the_constraint(rule, message):
    model = ps.Model()
    names = {"ps": ps, "x": model.real("x", 0, 2), "free": model.real("free", 0)}
    names |= {"b": model.bool("b"), "wide": model.integer("wide", 0, 5000)}
    model.add(eval(rule, names), "rule")
    model.minimize(names["x"])
    with pytest.raises(ps.ModelError, match=f"^constraint 'rule' .*{re.escape(message)}"):
        lower_mixed(model)


def test_slips_with_reals_are_refused():
    model = ps.Model()
    x = model.real("x", 0, 2)
    model.minimize(x > 0, "fee")
    for slip, message in [
        (lambda: lower_mixed(model), "objective 'fee' counts a condition"),
        (lambda: lower(model), "has real variables"),
        (lambda: ps.lookup([1, 2, 3], x), "x is real"),
        (lambda: model.real("y", 2, 1), "no values"),
        (lambda: model.real("y", float("nan")), "None for no bound"),
        (lambda: model.real("y", float("inf")), "None for no bound"),
    ]:
        with pytest.raises(ps.ModelError, match=message):
            slip()


@pytest.mark.parametrize("value", [2.1, "1", None, True, float("nan"), 10**400])
def test_a_value_outside_a_reals_domain_is_refused(value):
    model = ps.Model()
    model.minimize(model.real("x", 0, 2))
    with pytest.raises(ps.InputError, match="outside its domain"):
        MixedEvaluator(model).values({"x": value})


def test_the_hash_tells_domains_apart():
    def hashed(declare, *bounds):
        model = ps.Model()
        model.minimize(declare(model, "x", *bounds))
        return fingerprint(model)

    domains = [(None, None), (0, None), (None, 0), (0, 0), (0, 1)]
    hashes = {hashed(ps.Model.real, *each) for each in domains} | {hashed(ps.Model.integer, 0, 1)}
    assert len(hashes) == 6
    assert hashed(ps.Model.real, -float("inf"), float("inf")) == hashed(ps.Model.real)


@pytest.mark.parametrize("seed", range(12))
def test_a_schedule_with_real_times_stays_exact(seed):
    """Three jobs share a machine, so the least makespan is the release plus all their lengths."""
    rng, model = random.Random(seed), ps.Model()
    sign, release = rng.choice([1, -1]), Fraction(rng.randint(0, 4), 4)
    slow, price = ([rng.randint(2, 6) for _ in range(3)] for _ in range(2))
    fast = model.bools("fast", 3)
    start = [sign * each for each in model.reals("start", 3)]
    end = [start[job] + slow[job] - 1.5 * fast[job] for job in range(3)]
    model.add([each >= release for each in start])
    model.add([(end[a] <= start[b]) | (end[b] <= start[a]) for a, b in [(0, 1), (0, 2), (1, 2)]])
    model.minimize(ps.maximum(end))
    model.minimize(ps.dot(price, fast))
    assert exact_front(discretised(model, all_solutions=False)) == undominated(
        (release + sum(slow) - Fraction(3, 2) * sum(picks), int(np.dot(price, picks)))
        for picks in product((0, 1), repeat=3)
    )
    assert discretised(model, all_solutions=True) is None


@pytest.mark.parametrize(
    ("rule", "second"),
    [("x + y >= 1", "y"), ("x >= b", "-x"), ("3 * x >= b", "-b"), ("2 * x >= y", "-b")],
)
def test_a_model_stays_real_where_rounding_could_lose_a_point(rule, second):
    model = ps.Model()
    names = {"x": model.real("x", 0, 5), "y": model.real("y", 0.5, 5), "b": model.bool("b")}
    model.add([eval(rule, names), names["y"] >= names["b"]])
    model.minimize(names["x"])
    model.minimize(eval(second, names))
    assert discretised(model, all_solutions=False) is None
