"""A TOML model is refused for its size before it is built, and only if it is past the limit."""

import random

import pytest

from paretosat.errors import InputError
from paretosat.formats.source import Source
from paretosat.formats.toml import budget, loop_sizes, reader, variables
from paretosat.formats.toml.loop_sizes import DryRun
from paretosat.formats.toml.reader import read
from paretosat.model import model

HEAD = """\
[tables]
w = [3, 1, 4, 1, 5, 9]
near = [[1, 2], [0], [], [0, 1, 2, 4], [3], [5, 0]]
[variables]
x = { type = "bool", size = 6 }
k = { min = 0, max = 5 }
[definitions]
total = "sum(x)"
loads = "[sum(x[:i + 2]) for i in range(6)]"
[minimize]
f = "k"
[constraints]
"""


def model_of(constraint):
    return read(Source("m.toml", ".toml", f'{HEAD}c = "{constraint}"\n'))


def steps_of(monkeypatch, constraint):
    """What building it spends, with nothing counted ahead."""
    with monkeypatch.context() as patch:
        patch.setattr(DryRun, "count", lambda *_: None)
        document = reader.Document(Source("m.toml", ".toml", f'{HEAD}c = "{constraint}"\n'))
        (built := reader._TomlReader(document, may_have_noise=False)).build()
    return built._interpreter.budget.spent


def not_reached(*_):
    pytest.fail("it was built before it was counted")


@pytest.mark.parametrize(
    "constraint",
    [
        "x[i] <= x[j] for i in range(6) for j in range(6) if i != j",
        "x[i] <= x[j] for i in range(6) if w[i] > 1 for j in range(6)",
        "x[i] <= x[j] for i in range(6) for j in range(i, 6)",
        "sum(x[j] for j in near[i] if j > 0) <= 1 for i in range(6) if i % 3 > 0",
        "sum(x[j] for j in range(6)) <= 1 for i in range(6) if x[i] == 1",
        "sum(x[i] for i in range(6) if any(w[j] > i for j in near[i])) <= 3",
        "(sum(x[j] for j in range(6)) if i < 2 else 0) <= 1 for i in range(6)",
        "sum(x) + dot(w, x) + total <= i for i in range(6) if i != 2",
        "sum(x[:i]) + loads[i] + w[k] <= 9 for i in range(6) if i in w",
        "all(x[i] + x[j] <= 1 for i, js in enumerate(near) for j in js if i < j)",
        # The first pass is far heavier than the others.
        "sum(k for j in range(500)) >= 0 for i in range(500) if i == 0",
    ],
)
def test_a_loop_is_refused_before_it_is_built_exactly_if_it_is_past_the_limit(
    monkeypatch, constraint
):
    steps = steps_of(monkeypatch, constraint)
    monkeypatch.setattr(budget, "MOST_STEPS", steps)
    model_of(constraint)
    monkeypatch.setattr(budget, "MOST_STEPS", steps - 1)
    monkeypatch.setattr(reader._TomlReader, "_family", not_reached)
    with pytest.raises(InputError, match="passes the limit of"):
        model_of(constraint)


def random_term(chance, depth):
    i, j = chance.choice("ij"), chance.choice("ij")
    simple = [f"x[{i}]", "total", f"loads[{i}]", "w[k]", f"sum(x[:{i}])", "dot(w, x)", i]
    if not depth:
        return chance.choice(simple)
    a, b = random_term(chance, depth - 1), random_term(chance, depth - 1)
    test = chance.choice(
        [f"{i} < {j}", f"x[{i}] == 1", f"{i} in w", "false", f"{i} > 2 or {b} > 1"]
    )
    items = chance.choice(["range(3)", f"near[{i}]", "[]", "w[:2]", f"[{j} for {j} in near[{i}]]"])
    return chance.choice(
        [
            f"{a} + {b}",
            f"({a} if {test} else {b})",
            f"({test} and {a} > 0)",
            f"sum({a} for {j} in {items})",
            f"sum({a} for {j} in {items} if {test})",
            f"sum({a} for {i} in range(2) if {test} for {j} in {items})",
            f"sum([{a} for x in [x[:6]] for total in [1]])",
        ]
    )


def test_no_model_within_the_limit_is_refused(monkeypatch):
    chance = random.Random(0)
    for _ in range(200):
        constraint = f"{random_term(chance, 3)} >= 0 for i in range(3) for j in near[i]"
        with monkeypatch.context() as patch:
            patch.setattr(budget, "MOST_STEPS", steps_of(monkeypatch, constraint))
            model_of(constraint)


def test_a_fraction_in_a_condition_is_counted_as_it_is_built():
    heavy = "sum(k for j in range(9000000)) >= 0"
    assert not model_of(f"{heavy} for i in [3] if i * 0.3333333333333333 < 1").constraints


@pytest.mark.parametrize(
    "loop", ["i in range(6) for j in range(6) if i < j", "i in range(6) for j in range(i)"]
)
def test_a_family_of_variables_is_counted_before_it_is_declared(monkeypatch, loop):
    text = f'[variables]\ny = {{ type = "bool", for = "{loop}" }}\n[minimize]\nf = "sum(y)"'
    source, pairs = Source("m.toml", ".toml", text), 6 * 5 // 2
    for module in model, loop_sizes:
        monkeypatch.setattr(module, "MOST_VARIABLES", pairs)
    assert len(read(source).variables) == pairs
    for module in model, loop_sizes:
        monkeypatch.setattr(module, "MOST_VARIABLES", pairs - 1)
    monkeypatch.setattr(variables, "declare", not_reached)
    with pytest.raises(InputError, match=f"limit of {pairs - 1} variables"):
        read(source)
