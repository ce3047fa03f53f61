"""Ratios in Python and TOML, against Python's own arithmetic on fractions."""

import json
import re
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import paretosat as ps
from paretosat.model.expressions import Division
from paretosat.model.fingerprint import fingerprint

BACKENDS = ("auto", "sat", "cpsat", "native", "enumerate", "simplex")
DOMAINS = [(-3, 3, 1), (0, 4, 1), (-4, 0, 1), (1, 4, 1), (-0.75, 0.75, 0.5), (-1, 1, 0.5)]


def load(tmp_path, variables, **sections):
    lines = ["[variables]", variables]
    for section, entries in sections.items():
        lines += [f"[{section}]", *(f"{k} = {json.dumps(v)}" for k, v in entries.items())]
    (path := tmp_path / "model.toml").write_text("\n".join(lines))
    return ps.load(path)


def term(chance, depth):
    if not depth:
        return chance.choice(["x", "y", "z", "(x + y)", "(y - 2 * z)", "(z + 1)"])
    a, b = term(chance, depth - 1), chance.choice([term(chance, 0)] * 4 + ["3", "-2", "0.5"])
    return chance.choice(
        [
            f"({a} // {b})",
            f"({a} % {b})",
            f"round({a} / {b}, {chance.choice([0, 0, 1])})",
            f"round({a} / {b} if y > 0 else z)",
            f"({a} % {b} if {truth(chance)} else x)",
            f"(z + 0 * ({a} // {b}))",
            f"sum(v // {b} for v in [x, z] if v > 0)",
            f"((x / {b}) % (z / 3) > 0)",
        ]
    )


def truth(chance):
    a, b = term(chance, 0), term(chance, 0)
    other = chance.choice(["1", "-0.5", "z", "z / y", "1 / 3"])
    ratio = f"{a} / {b} {chance.choice(['<=', '<', '>', '>=', '==', '!='])} {other}"
    forms = [ratio, f"{b} == 0 or {ratio}", f"{ratio} or x > 0", f"not (x > 0 and {ratio})"]
    return "(" + chance.choice([*forms, f"{ratio} or 1 > 0", f"x <= {a} / {b}"]) + ")"


def brute_force(domains, rule, goals):
    text = re.sub(r"(?<![\w.])(?<!, )(\d[\d.]*)", r"F('\1')", f"{rule} and [{','.join(goals)}]")
    code, reached = compile(text, "model", "eval"), {}
    axes = [
        [Fraction(low + step * n) for n in range(int((high - low) / step) + 1)]
        for low, high, step in domains
    ]
    for values in product(*axes):
        try:
            if point := eval(code, dict(zip("xyz", values, strict=True), F=Fraction)):
                reached[values] = tuple(point)
        except ZeroDivisionError:
            continue
    return reached


@pytest.mark.parametrize("seed", range(48))
def test_random_models_keep_every_solution_and_value(tmp_path, seed):
    chance = Random(seed)
    domains = chance.choices(DOMAINS, k=3)
    rule, goal = truth(chance), term(chance, chance.choice([1, 1, 2]))
    variables = "\n".join(
        f"{name} = {{ min = {low}, max = {high}, step = {step} }}"
        for name, (low, high, step) in zip("xyz", domains, strict=True)
    )
    # With an objective and its opposite, every solution is on the front.
    model = load(
        tmp_path, variables, constraints={"c": rule}, maximize={"g": "f"}, minimize={"f": goal}
    )
    expected = brute_force(domains, rule, [goal, goal])
    backend = BACKENDS[seed % len(BACKENDS)]
    points = list(ps.solve(model, backend=backend, all_solutions=True, workers=1))
    found = {tuple(p.solution[name] for name in "xyz"): p.objectives for p in points}
    assert found == expected
    assert len(points) == len(expected)


def test_a_branch_not_taken_may_divide_by_zero():
    model = ps.Model()
    a, b = model.integer("a", 3, 3), model.integer("b", 0, 3)
    model.add(ps.implies(b > 0, a / b <= 2))
    model.minimize(b)
    model.maximize(round(ps.lookup([-1, b / a + 1 / b], b > 0), 2))
    assert sorted(tuple(map(float, p.objectives)) for p in ps.solve(model)) == [
        (0, -1),
        (2, 1.17),
        (3, 1.33),
    ]


def test_a_conflict_names_the_objective_that_divides():
    model = ps.Model()
    b = model.integer("b", 0, 3)
    model.add(b == 0, "none")
    model.minimize(6 // b, "share")
    assert ps.solve(model).result().conflict.constraints == ("none", "share does not divide by 0")


def test_reals_stand_beside_a_ratio_but_not_in_it():
    model = ps.Model()
    n, r = model.integer("n", 0, 2), model.real("r", 0, 9)
    for text in "r / n", "r // 2", "n % r", "round(r, 1)", "1 / n <= r":
        with pytest.raises(ps.ModelError, match="r is real"):
            eval(text, {"n": n, "r": r})
    model.add(r >= 5 // n)
    model.minimize(r)
    model.minimize(n)
    assert sorted(p.objectives for p in ps.solve(model)) == [(2, 2), (5, 1)]


def test_each_division_has_its_own_hash(tmp_path):
    variables = "x = { min = 1, max = 5 }\ny = { min = 1, max = 5 }"
    goals = ["x // y", "y // x", "x % y", "round(x / y)", "round(x / y, 1)"]
    assert len({fingerprint(load(tmp_path, variables, minimize={"f": g})) for g in goals}) == 5


def test_other_names_come_before_an_objectives_name(tmp_path):
    goals = {
        "all": "sum(v for v in [late, round])",
        "round": "round(round / 2)",
        "late": "sum(all * round for all in [1, 2])",
    }
    model = load(tmp_path, "round = { min = 5, max = 5 }", minimize=goals)
    assert [p.objectives for p in ps.solve(model)] == [(20, 2, 15)]


@pytest.mark.parametrize(
    ("goals", "message"),
    [({"a": "b", "b": "x + a"}, "a uses b uses a"), ({"a": "1 / x"}, r"round\(a / b, 2\)")],
)
def test_errors_show_the_cause(tmp_path, goals, message):
    with pytest.raises(ps.InputError, match=message):
        load(tmp_path, "x = { min = 1, max = 5 }", minimize=goals)


LINKS = {
    "%": lambda x, y, lookup: (3 * x + 1) % y,
    "//": lambda x, y, lookup: (x + y) // 2,
    "round": lambda x, y, lookup: round((x + 2) / y),
    "compared": lambda x, y, lookup: (x + 1 + (y / (x + 1) <= 2)) % 7,
    "looked up": lambda x, y, lookup: (x + lookup([3, 1, 4, 1, 5, 2, 6], x % 7)) % 7,
}


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_each_link_of_a_chain_of_divisions_is_built_in_the_same_few_steps(link, monkeypatch):
    model, visits, children = ps.Model(), [], Division.children
    end, y, expected = model.integer("x", 4, 4), model.integer("y", 5, 5), 4
    with monkeypatch.context() as patch:
        patch.setattr(Division, "children", lambda node: visits.append(1) or children(node))
        for _ in range(60):
            end, expected = link(end, y, ps.lookup), link(expected, 5, list.__getitem__)
    assert len(visits) <= 5 * 60
    model.minimize(end)
    assert [point.objectives for point in ps.solve(model, backend="sat")] == [(expected,)]
