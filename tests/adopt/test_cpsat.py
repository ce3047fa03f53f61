"""Adopted CP-SAT models, against brute force over what each constraint means."""

import pickle
import random
import runpy
from decimal import Decimal
from itertools import accumulate, permutations, product
from math import fmod
from operator import mul

import pytest
from ortools.sat.python import cp_model

import paretosat as ps
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import scalars
from tests.support.dominance import undominated
from tests.support.paths import EXAMPLES

DOMAINS = {"x": range(-2, 4), "y": (0, 1, 3), "z": range(3), "a": (0, 1), "b": (0, 1), "c": (0, 1)}


def blank():
    cp = cp_model.CpModel()
    domain = cp_model.Domain.from_values
    return cp, [cp.new_int_var_from_domain(domain(list(d)), name) for name, d in DOMAINS.items()]


def slot(cp, start, size, present=True):
    return cp.new_optional_fixed_size_interval_var(start, size, present, "")


def triangle(a, b, c):
    return [(0, 1, a), (1, 0, b), (1, 2, ~b), (2, 0, c), (2, 2, ~c)]


def star(a, b, c):
    return [(0, 1, a), (1, 0, a), (0, 2, b), (2, 0, b), (1, 2, c), (2, 1, c)]


def levels(*events):
    return [sum(change for at, change in events if at <= time) for time in range(-2, 5)]


# How to say it to CP-SAT, and what it means.
KINDS = {
    "linear": (lambda m, x, y, z, a, **_: m.add(x + y != z).only_enforce_if(~a),
               lambda x, y, z, a, **_: a or x + y != z),
    "or": (lambda m, a, b, **_: m.add_bool_or(a, ~b), lambda a, b, **_: a or not b),
    "and": (lambda m, a, b, c, **_: m.add_bool_and(a, ~b).only_enforce_if(c),
            lambda a, b, c, **_: not c or (a and not b)),
    "xor": (lambda m, a, b, c, **_: m.add_bool_xor(a, b, c), lambda a, b, c, **_: a ^ b ^ c),
    "one": (lambda m, a, b, c, **_: [m.add_exactly_one(a, b), m.add_at_most_one(b, c)],
            lambda a, b, c, **_: a + b == 1 and b + c <= 1),
    "assumption": (lambda m, a, **_: m.add_assumption(~a), lambda a, **_: not a),
    "div": (lambda m, x, y, z, **_: m.add_division_equality(z - 1, x, y + 1),
            lambda x, y, z, **_: z - 1 == int(x / (y + 1))),
    "mod": (lambda m, x, y, z, **_: m.add_modulo_equality(z - 1, x, y + 1),
            lambda x, y, z, **_: z - 1 == fmod(x, y + 1)),
    "prod": (lambda m, x, y, z, **_: m.add_multiplication_equality(y, [x, x - 2, z]),
             lambda x, y, z, **_: y == x * (x - 2) * z),
    "min": (lambda m, x, y, z, **_: m.add_min_equality(z, [x, y]),
            lambda x, y, z, **_: z == min(x, y)),
    "different": (lambda m, x, y, z, **_: m.add_all_different(x, y, z + 1),
                  lambda x, y, z, **_: len({x, y, z + 1}) == 3),
    "element": (lambda m, x, y, z, **_: m.add_element(x, [1, y, 2], z),
                lambda x, y, z, **_: 0 <= x < 3 and [1, y, 2][x] == z),
    "allowed": (lambda m, x, y, **_: m.add_allowed_assignments([x, y], [(1, 3), (0, 2), (3, 0)]),
                lambda x, y, **_: (x, y) in [(1, 3), (3, 0)]),
    "forbidden": (lambda m, x, y, **_: m.add_forbidden_assignments([x, y], [(1, 3), (-2, 0)]),
                  lambda x, y, **_: (x, y) not in [(1, 3), (-2, 0)]),
    "automaton": (lambda m, x, z, **_: m.add_automaton(
                      [x, z], 0, [2], [(0, 1, 1), (0, 2, 0), (1, 0, 2)]),
                  lambda x, z, **_: (x, z) == (1, 0)),
    "inverse": (lambda m, x, y, z, a, **_: m.add_inverse([x, y], [z, a]),
                lambda x, y, z, a, **_: (x, y, z, a) in [(0, 1, 0, 1), (1, 0, 1, 0)]),
    "circuit": (lambda m, a, b, c, **_: m.add_circuit(triangle(a, b, c)),
                lambda a, b, c, **_: a and b != c),
    "subtours": (lambda m, a, b, c, **_: m.add_circuit(
                     [(0, 1, a), (1, 0, a), (0, 0, ~a), (1, 1, ~a),
                      (2, 3, b), (3, 2, b), (2, 2, ~b), (3, 3, ~b)]),
                 lambda a, b, **_: not (a and b)),
    "routes": (lambda m, a, b, c, **_: m.add_multiple_circuit(star(a, b, c)),
               lambda a, b, c, **_: a and b and not c),
    "reservoir": (lambda m, x, y, z, a, **_: m.add_reservoir_constraint_with_active(
                      [x, y, z], [2, -2, 1], [True, a, True], 0, 2),
                  lambda x, y, z, a, **_: set(levels((x, 2), (y, -2 * a), (z, 1))) <= {0, 1, 2}),
    "draining": (lambda m, y, a, b, **_: m.add_reservoir_constraint_with_active(
                     [a + 1, y, 1 - y], [-2, 1, -2], [a, ~b, True], -1, 2),
                 lambda y, a, b, **_: min(levels((a + 1, -2 * a), (y, 1 - b), (1 - y, -2))) >= -1),
    "filling": (lambda m, x, y, z, **_: m.add_reservoir_constraint([x, y], [z, 1 - z - z], 0, 1),
                lambda x, y, z, **_: set(levels((x, z), (y, 1 - 2 * z))) <= {0, 1}),
    "interval": (lambda m, x, y, z, a, **_: m.new_optional_interval_var(y, x, z, a, "i"),
                 lambda x, y, z, a, **_: not a or (x >= 0 and y + x == z)),
    "no overlap": (lambda m, x, y, z, a, **_: m.add_no_overlap(
                       [slot(m, x, 2), slot(m, y, 1, a), slot(m, z, 0)]),
                   lambda x, y, z, a, **_: z != x + 1 and not (a and y in (x, x + 1))),
    "boxes": (lambda m, x, y, z, a, **_: m.add_no_overlap_2d(
                  [slot(m, x, 2), slot(m, y, 1, a)], [slot(m, z, 1), slot(m, 0, 2)]),
              lambda x, y, z, a, **_: not (a and y in (x, x + 1) and z < 2)),
    "cumulative": (lambda m, x, y, z, a, **_: m.add_cumulative(
                       [slot(m, x, 2), slot(m, y, 1, a)], [1, 2], z + 1),
                   lambda x, y, z, a, **_: 1 + a + (a and y in (x, x + 1)) <= z + 1),
}  # fmt: skip


def assignments():
    return [dict(zip(DOMAINS, values, strict=True)) for values in product(*DOMAINS.values())]


def of_kind(kind):
    cp, variables = blank()
    KINDS[kind][0](cp, **dict(zip(DOMAINS, variables, strict=True)))
    return cp, variables


def named(point):
    return tuple(point.solution[name] for name in DOMAINS)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_the_solutions_that_it_means_and_its_check_agrees(kind):
    cp, _ = of_kind(kind)
    model = ps.from_cpsat(cp, minimize=[0])
    expected = [tuple(each.values()) for each in assignments() if KINDS[kind][1](**each)]
    assert sorted(map(named, ps.solve(model, all_solutions=True))) == expected
    constants = [variable.low for variable in model.variables[len(DOMAINS) :]]
    broken_part = model.constraints[0].condition.broken_part
    everything = product(DOMAINS["x"], range(4), *list(DOMAINS.values())[2:])
    assert [each for each in everything if broken_part([*each, *constants]) is None] == expected


@pytest.mark.parametrize("algorithm", ["gia", "oia", "aem", "box"])
def test_each_driver_gives_the_front_of_each_kind(algorithm):
    for kind, (_, means) in KINDS.items():
        cp, (x, y, z, a, b, c) = of_kind(kind)
        model = ps.from_cpsat(cp, [x + 2 * ~a + c, z - y + 7], [x - y + 2 * z + b])
        expected = undominated(
            (
                s["x"] + 2 - 2 * s["a"] + s["c"],
                s["z"] - s["y"] + 7,
                s["y"] - s["x"] - 2 * s["z"] - s["b"],
            )
            for s in assignments()
            if means(**s)
        )
        found = [point.objectives for point in ps.solve(model, algorithm=algorithm, workers=1)]
        assert sorted((p, q, -r) for p, q, r in found) == expected, kind


@pytest.mark.parametrize("kind", ["div", "mod", "cumulative", "boxes"])
def test_conditional_constraints_and_optional_boxes_lose_no_solution(kind):
    rng = random.Random(0)
    for _ in range(12):
        cp, variables = blank()
        constraint = KINDS[kind][0](cp, **dict(zip(DOMAINS, variables, strict=True)))
        if kind != "boxes":
            constraint.only_enforce_if(variables[-1])
        rows = [[rng.randint(-3, 3) for _ in variables] for _ in range(2)]
        points = {
            tuple(s.values()): tuple(sum(map(mul, row, s.values())) for row in rows)
            for s in assignments()
            if KINDS[kind][1](**s) or (kind != "boxes" and not s["c"])
        }
        best = undominated(points.values())
        model = ps.from_cpsat(cp, [sum(map(mul, row, variables)) for row in rows])
        found = sorted(map(named, ps.solve(model, all_solutions=True, workers=1)))
        assert found == [solution for solution in points if points[solution] in best]


def test_the_example_schedule_has_the_front_of_all_orders_of_its_jobs(capsys):
    path = EXAMPLES / "schedule.py"
    example = runpy.run_path(str(path), run_name="__main__")
    points = []
    for count in range(5):
        for jobs in permutations(example["JOBS"].values(), count):
            ends = list(accumulate(hours for hours, _, _ in jobs))
            delay = sum(max(0, end - job[1]) for end, job in zip(ends, jobs, strict=True))
            if (finish := max(ends, default=0)) <= example["HORIZON"]:
                points.append((finish, delay, -sum(fee for _, _, fee in jobs)))
    printed = [map(int, line.split()[:3]) for line in capsys.readouterr().out.splitlines()]
    assert sorted((finish, delay, -fees) for finish, delay, fees in printed) == undominated(points)


def test_the_users_model_is_unchanged_and_its_objective_is_reported_as_ignored(caplog):
    cp, (x, y, *_) = of_kind("no overlap")
    cp.maximize(x)
    cp.add_hint(x, 3)
    before = str(cp.proto)
    model = ps.from_cpsat(cp, minimize=[x, 0.1 * y + 0.5])
    assert [point.objectives for point in ps.solve(model)] == [(-2, Decimal("0.5"))]
    assert str(cp.proto) == before
    assert "own objective is ignored" in caplog.text
    cp.add(x >= 0)
    copied = pickle.loads(pickle.dumps(model))
    assert [point.objectives for point in ps.solve(copied)] == [(-2, Decimal("0.5"))]
    assert fingerprint(copied) == fingerprint(model)


def test_missing_and_repeated_names_gain_their_index():
    cp = cp_model.CpModel()
    for value, name in enumerate(["x", "", "x", "x#0", 'é "\n']):
        cp.new_int_var(value, value, name)
    (point,) = ps.solve(ps.from_cpsat(cp, [0]))
    assert point.solution == {"x#0'": 0, "#1": 1, "x#2": 2, "x#0": 3, 'é "\n': 4}


def test_the_fingerprint_follows_the_meaning_and_never_changes():
    def hashed(size, name, first):
        cp, (x, y, *_) = blank()
        if first:
            cp.add(x <= y)
        cp.add_no_overlap([slot(cp, x, size), slot(cp, y, 1)]).with_name(name)
        if not first:
            cp.add(x <= y)
        return fingerprint(ps.from_cpsat(cp, [x]))

    assert hashed(2, "oven", True) == hashed(2, "kiln", False) != hashed(3, "oven", True)
    saved = "sha256:732c2961cbc4c957601e06819e40402d5301fd80fc8a36501a2c1bd2f72b94b0"
    assert hashed(2, "oven", True) == saved


def test_variables_of_the_adopted_model_may_be_used_in_lookups():
    cp, _ = of_kind("different")
    model = ps.from_cpsat(cp, [0])
    _, y, z, *_ = scalars(model)
    model.add(ps.lookup([5, 1, 2, 7], y) + ps.lookup([3, 0, 4], z) <= 6)
    expected = [
        tuple(s.values())
        for s in assignments()
        if KINDS["different"][1](**s) and [5, 1, 2, 7][s["y"]] + [3, 0, 4][s["z"]] <= 6
    ]
    assert sorted(map(named, ps.solve(model, all_solutions=True))) == expected


def test_a_conflict_names_the_cpsat_constraints():
    cp, (x, y, z, *_) = blank()
    jobs = [cp.new_fixed_size_interval_var(v, 3, v.name + " job") for v in (x, y, z)]
    cp.add(x >= -1)
    cp.add_no_overlap(jobs[1:]).with_name("oven")
    cp.add(y <= 2)
    result = ps.solve(ps.from_cpsat(cp, [x])).result()
    assert result.conflict == ps.Conflict(("y job", "z job", "oven", "linear#5"), (), True)


@pytest.mark.parametrize(
    "options", [{"backend": "sat"}, {"backend": "native"}, {"algorithm": "bnb"}]
)
def test_only_cpsat_takes_it(options):
    with pytest.raises(ps.UnsupportedError, match="only on cpsat"):
        ps.solve(ps.from_cpsat(blank()[0], [0]), **options).result()


def test_slips_are_named():
    cp, (x, y, *_) = blank()
    stranger = cp_model.CpModel().new_int_var(0, 1, "stranger")
    for objectives, message in [
        ([], "needs objectives"),
        ([x, x <= y], r"minimize\[1\] is"),
        ({"cost": stranger}, "'cost'.*another model"),
        ([(0.1 + 0.2 - 0.3) * x], "5.551115123125783e-17 was rounded"),
    ]:
        with pytest.raises(ps.ModelError, match=message):
            ps.from_cpsat(cp, objectives)
    assert [point.objectives for point in ps.solve(ps.from_cpsat(cp.clone(), x))] == [(-2,)]
    cp.new_int_var(3, 1, "empty")
    with pytest.raises(ps.ModelError, match="does not accept"):
        ps.from_cpsat(cp, [x])
