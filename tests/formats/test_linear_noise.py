"""Float noise in LP, MPS and MathOptFormat files, against exact brute force."""

import random
from decimal import Decimal
from itertools import product

import pytest

import paretosat as ps
from tests.support.answers import solved_front
from tests.support.files import load
from tests.support.mof import mof, on, vector

THIRD = 1 / 3
RANGE = (
    "OBJSENSE MAX\nROWS\n N f\n G r\nCOLUMNS\n x f 1 r {}\nRHS\n B r {}\nRANGES\n B r {}\n"
    "BOUNDS\n UI B x 20000000\nENDATA"
)
AT_LEAST_1 = {
    "function": vector([{"x": THIRD}], [-1]),
    "set": {"type": "Nonnegatives", "dimension": 1},
}
MOF = mof(
    "x",
    vector([{"x": 1.1 * 3}], [0]),
    [on("x", "Integer"), on("x", "Interval", lower=0, upper=9), AT_LEAST_1],
)


@pytest.mark.parametrize(
    ("extension", "text", "expected"),
    [
        ("lp", f"min {1.1 * 3} x\nst\n{THIRD} x >= 1\nbounds\nx <= 9\ngen x\nend", "9.9"),
        ("lp", f"max x\nbounds\nx <= {0.3 / 0.1}\ngen x\nend", "3"),
        ("lp", f"max {THIRD} x\nst\n0.1 x <= {0.7 - 0.4}\ngen x\nend", "0.9999999999999999"),
        ("lp", f"max t\nst\nt - {THIRD} x = 0\nbin x\nend", "0.3333333333333333"),
        ("lp", f"max x\nst\n[ {THIRD} x ^ 2 ] = 3\nbounds\nx <= 9\ngen x\nend", "3"),
        ("mps", RANGE.format(0.1, "0.10000000000000001", 0.3 - 0.1), "3"),
        ("mps", RANGE.format(0.1, 1000000.3, 1000000.6 - 1000000.3), "10000006"),
        ("mps", RANGE.format(THIRD, THIRD, 2 / 3), "3"),
        ("json", MOF, "9.9"),
    ],
)
def test_noise_is_removed_with_one_warning(tmp_path, caplog, extension, text, expected):
    assert solved_front(load(tmp_path, extension, text)) == [(Decimal(expected),)]
    assert caplog.text.count("float noise was removed") == 1


def test_a_long_side_from_a_short_range_stays_exact(tmp_path, caplog):
    assert solved_front(load(tmp_path, "mps", RANGE.format(1, -1e-14, 3))) == [(2,)]
    assert "noise" not in caplog.text


def test_rows_that_become_objectives_keep_to_decimals(tmp_path):
    text = f"min 0\nst\n{THIRD} x >= 1\n{THIRD} x < 1\nx < 2\nbounds\nx <= 5\nint x\nend"
    assert solved_front(load(tmp_path, "lp", text)) == [(Decimal("0.9999999999999999"), 3)]


def test_what_is_left_of_a_zero_is_kept_and_pointed_out(tmp_path, caplog):
    text = f"min x\nst\nx >= {0.1 + 0.2 - 0.3}\nbin x\nend"
    assert solved_front(load(tmp_path, "lp", text)) == [(1,)]
    assert "5.551115123125783e-17 is read as written" in caplog.text


def decimal_model(draw):
    """Domains, an objective with its constant, and rows that some assignment meets exactly."""

    def decimals(count):
        return [Decimal(draw.choice((-1, 1)) * draw.randint(1, 29)) / unit for _ in range(count)]

    unit = draw.choice((10, 10, 100))
    domains = [(low := draw.choice((0, 0, -1, 2)), low + draw.randint(1, 3)) for _ in range(4)]
    point = [draw.randint(*domain) for domain in domains]
    rows = []
    for _ in range(3):
        weights, slack = decimals(4), abs(decimals(1)[0])
        at = dot(weights, point)
        sides = [(at, None), (None, at), (at, at), (at - slack, at), (at, at + slack)]
        rows.append((weights, *draw.choice(sides)))
    return domains, decimals(4), decimals(1)[0], rows


def dot(weights, values):
    return sum(weight * value for weight, value in zip(weights, values, strict=True))


def write_with_highs(model, paths):
    highspy = pytest.importorskip("highspy")
    domains, goal, constant, rows = model
    highs = highspy.Highs()
    highs.silent()
    xs = [highs.addIntegral(lb=low, ub=high) for low, high in domains]
    for weights, low, high in rows:
        sides = float("-inf" if low is None else low), float("inf" if high is None else high)
        highs.addRow(*sides, len(xs), list(range(len(xs))), list(map(float, weights)))
    highs.setObjective(dot(map(float, goal), xs) + float(constant), highspy.ObjSense.kMaximize)
    for path in paths:
        highs.writeModel(str(path))


def write_with_pyomo(model, paths):
    pyomo = pytest.importorskip("pyomo.environ")
    domains, goal, constant, rows = model
    block = pyomo.ConcreteModel()
    block.x = pyomo.Var(range(len(domains)), domain=pyomo.Integers, bounds=lambda _, i: domains[i])
    xs = list(block.x.values())
    block.rows = pyomo.ConstraintList()
    for weights, *sides in rows:
        # Pyomo moves this constant across the row, in floats.
        shift = Decimal("0.7")
        low, high = (None if side is None else float(side + shift) for side in sides)
        block.rows.add((low, dot(map(float, weights), xs) + float(shift), high))
    block.f = pyomo.Objective(expr=dot(map(float, goal), xs) + float(constant), sense="maximize")
    for path in paths:
        block.write(str(path))


@pytest.mark.parametrize("write", [write_with_highs, write_with_pyomo])
def test_a_decimal_model_written_by_another_tool_keeps_its_optimum(tmp_path, write, count=20):
    paths = [tmp_path / "model.lp", tmp_path / "model.mps"]
    for seed in range(count):
        domains, goal, constant, rows = model = decimal_model(random.Random(seed))
        best = max(
            dot(goal, values) + constant
            for values in product(*(range(low, high + 1) for low, high in domains))
            if all(
                (low is None or low <= dot(weights, values))
                and (high is None or dot(weights, values) <= high)
                for weights, low, high in rows
            )
        )
        write(model, paths)
        for path in paths:
            assert solved_front(ps.load(path), backend="sat", workers=1) == [(best,)], (
                seed,
                path.name,
            )
