import random
import re
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

import paretosat as ps
from paretosat.errors import InputError, ModelError, SolverError
from paretosat.formats.source import Source
from paretosat.formats.toml.reader import read
from paretosat.lowering.lower import lower
from paretosat.model.evaluate import Evaluator
from tests.support.paths import EXAMPLES

EXAMPLE = EXAMPLES / "launches.toml"
HEAD = """\
[variables]
x = { min = 0, max = 2, size = "len(w)" }
b = "bool"
engine = ["solid", "cryo"]
crew = [2, 4]
[tables]
w = [4, 1.5, -2]
engines = { solid = { mass = 9, fuel = "grain" }, cryo = { mass = 5.5, fuel = "gas" } }
seats = { solid = { 2 = 10, 4 = 30 }, cryo = { 2 = 7, 4 = 8 } }
crews = { solid = [2], cryo = [2, 4] }
safe = { solid = true, cryo = false }
"""
W = [4, Fraction(3, 2), -2]


def model_of(text):
    return read(Source("m.toml", ".toml", text))


def minimising(expression):
    return f'{HEAD}[minimize]\nf = """{expression}"""\n'


MEANINGS = {
    "sum(w[i] * x[i] for i in range(3))": lambda x, b, e, c: 4 * x[0] + 1.5 * x[1] - 2 * x[2],
    "dot(w, x) / 4 - -b": lambda x, b, e, c: (4 * x[0] + 1.5 * x[1] - 2 * x[2]) / 4 + b,
    "sum(i * v for i, v in enumerate(x) if i % 2 == 0)": lambda x, b, e, c: 2 * x[2],
    "sum(p < q for p, q in zip(x[:-1], x[1:]))": lambda x, b, e, c: (x[0] < x[1]) + (x[1] < x[2]),
    "sum(w[i] for i in range(3) if x[i] == 1)": lambda x, b, e, c: sum(
        w for w, v in zip(W, x, strict=True) if v == 1
    ),
    "all(v > 1 for v in x if v != 0)": lambda x, b, e, c: 1 not in x,
    "any(v < 2 for v in x if v != 0)": lambda x, b, e, c: 1 in x,
    "sum(sum(b for b in [1, 2]) * b for i in [0])": lambda x, b, e, c: 3 * b,
    "engines[engine].mass * crew": lambda x, b, e, c: (9 if e == "solid" else 5.5) * c,
    "engines[engine]['fuel'] != 'gas'": lambda x, b, e, c: e == "solid",
    "seats[engine, crew]": lambda x, b, e, c: {2: 10, 4: 30}[c] if e == "solid" else 6 + c / 2,
    "crew not in crews[engine]": lambda x, b, e, c: (e, c) == ("solid", 4),
    "safe[engine] or not b": lambda x, b, e, c: e == "solid" or not b,
    "implies(engine in ['cryo'], 0 < x[0] <= x[1])": lambda x, b, e, c: (
        e == "solid" or 0 < x[0] <= x[1]
    ),
    "w[x[0]] + x[x[1]]": lambda x, b, e, c: W[x[0]] + x[x[1]],
    "x[0] ** 2 if b else max(x) - min(x[1], 1)": lambda x, b, e, c: (
        x[0] ** 2 if b else max(x) - min(x[1], 1)
    ),
    "all_different(x) + abs(x[0] - crew)": lambda x, b, e, c: (len(set(x)) == 3) + abs(x[0] - c),
    "sum(k * (crew == k) for k in range(5))": lambda x, b, e, c: c,
    "sum(len(crews[k]) for k in options(engine))": lambda x, b, e, c: 3,
    "0.1234567890123456789012 * b # why\n + 2 ** -1": lambda x, b, e, c: (
        Fraction("0.1234567890123456789012") * b + Fraction(1, 2)
    ),
    "2 * -b" + " - 1e-1 * x[0] + b" * 2500 + " * 3": lambda x, b, e, c: 2500 * b - 250 * x[0],
}


@pytest.mark.parametrize("expression", MEANINGS, ids=lambda text: text[:50])
def test_an_expression_has_its_plain_value_on_every_solution(expression):
    evaluator = Evaluator(model_of(minimising(expression)))
    for raw in product(range(3), range(3), range(3), range(2), range(2), range(2)):
        expected = MEANINGS[expression](*evaluator.solution(raw).values())
        assert evaluator.objectives(raw) == (expected,)


def declaring(entry):
    return model_of(minimising("b").replace("[tables]", f"y = {entry}\n[tables]"))


def test_a_loop_gives_each_variable_a_domain_of_its_own():
    model = model_of(
        "[tables]\ncrews = { solid = [2], cryo = [2, 4] }\n[variables]\n"
        "crew = { options = 'crews[e]', for = 'e in crews' }\n"
        "up = { min = 1, max = 'n', for = 'e in crews for n in crews[e] if n > 1' }\n"
        "[maximize]\nf = 'sum(crew) + 10 * up.cryo[4] + 100 * up.solid[2] - up.cryo[2]'"
    )
    (point,) = ps.solve(model, backend="sat", workers=1)
    assert point.solution == {
        **{"crew[solid]": 2, "crew[cryo]": 4},
        **{"up[solid][2]": 2, "up[cryo][2]": 1, "up[cryo][4]": 4},
    }


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("{ type = 'bool', for = 'crews' }", "write a loop"),
        ("{ type = 'bool', for = 3 }", "write a loop"),
        ("{ type = 'bool', for = 'k in [1, 1]' }", r"gives y\[1\] twice"),
        ("{ type = 'bool', for = 'k in crews if b' }", "cannot depend on variables"),
        ("{ type = 'bool', for = 'i, k in [[1, crews], [1, 2]]' }", "must be alike"),
        ("{ min = 0, max = 'crews[k]', for = 'k in crews' }", r"y\[solid\]: max must be a fixed"),
    ],
)
def test_a_slip_in_a_loop_of_variables_is_named(entry, cause):
    with pytest.raises(InputError, match=f"line 6, variables.y: .*{cause}"):
        declaring(entry)


def test_a_family_names_each_constraint_by_its_loop_values():
    model = model_of(
        minimising("b") + "[constraints]\n"
        "cap = 'seats[e][n] >= x[0] for e in crews for n in crews[e]'\n"
        "low = 'v <= 1 for v in x[1:] if b'\n"
        "both = ['b', 'x[0] == 0']\n"
    )
    assert [constraint.name for constraint in model.constraints] == [
        *("cap[solid][2]", "cap[cryo][2]", "cap[cryo][4]"),
        *("low[0]", "low[1]", "both[0]", "both[1]"),
    ]
    with pytest.raises(SolverError, match=r"low\[1\]"):
        Evaluator(model).objectives([0, 0, 2, 1, 0, 0])


def test_objectives_keep_the_order_of_the_file():
    model = model_of('minimize.z = "b"\nmaximize."a.b" = "b"\nminimize.c = "1"\n' + HEAD)
    assert [(o.name, o.sense) for o in model.objectives] == [
        ("z", "min"),
        ("a.b", "max"),
        ("c", "min"),
    ]


def test_a_pasted_model_keeps_no_break_spaces_only_in_its_texts():
    text = "[variables]\nb\xa0=\xa0'Bool'\nc = ['a\xa0b']\n[minimize]\nf = 'b\xa0+ 1'"
    assert [(v.kind, v.options) for v in model_of(text).variables] == [
        ("bool", ()),
        ("choice", ("a\xa0b",)),
    ]


def test_variables_are_declared_as_in_python():
    python = ps.Model()
    python.bools("grid", (2, 3))
    python.integers("dose", 2, 0.5, 2, step=0.5)
    python.choices("pad", 2, ["a", Decimal("1.5")])
    python.bool("on[north][7]")
    text = """[variables]
        grid = { type = "bool", size = [2, 3] }
        dose = { min = 0.5, max = 2, step = 0.5, size = 2 }
        pad = { options = ["a", 1.5], size = 2 }
        on = { type = "bool", over = ["sites", "range(7, 8)"] }
        [tables]
        sites = ["north"]
        [maximize]
        f = "sum(on)"
    """
    assert model_of(text).variables == python.variables


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ("crw + 1", "did you mean 'crew'"),
        ("summ(x)", "did you mean 'sum'"),
        ("engine == 'crio'", "did you mean 'cryo'"),
        ("engine == cryo", "'cryo' in quotes"),
        ("engines[engine].mas", "did you mean 'mass'"),
        ("engines[engine].fuel == 'gass'", "did you mean 'gas'"),
        ("sum(1 for e in engines if e != 'solit')", "did you mean 'solid'"),
        ("sum(x[i - 1] for i in range(3))", "x has no entry -1"),
        ("sum(sum(x[i - 1:]) for i in range(3))", "comes to -1"),
        ("w[x[0] + 1]", "w has no entry 3"),
        ("max(seats.solid)", "keys()"),
        ("len([v for v in x if v > 0])", "suits only sum"),
        ("engine + 1", "not a number"),
        ("x[0] / 3", "not a finite decimal"),
        ("b + 1,000", "no commas"),
        ("b] + [b", "stray brackets"),
        ("b = 1", '"=="'),
        ("b ^ 2", '"**"'),
        (" ", "empty"),
        ("2 b", "missing operator"),
        ("x.__class__", "no entry"),
        ("open('f')", "no function"),
        ("1 if true else (lambda: 0)", "not part of"),
        ("9**9**9", "limit"),
        ("b ** 9**9", "limit"),
        ("1e999999999", "1000 digits"),
        ("1e" + "9" * 30, "limit"),
        ("-" * 101 + "b", "limit"),
        ("-" * 9000 + "b", "limit"),
        ("(" * 300 + "b" + ")" * 300, "limit"),
        ("sum(b for i in range(10**30))", "limit"),
        ("sum(b for i in range(10**4) for j in range(10**4))", "limit"),
    ],
    ids=lambda text: text[:30],
)
def test_a_slip_gets_its_place_and_its_cause(expression, cause):
    with pytest.raises(InputError, match=r"^m\.toml, line 13, minimize\.f: .*" + re.escape(cause)):
        model_of(minimising(expression))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("y = { min = 0, mx = 1 }", "did you mean 'max'"),
        ("y = { min = 0 }", "bounded"),
        ("yield = 'bool'", "reserved"),
        ("y = bool", "quotes"),
        ("[constraint]", "did you mean 'constraints'"),
        ("y = { type = 'bool', size = 1000000000 }", "limit"),
        ("y = { type = 'bool', size = [1000000000, 0] }", "limit"),
        ("y = { type = 'bool', over = ['range(9999)', 'range(9999)'] }", "limit"),
        ("y = { min = 0, max = 1e99 }", "limit"),
        ("y = " + "[" * 5000, "limit"),
        ("y" + ".y" * 5000 + " = 1", "limit"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_declaration_gets_its_line(line, cause):
    with pytest.raises(InputError, match=r"^m\.toml, line 3\b.*" + re.escape(cause)):
        model_of(f"# [a comment\n[variables]\n{line}\n")


@pytest.mark.parametrize("high", [9, 9999])
def test_a_tower_of_powers_is_refused_before_it_is_worked_out(high):
    model = ps.Model()
    model.minimize(((model.integer("x", 0, high) ** 999) ** 999) ** 999)
    with pytest.raises(ModelError, match="limit"):
        lower(model)


PIECES = re.findall(r"\w+|\S", " ".join(list(MEANINGS)[:-1]) + HEAD + "{}:\\\0\x1bé")


def mutated(text, chance):
    pieces = re.findall(r"\w+|\W", text)
    for _ in range(chance.randint(1, 3)):
        place = chance.choice([i for i, piece in enumerate(pieces) if piece != " "] or [0])
        alike = [p for p in PIECES if p.isalnum() == "".join(pieces[place : place + 1]).isalnum()]
        pieces[place : place + (chance.random() < 0.9)] = [chance.choice(alike)]
    return "".join(pieces)


def fuzz(seeds):
    """How many of the texts were models. Any other must give an error that names the file."""
    models, example = 0, EXAMPLE.read_text()
    for seed in seeds:
        chance = random.Random(seed)
        expression = mutated(chance.choice(list(MEANINGS)[:-1]), chance)
        try:
            model = model_of(minimising(expression) if seed % 4 else mutated(example, chance))
        except InputError as error:
            assert str(error).startswith("m.toml") and str(error).isprintable(), seed
        else:
            lower(model)
            models += 1
    return models


def test_every_input_gives_a_model_or_a_clear_error():
    assert 20 < fuzz(range(800)) < 700


@pytest.mark.parametrize("use", ["drink == 'cafe\u0301'", "price['cafe\u0301']"])
def test_texts_that_differ_only_in_how_accents_are_stored_are_explained(use):
    text = f"""
        tables.price = {{ "caf\u00e9" = 1, tea = 2 }}
        variables.drink = {{ options = "price" }}
        minimize.f = "{use}"
    """
    with pytest.raises(InputError, match="accents are stored in another way"):
        read(Source("m.toml", ".toml", text))
