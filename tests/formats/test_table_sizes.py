"""Tables, TOML and JSON instances at their limits, and workbooks that are mostly empty."""

import io
import json
import tomllib
import tracemalloc
import zipfile

import pytest

from paretosat.errors import InputError
from paretosat.formats.builtin import reader
from paretosat.formats.sheets import delimited
from paretosat.formats.toml.interpreter import Interpreter
from paretosat.model import limits
from paretosat.model.fingerprint import fingerprint
from tests.support.files import workbook
from tests.support.samples import ROWS

FLAGS = {"maximize": "value", "minimize": "cost"}


def edited(book, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(book)) as source,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as to,
    ):
        assert old in source.read("xl/worksheets/sheet1.xml")
        for part in source.namelist():
            to.writestr(part, source.read(part).replace(old, new))
    return out.getvalue()


def not_reached(*_, **__):
    pytest.fail("it was built before it was counted")


def test_empty_rows_and_cells_of_a_workbook_cost_nothing(load, monkeypatch):
    monkeypatch.setattr(limits, "MOST_VARIABLES", 3)
    monkeypatch.setattr(limits, "MOST_NONZEROS", 12)
    empty = "".join(f'<row r="{n}"><c r="XFD{n}" s="0"/></row>' for n in range(5, 20_000))
    last = '<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t> </t></is></c></row>'
    plain = fingerprint(load("t.xlsx", workbook(ROWS), **FLAGS))
    book = edited(workbook(ROWS), b"</sheetData>", f"{empty}</sheetData>".encode())
    tracemalloc.start()
    model = load("t.xlsx", book, **FLAGS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert fingerprint(model) == plain
    assert peak < 16 * 2**20
    monkeypatch.setattr(limits, "MOST_VARIABLES", 4)
    book = edited(book, b"</sheetData>", f"{last}</sheetData>".encode())
    assert fingerprint(load("t.xlsx", book, **FLAGS)) == plain


def test_a_cell_with_no_address_follows_an_empty_one(load):
    book = workbook([["name", "note", "value"], ["a", None, 5]])
    book = edited(book, b'<c r="C2"', b'<c r="B2" s="0"/><c')
    assert repr(load("t.xlsx", book, maximize="value").objectives[0].expression) == "5 * a"


@pytest.mark.parametrize(
    ("row", "cell"),
    [(["=E9", "x", 1, 2], "A3"), (["b", "=E9", 1, 2], "B3"), (["b", "x", 1, "=E9"], "D3")],
)
def test_an_unsaved_formula_is_refused_in_any_column_that_is_used(load, row, cell):
    book = workbook([["item", "team", "value", "cost"], ["a", "x", 3, 4], row])
    with pytest.raises(InputError, match=f"no saved value in cell {cell};"):
        load("t.xlsx", book, **FLAGS, one_per="team")


def test_an_unsaved_formula_elsewhere_is_passed_over(load):
    book = workbook([["item", "value", "twice"], ["a", 3, "=B2*2"], ["a", 4, "=B3*2"]])
    names = [each.name for each in load("t.xlsx", book, maximize="value").variables]
    assert names == ["a (row 2)", "a (row 3)"]


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_only_filled_rows_under_the_header_count(load, monkeypatch, name):
    def table(count):
        rows = [["Plans"], [], ["name", "value"], *[[f"p{n}", 1] for n in range(count)], ["", ""]]
        text = "\n\n".join(",".join(map(str, row)) for row in rows).replace("p0", '"p\nq"')
        return text if name == "t.csv" else workbook(rows)

    monkeypatch.setattr(limits, "MOST_VARIABLES", 5)
    assert len(load(name, table(5), maximize="value").variables) == 5
    monkeypatch.setattr(delimited, "_rows", not_reached)
    for count in 6, 200:
        with pytest.raises(InputError, match="limit of 5 rows"):
            load(name, table(count), maximize="value")


@pytest.mark.parametrize(
    ("limit", "most"), [("MOST_VARIABLES", 3), ("MOST_CONSTRAINTS", 2), ("MOST_NONZEROS", 7)]
)
def test_a_json_instance_is_counted_before_it_is_parsed(load, monkeypatch, limit, most):
    instance = {"profits": [[10, 0.5, 1e-7]], "weights": [[0, 101, -2], [3, 0.0, 4]]}
    text = json.dumps(instance | {"problem": "knapsack", "capacities": [5, 6], "names": ["f1"]})
    monkeypatch.setattr(limits, limit, most)
    assert len(load("t.json", text).constraints) == 2
    monkeypatch.setattr(limits, limit, most - 1)
    monkeypatch.setattr(reader, "loads", not_reached)
    with pytest.raises(InputError, match=f"limit of {most - 1} {limit[5:].lower()}"):
        load("t.json", text)


@pytest.mark.parametrize(("limit", "most"), [("MOST_VARIABLES", 2), ("MOST_CONSTRAINTS", 3)])
def test_a_toml_file_is_counted_before_it_is_parsed(load, monkeypatch, limit, most):
    text = """[variables]
        x = { min = 0, max = 3 }  # y = 1, z = 2
        y = "bool"
        [constraints]
        a = "max(x, y) <= 2"
        b = ["x >= 0", '''x
            >= y''',]
        [minimize]
        f = "x"
    """
    monkeypatch.setattr(limits, limit, most)
    assert len(load("t.toml", text).constraints) == 3
    monkeypatch.setattr(limits, limit, most - 1)
    monkeypatch.setattr(tomllib, "loads", not_reached)
    with pytest.raises(InputError, match=f"limit of {most - 1} {limit[5:].lower()}"):
        load("t.toml", text)


@pytest.mark.parametrize(
    "entry",
    [
        "[constraints]\nc = 'x for i in range(2000) for j in range(2000)'",
        "[constraints]\nc = ['x for i in range(3000000)', 'x for i in range(3000000)']",
        "[definitions]\nd = '[sum(x for j in range(2500)) for i in range(2500)]'",
        "y = { type = 'bool', for = 'i in range(2100000)' }",
    ],
)
def test_toml_loops_are_counted_before_they_are_run(load, monkeypatch, entry):
    monkeypatch.setattr(Interpreter, "passes", not_reached)
    with pytest.raises(InputError, match="the limit of"):
        load("t.toml", f"[variables]\nx = 'bool'\n{entry}\n[minimize]\nf = 'x'")
