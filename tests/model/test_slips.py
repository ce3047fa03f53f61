"""Each slip in writing a model raises an error that says what to write instead."""

import math
import re
from decimal import Decimal

import numpy as np
import pytest

import paretosat as ps

SLIPS = [
    ("if x <= 3: pass", "ps.implies(a, b)"),
    ("if take[0]: pass", "ps.implies(a, b)"),
    ("if engine == 'solid': pass", "ps.implies(a, b)"),
    ("model.add(1 <= x <= 3)", "(a <= x) & (x <= b)"),
    ("model.add(take[0] and take[1])", "write &, |, ~"),
    ("model.add(take[0] or take[1])", "write &, |, ~"),
    ("model.add(not take[0])", "write &, |, ~"),
    ("model.add(x >= 1 & y <= 2)", "(x >= 1) & (y <= 2)"),
    ("model.add(x + y)", "write a comparison"),
    ("model.add(~x)", "write a comparison"),
    ("model.add(None)", "write a comparison"),
    ("model.add('x <= 3')", "write a comparison"),
    ("model.add({'a': take[0]})", ".values()"),
    ("max(x, y)", "ps.maximum"),
    ("min(x, 2)", "ps.minimum"),
    ("any(take)", "ps.any_of"),
    ("all(take)", "ps.all_of"),
    ("ps.maximum([])", "at least one operand"),
    ("engine in ['solid']", "among"),
    ("engine == ['solid']", "engine.among(...)"),
    ("engine == 'solod'", "did you mean 'solid'?"),
    ("engine == 7", "write one of 'solid', 'cryogenic'"),
    ("engine + 1", "write engine == 'solid'"),
    ("x + engine", "write engine == 'solid'"),
    ("model.minimize(engine)", "ps.lookup({'solid': ..., ...}, engine)"),
    ("[5, 6, 7][x]", "ps.lookup(table, x)"),
    ("{'solid': 1}[engine]", "ps.lookup(table, x)"),
    ("int(x)", "point.solution"),
    ("round(x, y)", "whole number of places"),
    ("math.sqrt(x)", "ps.lookup(table, x)"),
    ("2 ** x", "ps.lookup(powers, x)"),
    ("x ** 0.5", "ps.lookup(table, x)"),
    ("ps.Model().minimize(x / y)", "as in round"),
    ("ps.Model().minimize(x / 3)", "multiply through by 3"),
    ("x / 0", "divide by a number that is not 0"),
    ("x % 0", "divide by a number that is not 0"),
    ("x * math.nan", "write a finite one"),
    ("x <= math.inf", "write a finite one"),
    ("x + Decimal('NaN')", "write a finite one"),
    ("ps.dot(np.array([1, 2, np.nan]), take)", "write a finite one"),
    ("ps.lookup([1, 2, 3, 4, math.nan], x)", "write a finite one"),
    ("x + '3'", "write an int, a float or a Decimal"),
    ("model.minimize(take)", "sum(...)"),
    ("ps.dot([1, 2], take)", "2 weights for 3 expressions: give one for each"),
    ("ps.lookup([5, 6], x)", "may be 2, and the table has no such entry: add the entry"),
    ("ps.lookup([5, 6, 7, 8, 9], x - 1)", "may be -1"),
    ("ps.lookup({'solid': 1}, engine)", "may be 'cryogenic'"),
    ("ps.lookup([[1, 2], [3, 4]], take[0])", "an index for each level"),
    ("ps.lookup(x, [1, 2])", "write ps.lookup(table, index)"),
    ("model.bool('x')", "'x' is repeated: give each its own name"),
    ("model.minimize(x, 'a'); model.maximize(y, 'a')", "'a' is repeated: give each its own name"),
    ("model.add(x <= 1, 'a'); model.add(y <= 1, 'a')", "'a' is repeated: give each its own name"),
    ("model.add(x <= 1, y <= 1)", "model.add([a, b])"),
    ("model.minimize(x, y)", "once for each objective"),
    ("model.choice('c', ['a', 'a'])", "list it once"),
    ("model.choice('c', 'ab')", "write the options as a list"),
    ("model.choice('c', [])", "write the options as a list"),
    ("model.bools(3, 'b')", "write a count"),
    ("model.bool('')", "write a string"),
    ("model.integer('z', 5, 2)", "write low, then high"),
    ("model.integer('z', 0, math.inf)", "every variable must be bounded"),
    ("model.integer('z', None, 3)", "every variable must be bounded"),
    ("model.integer('z', 0.5, 3)", "give a decimal step"),
    ("model.integer('z', 0, 3, step=0)", "write one above 0"),
    ("model.add(x + stranger <= 3)", "stranger is a variable of another model: declare it"),
    ("model.minimize(abs(stranger))", "stranger is a variable of another model: declare it"),
    ("ps.solve(model)", "call model.minimize or model.maximize"),
]


def namespace():
    model = ps.Model()
    return {
        "ps": ps,
        "math": math,
        "np": np,
        "Decimal": Decimal,
        "model": model,
        "x": model.integer("x", 0, 4),
        "y": model.integer("y", 0, 4),
        "take": model.bools("take", 3),
        "engine": model.choice("engine", ["solid", "cryogenic"]),
        "stranger": ps.Model().integer("stranger", 0, 4),
    }


@pytest.mark.parametrize(("slip", "advice"), SLIPS, ids=[slip for slip, _ in SLIPS])
def test_a_slip_says_what_to_write_instead(slip, advice):
    with pytest.raises(ps.ModelError, match=re.escape(advice)):
        exec(slip, namespace())


def test_a_refused_call_leaves_the_model_as_it_was():
    names = namespace()
    model, x = names["model"], names["x"]
    with pytest.raises(ps.ModelError):
        model.add([x <= 1, names["stranger"] <= 1], name="limit")
    model.add(x <= 3, name="limit")
    model.maximize(x)
    assert [point.objectives for point in ps.solve(model, backend="sat")] == [(3,)]
