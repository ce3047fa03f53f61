"""Float noise in tables, TOML and JSON instances. Fronts come from trying every assignment."""

import json
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

import paretosat as ps
from paretosat.model.fingerprint import fingerprint
from tests.support.dominance import undominated
from tests.support.files import workbook

VALUE, RISK = [7, 4, 2, 1], [5, 3, 2, 1]
FLAGS = {"maximize": "value", "minimize": "risk"}
# Each has the weights as a tool computed them, as they were meant, and the limit likewise.
ROWS = {
    "tenths": ([1.1 * 3, 2.2, 1.1, 0.1 + 0.2], ["3.3", "2.2", "1.1", "0.3"], 3.3, "3.3"),
    "moved": ([1.1, 0.1, 0.2, 0.7], ["1.1", "0.1", "0.2", "0.7"], 4.1 - 4, "0.1"),
    "sixths": ([5 / 6, 2 / 3, 1 / 6, 1 / 6], ["5/6", "2/3", "1/6", "1/6"], 1, "1"),
    "a short rounding": ([26 / 27, 1 / 27, 2 / 27, 1], ["26/27", "1/27", "2/27", "1"], 1, "1"),
}


def front(model, **options):
    return sorted(point.objectives for point in ps.solve(model, **({"backend": "sat"} | options)))


def brute_force(is_allowed):
    points = {
        tuple(sum(n * t for n, t in zip(column, take, strict=True)) for column in (VALUE, RISK))
        for take in product((0, 1), repeat=4)
        if is_allowed(take)
    }
    return undominated(points, [-1, 1])


def toml(weights, constraint, more=""):
    return f"""
        [tables]
        w = {weights}
        [variables]
        x = {{ type = "bool", size = 4 }}
        [definitions]
        load = "dot(w, x)"
        [constraints]
        c = "{constraint}"
        [maximize]
        value = "dot({VALUE}, x)"
        [minimize]
        risk = "dot({RISK}, x)"
        {more}"""


@pytest.mark.parametrize("form", ["csv", "xlsx", "data", "literals", "json"])
@pytest.mark.parametrize("kind", ROWS)
def test_a_row_means_what_it_did_before_floats(load, caplog, form, kind):
    weights, meant, limit, meant_limit = ROWS[kind]
    rows = [["name", "value", "risk", "cost"], *zip("abcd", VALUE, RISK, weights, strict=True)]
    flags = FLAGS | {"require": f"cost <= {limit}"}
    if form == "csv":
        model = load("t.csv", "\n".join(",".join(map(str, row)) for row in rows), **flags)
    elif form == "xlsx":
        model = load("t.xlsx", workbook(rows), **flags)
    elif form == "json":
        instance = {"profits": [VALUE, RISK], "weights": [weights], "capacities": [limit]}
        model = load(
            "t.json", json.dumps(instance | {"problem": "knapsack", "sense": ["max", "min"]})
        )
    else:
        total = "load" if form == "data" else f"dot({weights}, x)"
        model = load("t.toml", toml(weights, f"{total} <= {limit}"))
    assert front(model) == brute_force(
        lambda x: (
            sum(Fraction(w) * t for w, t in zip(meant, x, strict=True)) <= Fraction(meant_limit)
        )
    )
    # openpyxl writes 16 digits, which leaves no noise in the tenths.
    assert len(caplog.messages) == ((form, kind) != ("xlsx", "tenths"))
    assert all("float noise was removed" in message for message in caplog.messages)


@pytest.mark.parametrize("backend", ["sat", "cpsat"])
@pytest.mark.parametrize(
    ("constraint", "is_allowed"),
    [
        ("load / 2 == 0.5", lambda x, sixths: sixths == 6),
        ("abs(load - 1) <= w[2]", lambda x, sixths: abs(sixths - 6) <= 1),
        ("max(load, w[1]) * 3 == 2", lambda x, sixths: sixths <= 4),
        ("load * load * 36 == 25", lambda x, sixths: sixths == 5),
        ("w[x[0] + x[1]] + w[2] == 1", lambda x, sixths: x[0] + x[1] == 0),
        ("all_different(load, 1, w[0] * x[3])", lambda x, sixths: len({sixths, 6, 5 * x[3]}) == 3),
    ],
)
def test_fractions_hold_in_any_toml_constraint(load, backend, constraint, is_allowed):
    model = load("t.toml", toml(ROWS["sixths"][0], constraint))
    expected = brute_force(lambda x: is_allowed(x, 5 * x[0] + 4 * x[1] + x[2] + x[3]))
    assert front(model, backend=backend) == expected


def test_an_objective_keeps_a_third_as_written(load, caplog):
    table = f"name,share\na,{1 / 3}\nb,{1 / 3}\nc,{1 / 3}\n"
    model = load("t.csv", table, maximize="share", require="share >= 1")
    assert front(model) == [(Decimal("0.9999999999999999"),)]
    assert "from 3 numbers" in caplog.text
    model = load("t.toml", toml([1 / 3] * 3 + [0], "load == 1 and not x[3]", 'third = "load"'))
    assert front(model) == [(13, 10, Decimal("0.9999999999999999"))]


def test_an_option_still_equals_its_mention(load):
    text = f"[variables]\nc = [{1 / 3}, 1]\n[constraints]\na = 'c == {1 / 3}'\n[minimize]\nf = 'c'"
    assert front(load("t.toml", text)) == [(Decimal(repr(1 / 3)),)]


@pytest.mark.parametrize(
    "instance",
    [
        '{"problem": "rooks", "scores": [[[N, 1], [2, 3]]]}',
        '{"problem": "piecewise", "domain": [[0, 3]],'
        ' "functions": [[{"box": [[0, 3]], "slopes": [N], "intercept": N}]]}',
    ],
)
def test_objectives_of_instances_lose_their_noise(load, instance):
    noisy, clean = (
        load("t.json", instance.replace("N", n)) for n in ("0.30000000000000004", "0.3")
    )
    assert fingerprint(noisy) == fingerprint(clean)
