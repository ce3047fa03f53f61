"""Continuous variables and unbounded integers in files."""

import json
import random
from itertools import product
from math import inf

import pytest

import paretosat as ps
from paretosat.lowering.mixed.lower import lower_mixed
from paretosat.model.fingerprint import fingerprint
from tests.support.answers import exact_front
from tests.support.dominance import undominated
from tests.support.files import load
from tests.support.mixed import least_objectives


def test_every_format_gives_the_same_linear_program(tmp_path):
    model = ps.Model()
    x, y = model.real("x"), model.real("y", 0, 2.5)
    model.add(x + y >= 1)
    model.minimize(x, "f1")
    terms = [{"coefficient": 1, "variable": name} for name in "xy"]
    row = {"type": "ScalarAffineFunction", "terms": terms, "constant": 0}
    interval = {"type": "Interval", "lower": 0, "upper": 2.5}
    mof = {
        "version": {"major": 1, "minor": 7},
        "variables": [{"name": "x"}, {"name": "y"}],
        "objective": {"sense": "min", "function": {"type": "Variable", "name": "x"}},
        "constraints": [
            {"function": row, "set": {"type": "GreaterThan", "lower": 1}},
            {"function": {"type": "Variable", "name": "y"}, "set": interval},
        ],
    }
    files = {
        "lp": "min\nf1: x\nst\nx + y >= 1\nbounds\n-1e30 <= x <= 1e30\ny <= 2.5\nidle <= 3\nend",
        "mps": "NAME\nROWS\n N f1\n G r\nCOLUMNS\n x f1 1 r 1\n y r 1\nRHS\n b r 1\n"
        "BOUNDS\n FR b x\n UP b y 2.5\nENDATA\n",
        "json": json.dumps(mof),
        "toml": '[variables]\nx = "real"\ny = { type = "real", min = 0, max = 2.5 }\n'
        '[constraints]\nr = "x + y >= 1"\n[minimize]\nf1 = "x"\n',
    }
    files["toml "] = files["toml"].replace('"real"', '{ type = "real", max = inf }', 1)
    for extension, text in files.items():
        assert fingerprint(load(tmp_path, extension.strip(), text)) == fingerprint(model)


def test_reals_are_substituted_only_if_all_can_be(tmp_path):
    text = "min y + z\nst\ny - 2 b = 1\nz - b {} 0\nbin b\nend"
    assert [each.name for each in load(tmp_path, "lp", text.format("=")).variables] == ["b"]
    kept = load(tmp_path, "lp", text.format(">=")).variables
    assert [(each.name, each.high) for each in kept] == [("y", inf), ("z", inf), ("b", 1)]
    thirds = lower_mixed(load(tmp_path, "lp", "min y\nst\n3 y - b = 0\nbin b\nend"))
    assert least_objectives(thirds, [1 / 3, 1]) == pytest.approx([1 / 3])


@pytest.mark.parametrize(
    ("section", "holds"),
    [
        ("sos\ns: S1 :: x:1 y:2 z:3", lambda x, y, z: (x, y, z).count(0) >= 2),
        ("sos\ns: S2 :: x:1 y:2 z:3", lambda x, y, z: x == 0 or z == 0),
        ("x >= 1\nsemi\nx", lambda x, y, z: x != 0.5),
        ("General Constraints\ng: z = MAX ( x , y , 0.5 )", lambda x, y, z: z == max(x, y, 0.5)),
        ("General Constraints\ng: z = MIN ( x , y )", lambda x, y, z: z == min(x, y)),
        ("General Constraints\ng: z = ABS ( x )", lambda x, y, z: z == x),
    ],
)
def test_what_solvers_add_to_rows_holds_over_reals(tmp_path, section, holds):
    text = f"min x + y + z\nst\nx + y + z <= 9\nbounds\nx <= 2\n{section}\nend"
    problem = lower_mixed(load(tmp_path, "lp", text))
    for values in product([0, 0.5, 1.5], repeat=3):
        assert (least_objectives(problem, values) is not None) == holds(*values)


def test_a_real_bounds_an_integer_without_being_rounded_in(tmp_path):
    model = load(tmp_path, "lp", "max n\nst\nn - 10 x <= 0\n2 x <= 1\ngen n\nend")
    assert least_objectives(lower_mixed(model), [5, 0.5]) == [-5]


@pytest.mark.parametrize("seed", range(40))
def test_a_bound_given_to_an_integer_keeps_the_front(tmp_path, seed):
    rng = random.Random(seed)
    shapes = [[(1, 1), (2, 0), (1, 3)], [(2, -3), (0, 1), (1, 0)], [(1, -1), (-1, 1), (0, 2)]]
    rows = [
        (*shape, rng.randint(-4, 4), rng.randint(-4, 4), rng.randint(-4, 4))
        for shape in rng.choice(shapes)
    ]
    goals = [(1, rng.randint(0, 2), 0, 0), (0, rng.randint(0, 1), *rng.sample(range(-5, 6), 2))]
    sign = rng.choice([1, -1])

    def written(weights):
        weights = (sign * weights[0], *weights[1:4])
        return " ".join(f"{w:+} {name}" for w, name in zip(weights, "uvab", strict=True))

    def total(weights, values):
        return sum(weight * value for weight, value in zip(weights, values, strict=False))

    lines = ["min multi-objectives", *(f"f{at}:\n{written(g)}" for at, g in enumerate(goals)), "st"]
    lines += [f"{written(row)} >= {row[4]}" for row in rows]
    lines += ["bounds", "u >= 0" if sign > 0 else "-inf <= u <= 0", "bin a b", "gen u v", "end"]
    assert exact_front(load(tmp_path, "lp", "\n".join(lines))) == undominated(
        tuple(total(goal, values) for goal in goals)
        for values in product(range(30), range(30), (0, 1), (0, 1))
        if all(total(row, values) >= row[4] for row in rows)
    )


@pytest.mark.parametrize("goal", ["n", "x"])
def test_an_unbounded_objective_is_named(tmp_path, goal):
    with pytest.raises(ps.InputError, match=r'"n" has no upper bound.*"gain" may be unbounded'):
        load(tmp_path, "lp", f"max\ngain: {goal}\nst\nx - n <= 0\ngen n\nend")
