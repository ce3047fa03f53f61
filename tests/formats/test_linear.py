"""LP, MPS and MathOptFormat. Fronts are published, or found by listing every assignment."""

import random
import re
from decimal import Decimal
from itertools import product

import pytest

import paretosat as ps
from paretosat.model import limits
from tests.support.answers import solved_front
from tests.support.dominance import undominated
from tests.support.files import damaged, load
from tests.support.known import instance
from tests.support.mof import affine, mof, on, vector
from tests.support.paths import EXAMPLES
from tests.support.samples import CLAUSE_FILES, FIXED, FREE, MOF

WORKSHOP = EXAMPLES / "workshop.lp"


LAST_ROWS = "max 0\nst\nx + y <= 2\nx + 4 > 1\n3y > 2\nbounds\ny <= 5\nintegers\nx y\nend"
FILES = [
    ("mps", FIXED, [(4, -12), (6, -13)]),
    ("mop", FREE, [(-8, 2), (-7, 3)]),
    ("json", MOF, [(Decimal("0.3"), 0), (Decimal("0.5"), -1)]),
    ("lp", LAST_ROWS, [(4, 6), (5, 3)]),
    (
        "mps",
        FIXED.replace("X 1  ", "X 1\xa0\xa0").replace("E  MY", "E\xa0\xa0MY"),
        [(4, -12), (6, -13)],
    ),
    ("lp", "MIN x+2\ns.t.\nc:\n-2x=<-3\nx<=9\nINTEGERS x\nEND", [(4,)]),
    ("lp", "max\n a: x + 5\n b: -x\nst\n 1 <= x + 1 <= 2\ngen\n x\nend", [(5, 0), (6, -1)]),
    (
        "lp",
        "min\n x[1,-2]\nst\n x[1,-2] >= -2.5\nbounds\n -inf <= x[1,-2] <= 1\ngen\n x[1,-2]\nend",
        [(-2,)],
    ),
    ("lp", "max\n bin + st\nst\n bin + st <= 1\n end: 0 >= -1\nbinary\n bin\n st\nend", [(1,)]),
    ("lp", "max\n x\nst\n x - y <= 1\n 2 y <= 7\nbounds\n x <= 1e30\ngen\n x y\nend", [(4,)]),
    ("lp", "max\n x\nst\n x <= 1e30\n x >= -1e30\n x <= inf\nbin\n x\nsemi\nend", [(1,)]),
    (
        "lp",
        "max 3t + k\nst\n3t - u = 0\nu - x = 1\nbounds\nt <= 1.5\nk = 0.5\nx <= 9\ngen x\nend",
        [(4.5,)],
    ),
    ("lp", "max\n x\nst\n x + r = 5\nbounds\n 1 <= r <= 1e30\ngen\n x\nend", [(4,)]),
    ("lp", "max\n x\nbounds\n 0.2 <= x <= 0.8\ngen\n x\nend", []),
    ("lp", "max\n x\nst\n x <= -1\ngen\n x\nend", []),
    ("lp", "min\n x\nst\n x >= 3\nbounds\n -inf <= x <= 1\ngen\n x\nend", []),
]


@pytest.mark.parametrize(
    "name",
    [
        *(f"aira/{name}.lp" for name in ("2AP05", "3AP05", "4AP05", "2KP50", "3KP10", "4KP10")),
        "aira/moip_2_30_1_knapsack.mop",
        *(f"mof/{name}.mof.json" for name in ("2KP100-50", "2KP50-11", "2KP50-92")),
    ],
)
def test_a_published_file_gives_its_front_with_no_options(name):
    path, known = instance(name)
    assert solved_front(ps.load(path)) == known


@pytest.mark.parametrize(("extension", "text", "expected"), FILES)
def test_a_file_gives_its_front_by_extension_or_by_content(tmp_path, extension, text, expected):
    for name, saved in (extension, text), ("txt", "\ufeff" + text.replace("\n", " \r\n\r\n")):
        assert solved_front(load(tmp_path, name, saved), backend="sat") == expected


def test_the_example_gives_its_front_and_keeps_its_names(caplog):
    model = ps.load(WORKSHOP)
    plans = [
        (60 * lathe - 45 * chairs - 130 * tables, 1.5 * chairs + 2.5 * tables)
        for chairs, tables, lathe in product(range(20), range(3), range(2))
        if 3 * chairs + 10 * tables <= 32 and chairs + tables >= 3 and (lathe or chairs <= 2)
    ]
    assert solved_front(model, backend="sat") == sorted(
        (-loss, cut) for loss, cut in undominated(plans)
    )
    assert [(o.name, o.sense) for o in model.objectives] == [("profit", "max"), ("offcut", "min")]
    assert [each.name for each in model.constraints] == ["hours", "orders", "by_hand"]
    assert "sizes of weights are ignored" in caplog.text


def test_rows_with_no_name_or_the_same_name_are_told_apart(tmp_path):
    model = load(tmp_path, "lp", "min x\nst\nc: x >= 0\nc: x <= 1\nx <= 2\nbin x\nend")
    assert [each.name for each in model.constraints] == ["c", "c (2)", "line 5"]


def test_what_mps_leaves_unsaid_is_reported(tmp_path, caplog):
    assert solved_front(load(tmp_path, "mps", "*SENSE:Maximize\n" + FREE), backend="sat") == [
        (0, 0),
        (1, 1),
        (2, 2),
        (3, 3),
    ]
    assert "SENSE:Maximize" in caplog.text
    assert "priorities" in caplog.text
    load(tmp_path, "mps", FIXED)
    assert 'is 0 or 1; that holds for 1 variable, starting with "Y"' in caplog.text
    assert 'from the rows for 1 variable, starting with "X 1" (0 to 3)' in caplog.text


def as_lp(goals, rows):
    def total(weights):
        return " ".join(f"{weight:+} {name}" for name, weight in weights.items())

    lines = ["Minimize multi-objectives"]
    lines += [f"g{i}: Priority={i}\n {total(goal)} + {i}" for i, goal in enumerate(goals)]
    lines += ["Subject To", *(f"{low} <= {total(terms)} <= {high}" for terms, low, high in rows)]
    return "\n".join(
        [*lines, "Bounds", "-2 <= x <= 2", "y free", "z free", "t free", "General x y z", "End"]
    )


def as_mps(goals, rows):
    sums = {f"g{i}": goal for i, goal in enumerate(goals)}
    lines = ["NAME", "ROWS", *(f" N {name}" for name in sums)]
    sums |= {f"r{i}": row[0] for i, row in enumerate(rows)}
    lines += [*(f" {'LGE'[i % 3]} r{i}" for i in range(len(rows))), "COLUMNS"]
    for name in "txyz":
        lines += [" m 'MARKER' 'INTORG'"] * (name == "x")
        lines += [f" {name} {row} {terms[name]}" for row, terms in sums.items() if name in terms]
    lines += [" m 'MARKER' 'INTEND'", "RHS", " b g1 -1"]
    lines += [f" b r{i} {low if i % 3 else high}" for i, (_, low, high) in enumerate(rows)]
    lines += ["RANGES", *(f" r r{i} {high - low}" for i, (_, low, high) in enumerate(rows))]
    return "\n".join(
        [*lines, "BOUNDS", " LO b x -2", " UP b x 2", " FR b y", " MI b z", " FR b t", "ENDATA"]
    )


def as_mof(goals, rows):
    constraints = [on(name, "Integer") for name in "xyz"] + [on("x", "Interval", lower=-2, upper=2)]
    for terms, low, high in rows:
        function = {"type": "ScalarAffineFunction", "terms": affine(terms), "constant": 1}
        allowed = {"type": "Interval", "lower": low + 1, "upper": high + 1}
        constraints.append({"function": function, "set": allowed})
    return mof("xyzt", vector(goals, [0, 1]), constraints)


@pytest.mark.parametrize("seed", range(25))
def test_implied_bounds_and_defined_variables_lose_no_point(tmp_path, seed):
    draw = random.Random(seed)

    def weights(names, sizes):
        return {name: draw.choice(sizes) * draw.choice((-1, 1)) for name in names}

    def value(terms, values):
        return sum(weight * values[name] for name, weight in terms.items())

    # The first two rows keep y within 7 of zero and z within 12.
    rows = [
        (
            weights(names, (1,)) | weights(names[1], (1, 2, 3)),
            draw.randint(-5, 0),
            draw.randint(0, 5),
        )
        for names in ("xy", "yz")
    ]
    defined = weights("xz", (1, 2, 3))
    rows += [(defined | {"t": -2}, 1, 1), (weights("ty", (1, 2)), draw.randint(-4, 1), 2.5)]
    goals = [weights("xyzt", (0, 1, 2, 5)) for _ in range(2)]
    found = []
    for x, y, z in product(range(-2, 3), range(-7, 8), range(-12, 13)):
        values = {"x": x, "y": y, "z": z}
        values["t"] = (value(defined, values) - 1) / 2
        if all(low <= value(terms, values) <= high for terms, low, high in rows):
            found.append((value(goals[0], values), value(goals[1], values) + 1))
    draw.shuffle(rows)
    for extension, write in ("lp", as_lp), ("mps", as_mps), ("mof.json", as_mof):
        model = load(tmp_path, extension, write(goals, rows))
        assert solved_front(model, backend="sat", workers=1) == undominated(found)


@pytest.mark.parametrize(
    ("extension", "text", "message"),
    [
        ("lp", "max y\nst\nx = 1 -> y <= 1\nbin x\ngen y\nend", '"y" has no upper bound'),
        ("lp", "min x\nst\nx - 2 y <= 0\ny - x <= -1\ngen x y\nend", '"x" has no upper bound'),
        ("lp", "min x\nst\nx <= 1 000\ny <= 1\nbin x y\nend", "line 3: expected the line to end"),
        ("lp", "min x\nst\nx <= 1,5\nbin x\nend", "line 3: expected the line to end"),
        ("lp", "min x\nst\nx <= 1e999999999\nbin x\nend", "line 3: expected a number"),
        ("lp", "min x\nbin x\nend\nst\nx >= 1\nend", 'line 4: the file goes on after "End"'),
        ("lp", "max: 3x;\nint x;", 'line 1: expected "Minimize" or "Maximize"'),
        ("mps", FREE.replace("x on", "x a"), 'line 8: "x" is given twice in the row "a"'),
        ("mps", FREE.replace(" on 2", " r on 2\n s on 3"), 'a second set of RHS, "s"'),
        ("mps", FREE.replace("UI x 3", "UI x -3"), '"x" has no lower bound'),
        ("lp", "min x\nbin x\nPWLObj\nx: (0, 1)\nend", 'line 3: the section "PWLObj" is not'),
        ("lp", "min x\nGeneral Constraints\ng: x = SIN ( y )\nend", "line 3: expected one of MAX"),
        ("lp", "min x\nGeneral Constraints\ng: x = ABS ( y , z )\nend", "ABS takes one variable"),
        ("lp", "min x + x ^ 2\nbin x\nend", "write quadratic terms in brackets"),
        ("lp", "min x + [ x ^ 3 ]\nbin x\nend", "line 1: expected a product"),
        ("lp", "min x\nbin x y\nsos\ns: S2 :: x:1 y:1\nend", "have the same weight"),
        ("mps", FREE.replace("BV y", "XX y 4"), 'line 14: the kind of bound in "XX y 4"'),
        ("mps", FREE.replace("BV y", "SI y 0"), "line 14: SI with 0 may mean"),
        ("mps", FREE.replace("INDICATORS", "PWLOBJ"), 'the section "PWLOBJ" is not'),
        ("mps", FREE.replace("G on", "N b"), 'line 5: the row "b" is given twice'),
        ("mps", FREE.replace("ENDATA", "QMATRIX\n x y 1\nENDATA"), "QMATRIX is not symmetric"),
        ("mps", FREE.replace("on y 1", "on z 1"), 'line 16: the variable "z"'),
        ("json", MOF.replace("Nonnegatives", "Circuit"), 'constraints[2].set: the set "Circuit"'),
        ("json", MOF.replace("VectorAffine", "VectorNonlinear"), '"VectorNonlinearFunction" is'),
        ("json", MOF.replace('"max"', '"feasibility"'), "it has no objective"),
    ],
)
def test_what_cannot_be_read_exactly_is_refused_by_name(tmp_path, extension, text, message):
    with pytest.raises(ps.InputError, match=re.escape(message)):
        load(tmp_path, extension, text)


@pytest.mark.parametrize(("extension", "text"), [file[:2] for file in FILES[:4]])
def test_a_file_cut_anywhere_is_refused(tmp_path, extension, text):
    for length in range(len(text.rstrip())):
        with pytest.raises(ps.InputError):
            load(tmp_path, extension, text[:length])


@pytest.mark.parametrize("limit", ["MOST_CONSTRAINTS", "MOST_NONZEROS"])
def test_a_file_past_a_limit_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 0)
    for extension, text, _ in FILES[:4] + CLAUSE_FILES:
        with pytest.raises(ps.InputError, match="past the limit of 0"):
            load(tmp_path, extension, text)


def test_a_damaged_file_gives_a_model_or_a_clear_error(tmp_path):
    draw = random.Random(0)
    for _ in range(1500):
        extension, text, _ = draw.choice(draw.choice((FILES[:3], FILES, CLAUSE_FILES)))
        try:
            assert load(tmp_path, extension, damaged(draw, text)).objectives
        except ps.InputError as error:
            assert "model." in str(error)
            assert str(error).isprintable()


def test_a_conflict_names_the_rows_that_gave_its_variables_their_bounds(tmp_path):
    path = tmp_path / "chain.lp"
    rows = " top: z <= 5\n link: x - z <= 0\n other: y <= 3\n need: x >= 7\n"
    path.write_text(f"Minimize\n x\nSubject To\n{rows}General\n x y z\nEnd\n")
    assert ps.solve(ps.load(path)).result().conflict.constraints == ("top", "link", "need")


def test_a_nul_that_makes_a_variable_is_pointed_out(tmp_path, caplog):
    (path := tmp_path / "m.lp").write_text("min\n x + 1\0\nst\n x <= 1\nbin\n x\nend\n")
    ps.load(path)
    assert "line 2: a NUL is read as part of the variable" in caplog.text
