"""What solvers add to LP, MPS and MathOptFormat, against a listing of every assignment."""

import random
from itertools import product

import pytest

import paretosat as ps
from tests.support.answers import solved_front
from tests.support.dominance import undominated
from tests.support.files import damaged, load
from tests.support.mof import affine, mof, on, vector

DOMAINS = {"x": (-2, 2), "y": (0, 3), "z": (-1, 2), "a": (0, 1), "b": (0, 1), "c": (0, 1)}


def nonlinear(operator, resultant, *operands):
    nodes = [
        {"type": operator, "args": operands},
        {"type": "-", "args": [resultant, {"type": "node", "index": 1}]},
        {"type": "-", "args": [{"type": "node", "index": 2}, 0.0]},
    ]
    root = {"type": "node", "index": 3}
    function = {"type": "ScalarNonlinearFunction", "root": root, "node_list": nodes}
    return {"function": function, "set": {"type": "EqualTo", "value": 0}}


def ordered(kind):
    function = {"type": "VectorOfVariables", "variables": ["x", "y", "z", "a"]}
    return {"function": function, "set": {"type": kind, "weights": [1, 4, 2, 3]}}


def quadratic(weights, products):
    pairs = [{"coefficient": w, "variable_1": a, "variable_2": b} for (a, b), w in products.items()]
    kind = "ScalarQuadraticFunction"
    return {"type": kind, "affine_terms": affine(weights), "quadratic_terms": pairs, "constant": 0}


def function_case(function, operator, resultant, operands, holds):
    lp = f"General Constraints\n g: {resultant} = {function} ( {' , '.join(map(str, operands))} )"
    mps = "\n".join([f"GENCONS\n {function} g", *(f"    {n}" for n in (resultant, *operands))])
    return holds, lp, mps, nonlinear(operator, resultant, *operands)


def set_case(size, holds):
    lp = f"SOS\n s: S{size} :: x:1 y:4\n z:2 a:3\n S1:: c:1"
    return holds, lp, f"SOS\n S{size} s\n x 1\n y 4\n z 2\n a 3", ordered(f"SOS{size}")


AT_MOST_1 = {"type": "LessThan", "upper": 1}
# The rule, and how LP, MPS and MathOptFormat say it. In MPS, the row `r` is `x + y <= 1`.
CASES = [
    function_case("MAX", "max", "z", ["x", "y", 1], lambda x, y, z, **_: z == max(x, y, 1)),
    function_case("MIN", "min", "z", ["x", "y", -1], lambda x, y, z, **_: z == min(x, y, -1)),
    function_case("ABS", "abs", "y", ["x"], lambda x, y, **_: y == abs(x)),
    function_case("AND", "&&", "c", ["a", "b"], lambda a, b, c, **_: c == a & b),
    function_case("OR", "||", "c", ["a", "b"], lambda a, b, c, **_: c == a | b),
    set_case(1, lambda x, y, z, a, **_: [x, y, z, a].count(0) >= 3),
    set_case(2, lambda x, y, z, a, **_: not ((x and a) or (x and y) or (z and y))),
    (
        lambda x, y, a, **_: a == (x + y <= 1),
        "Subject To\n a = 1 <-> x + y <= 1",
        "INDICATORS\n IFF r a 1",
        {
            "function": vector([{"a": 1}, {"x": 1, "y": 1}], [0, 0]),
            "set": {"type": "Reified", "set": AT_MOST_1},
        },
    ),
    (
        lambda x, y, a, **_: a == 0 or x + y > 1,
        "Subject To\n a = 0 <- x + y <= 1",
        "INDICATORS\n FI r a 0",
        None,
    ),
    (
        lambda x, y, z, **_: x + y + 2 * z * z - 3 * x * y <= 1,
        "Subject To\n x + y - [3 x*y - 2 z^2] <= 1",
        "QCMATRIX r\n z z 2\n x y -1.5\n y x -1.5",
        {"function": quadratic({"x": 1, "y": 1}, {"zz": 4, "xy": -3}), "set": AT_MOST_1},
    ),
]


def as_lp(goals, extra):
    lines = ["Minimize multi-objectives"]
    for index, goal in enumerate(goals):
        lines.append(f" g{index}: " + " ".join(f"{w:+} {name}" for name, w in goal.items()))
    lines += [extra, "Bounds", *(f" {low} <= {n} <= {high}" for n, (low, high) in DOMAINS.items())]
    return "\n".join([*lines, "Generals", " " + " ".join(DOMAINS), "End"])


def as_mps(goals, extra):
    has_row = " r" in extra
    lines = ["NAME", "ROWS", *(f" N g{i}" for i in range(len(goals))), *[" L r"] * has_row]
    lines.append("COLUMNS")
    for name in DOMAINS:
        lines += [f" {name} g{index} {goal[name]}" for index, goal in enumerate(goals)]
        lines += [f" {name} r 1"] * (has_row and name in "xy")
    lines += ["RHS", *[" B r 1"] * has_row, "BOUNDS"]
    lines += [f" LI B {name} {low}\n UI B {name} {high}" for name, (low, high) in DOMAINS.items()]
    return "\n".join([*lines, extra, "ENDATA"])


def as_mof(objective, *extra):
    bounds = [on(name, "Interval", lower=low, upper=high) for name, (low, high) in DOMAINS.items()]
    return mof(DOMAINS, objective, [*bounds, *(on(name, "Integer") for name in DOMAINS), *extra])


def assignments():
    ranges = [range(low, high + 1) for low, high in DOMAINS.values()]
    return [dict(zip(DOMAINS, values, strict=True)) for values in product(*ranges)]


def files(goals, lp, mps, constraint):
    yield "lp", as_lp(goals, lp)
    yield "mps", as_mps(goals, mps)
    if constraint:
        yield "mof.json", as_mof(vector(goals, [0, 0]), constraint)


# The first gives each assignment its own value and the second opposes it, so all are on the front.
CODE = {"x": 1, "y": 5, "z": 20, "a": 80, "b": 160, "c": 320}
OPPOSED = [CODE, {name: -weight for name, weight in CODE.items()}]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[1])
def test_a_constraint_allows_just_the_assignments_that_it_should(tmp_path, case):
    holds, *texts = case
    codes = [sum(CODE[n] * v[n] for n in CODE) for v in assignments() if holds(**v)]
    for extension, text in files(OPPOSED, *texts):
        found = solved_front(load(tmp_path, extension, text), backend="sat", workers=1)
        assert found == sorted((code, -code) for code in codes)


def test_a_damaged_extension_gives_a_model_or_a_clear_error(tmp_path):
    draw = random.Random(0)
    texts = [file for case in CASES for file in files(OPPOSED, *case[1:])]
    for _ in range(800):
        extension, text = draw.choice(texts)
        try:
            assert load(tmp_path, extension, damaged(draw, text)).objectives
        except ps.InputError as error:
            assert "model." in str(error)


GOAL = {"x": 1, "y": -2, "z": 3, "a": 0, "b": 0, "c": 0}


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("lp", as_lp([GOAL], "+ [ 3 x ^2 - 10 x * y ] / 2")),
        ("lp", as_lp([GOAL], "+ [ 3 x * x - 10 y * x]/2")),
        ("lp", as_lp([GOAL], "- [ 5 x * y - 1.5 x ^ 2 ]")),
        ("mps", as_mps([GOAL], "QUADOBJ\n x x 3\n x y -5")),
        ("mps", as_mps([GOAL], "QUADOBJ\n x x 3\n x y -5\n y x -5")),
        ("mps", as_mps([GOAL], "QMATRIX\n x x 3\n x y -5\n y x -5")),
        ("mps", as_mps([GOAL], "QSECTION g0\n x x 3\n y x -5")),
        ("mof.json", as_mof(quadratic(GOAL, {"xx": 3, "xy": -5}))),
    ],
)
def test_a_quadratic_objective_is_halved_as_its_format_says(tmp_path, extension, text):
    values = [
        (v["x"] - 2 * v["y"] + 3 * v["z"] + 1.5 * v["x"] ** 2 - 5 * v["x"] * v["y"],)
        for v in assignments()
    ]
    assert solved_front(load(tmp_path, extension, text), backend="sat") == undominated(values)


def values_of_x(bounds, integer=True):
    """An MPS file whose front shows every value of x."""
    columns = " x up 1 down -1\n x wide 1"
    if integer:
        columns = f" m 'MARKER' 'INTORG'\n{columns}\n m 'MARKER' 'INTEND'"
    lines = "".join(f" {line[:2]} B x{line[2:]}\n" for line in bounds.split(", "))
    sides = "RHS\n B wide 5\nRANGES\n B wide 10"
    return f"ROWS\n N up\n N down\n L wide\nCOLUMNS\n{columns}\n{sides}\nBOUNDS\n{lines}ENDATA"


@pytest.mark.parametrize(
    ("bounds", "values", "notice"),
    [
        ("FX 0, BV", [0], ""),
        ("LO 1, BV", [1], ""),
        ("UP 0, BV", [0], ""),
        ("BV, FX 1", [1], ""),
        ("FX 2, BV", [], "BV means 0 or 1"),
        ("MI, BV", [0, 1], ""),
        ("BV, UP 3", [0, 1], "BV means 0 or 1"),
        ("FX 2, LI 0, UI 3", [2], "do not widen"),
        ("UP 1, UP 2", [0, 1, 2], "the later one holds"),
        ("UP -4", [-5, -4], "leaves no lower bound"),
        ("UP -4, MI", [-5, -4], ""),
        ("LO 4, PL", [4, 5], ""),
        ("LO 2, SC 3", [0, 2, 3], ""),
        ("LO -3, SI -2", [-3, -2, 0], ""),
    ],
)
def test_bounds_combine_and_say_what_was_assumed(tmp_path, caplog, bounds, values, notice):
    model = load(tmp_path, "mps", values_of_x(bounds))
    assert solved_front(model, backend="sat") == [(value, -value) for value in values]
    assert notice in caplog.text if notice else "that holds for" not in caplog.text


FREE_ROW = "ROWS\n N f{}\n N spare\nCOLUMNS\n x f -1 spare 1\n{}BOUNDS\n BV B x\n{}ENDATA"
SEMI = mof("x", vector([{"x": 1}, {"x": -1}], [0, 0]), [on("x", "Semiinteger", lower=2, upper=2)])


@pytest.mark.parametrize(
    ("extension", "text", "expected", "notice"),
    [
        ("mps", FREE_ROW.format(" 0 1 0 0", "", ""), [(-1,)], 'not an objective: "spare"'),
        ("mps", FREE_ROW.format("", "", ""), [(-1, 1), (0, 0)], 'an objective: "f", "spare"'),
        ("mps", FREE_ROW.format(" 0 1 0 0", "RHS\n B f 7\n", ""), [(-8,)], "GLPK gives it"),
        ("mps", FREE_ROW.format(" 0 1 0 0", "", " UI B u 3\n"), [(-1,)], "only in BOUNDS"),
        ("mps", "* ENCODING=x\n" + FREE_ROW.format(" 0 1 0 0", "", ""), [(-1,)], "from CPLEX"),
        ("mps", values_of_x("BV").replace(" L", "LAZYCONS 2\n L"), [(0, 0), (1, -1)], ""),
        ("mps", values_of_x("FX 6").replace(" L", "USERCUTS\n L"), [(6, -6)], "user cuts"),
        ("lp", "max x\nst\nLazy Constraints 2\n x <= 3\ngen x\nend", [(3,)], ""),
        ("lp", "max x\nst\nx <= 3\nUser Cuts\n x <= 2\ngen x\nend", [(3,)], "user cuts"),
        ("lp", "max CO2-e: x\nst\n 1st-row: x <= 3\ngen x\nend", [(3,)], ""),
        (
            "lp",
            "max 2 a-b + 3rd\nst\n-a-b - 3rd >= -4\nbounds\na-b <= 3\ngen a-b 3rd\nend",
            [(7,)],
            "",
        ),
        ("lp", "max x-y\nst\ny >= 1\nbin x y\nend", [(0,)], ""),
        ("lp", "max 3 x-y - x + y\nbin x y x-y\nend", [(4,)], "read as one name"),
        ("lp", "max\nbin + c\nst\nbin + c <= 5\nGenerals\nbin\nc\nEnd", [(5,)], ""),
        ("lp", "max x + 0 u + 0 k\nbounds\nu free\nbin x\ngen k\nend", [(1,)], "uses 2 variables"),
        ("lp", "max x\nbounds\n2 <= u <= 1\nbin x\nend", [], "uses 1 variable"),
        ("lp", "min x\nst\nx >= 1\nbounds\n3 <= x <= 5\ngen x\nsemi x\nend", [(3,)], ""),
        ("lp", "min x\nbounds\n3 <= x <= 5\ngen x\nsemi x\nend", [(0,)], ""),
        ("json", SEMI, [(0, 0), (2, -2)], ""),
        (
            "lp",
            "max s\nst\nx <= 2\nbounds\nx >= -4\ngen x\ngeneral constraints\n"
            "s = MAX(r, 1)\nr = ABS ( x )\nend",
            [(4,)],
            "",
        ),
        ("lp", "max [ 2 t ^ 2 ] / 2\nst\n2 t - x = 0\nbounds\nx <= 3\ngen x\nend", [(2.25,)], ""),
    ],
)
def test_an_ordinary_file_gives_its_front(tmp_path, caplog, extension, text, expected, notice):
    assert solved_front(load(tmp_path, extension, text), backend="sat") == expected
    assert notice in caplog.text
