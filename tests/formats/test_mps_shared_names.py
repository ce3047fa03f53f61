"""An objective and a constraint of one name, as Gurobi writes them in MPS."""

import random
from itertools import product

import pytest

import paretosat as ps
from paretosat.errors import InputError
from tests.support.dominance import undominated

ROWS = " N p 0 1 0 0\n N q 0 1 0 0\n L c\n L q\n"
NAMES = ("p", "q", "c", "q")


def load(tmp_path, columns, rhs, rows=ROWS, rest=""):
    path = tmp_path / "m.mps"
    path.write_text(
        f"NAME\nROWS\n{rows}COLUMNS\n M 'MARKER' 'INTORG'\n{columns} M 'MARKER' 'INTEND'\n"
        f"RHS\n{rhs}BOUNDS\n UP B x 3\n UP B y 3\n{rest}ENDATA\n"
    )
    return ps.load(path)


def points(model):
    return sorted(point.objectives for point in ps.solve(model, backend="enumerate"))


def entries(owner, numbers):
    return "".join(f" {owner} {name} {n}\n" for name, n in zip(NAMES, numbers, strict=True) if n)


def test_a_file_is_read_rightly_unless_another_model_gives_the_same_file(tmp_path):
    chance, outcomes = random.Random(0), set()
    for _ in range(80):
        xs, ys, sides = table = [
            [chance.randint(1, 3), *(chance.choice(values) for _ in range(3))]
            for values in ([0, -2, 1, 3], [0, -3, -1, 2], [0, 2, 5, 7])
        ]
        text = entries("x", xs) + entries("y", ys), entries("R", sides)
        is_ambiguous = any(
            q != twin and entries("", [p, q, c, twin]) == entries("", [p, twin, c, q])
            for p, q, c, twin in table
            if not (q and twin)
        )
        outcomes.add(is_ambiguous)
        if is_ambiguous:
            with pytest.raises(InputError, match=r"line \d+: .* could belong to either; .* as LP"):
                load(tmp_path, *text)
            continue
        values = (
            ([a * x + b * y - side for a, b, side in zip(*table, strict=True)], x * y)
            for x, y in product(range(4), repeat=2)
        )
        expected = undominated(
            (p, q) for (p, q, c, twin), xy in values if c <= 0 and twin + xy <= 0
        )
        assert points(load(tmp_path, *text, rest="QCMATRIX q\n x y 0.5\n y x 0.5\n")) == expected
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("rest", "holds"),
    [
        ("RANGES\n R q 2\n", lambda x, y: 2 <= x + y <= 4),
        (" UP B y 1\nINDICATORS\n IF q y 1\n", lambda x, y: y == 0 or (y == 1 and x <= 3)),
    ],
)
def test_a_range_or_an_indicator_is_the_constraints_and_a_warning_says_what_was_assumed(
    tmp_path, caplog, rest, holds
):
    columns = entries("x", [1, -2, 0, 1]) + entries("y", [2, -5, 0, 1])
    model = load(tmp_path, columns, " R c 1\n R q 4\n", rest=rest)
    pairs = [(x, y) for x, y in product(range(4), repeat=2) if holds(x, y)]
    assert points(model) == undominated((x + 2 * y, -2 * x - 5 * y) for x, y in pairs)
    assert 'both named "q", so entries are taken to be in the order of ROWS' in caplog.text


@pytest.mark.parametrize(
    ("rows", "columns", "cause"),
    [
        (ROWS, " x c 1\n x p 1\n", 'line 10: the column "x" is not in the order of ROWS'),
        (ROWS, " x q 1\n x q 2\n x q 3\n", "line 11: .* not in the order of ROWS"),
        (" N q\n L q\n", " x q 1\n x q 2\n", "given twice"),
        (" L q\n N q 0 1 0 0\n", " x q 1\n x q 2\n", "given twice"),
        (" N q 0 1 0 0\n N q 0 1 0 0\n", " x q 1\n x q 2\n", "given twice"),
        (" N q 0 1 0 0\nLAZYCONS\n L q\n", " x q 1\n x q 2\n", "given twice"),
        (ROWS + " G q\n", " x q 1\n x q 2\n x q 3\n", "given twice"),
    ],
)
def test_a_shared_name_is_refused_where_the_order_is_no_guide(tmp_path, rows, columns, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, columns, "", rows)
