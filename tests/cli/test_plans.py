"""The workbook of plans, the totals, and the sorted table in a terminal."""

import io
import json
from decimal import Decimal

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import paretosat as ps
from paretosat.cli import stream, terminal
from paretosat.cli.output import Output
from paretosat.cli.workbook import write_workbook
from paretosat.formats import spreadsheet
from paretosat.result import Conflict, Header, Point, Segment, Stats
from paretosat.results.table import TableWriter
from paretosat.results.workbook import workbook
from paretosat.results.writer import Ending
from paretosat.run.discrete import DiscreteSearch
from tests.support.command import paretosat

# The budget allows one row, and the last is dominated.
STAFF = "name,cost,skill,speed,code\nBo,7,1,9,12\n=1+1,6.5,5,2,007\nCy,8,1,1,x\n"
ASKED = {"maximize": ["skill", "speed"], "require": "cost <= 10"}
HEADER = Header("hash", {}, ("a", "b"), ("min", "max"), "box", "sat")
COMPLETE = Ending("complete", None, 2, Stats())


@pytest.fixture
def staff(tmp_path):
    (path := tmp_path / "staff.csv").write_text(STAFF)
    return path


def sheets(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert all(cell.data_type in "sn" for sheet in book for row in sheet for cell in row)
    assert all(sheet.freeze_panes == "B2" for sheet in book)
    return {sheet.title: list(sheet.values) for sheet in book}


def test_a_table_becomes_a_workbook_of_plans(staff):
    (path := staff.with_name("plans.xlsx")).write_text("older")
    flags = ["--maximize", "skill", "--maximize", "speed", "--require", "cost <= 10"]
    done = paretosat("solve", staff, *flags, "--backend", "sat", "--output", path)
    assert (done.returncode, "paretosat report" in done.stderr) == (0, True)
    book = sheets(path.read_bytes())
    assert book["Plans"] == [
        ("plan", "skill (max)", "speed (max)", "cost", "limit on cost", "chosen rows"),
        (1, 5, 2, 6.5, "<= 10", "=1+1"),
        (2, 1, 9, 7, "<= 10", "Bo"),
    ]
    assert book["Chosen rows"][1:] == [(1, "=1+1", 6.5, 5, 2, "007"), (2, "Bo", 7, 1, 9, 12)]
    stated = {("file", "staff.csv"), ("maximise", "speed"), ("require", "cost <= 10")}
    assert stated | {("result", "complete: the front has 2 points")} <= set(book["Question"])
    assert sorted(point.objectives for point in ps.read_result(path)) == [(1, 9), (5, 2)]


def test_totals_are_saved_and_shown_under_their_limits(staff):
    model, path = ps.load(staff, **ASKED), staff.with_name("plans.jsonl")
    ps.solve(model, backend="sat", output=path).result()
    result = ps.read_result(path)
    assert (result.header.source, result.header.limits) == ("staff.csv", {"cost": "<= 10"})
    assert sorted(point.totals["cost"] for point in result) == [Decimal("6.5"), 7]
    lines = TableWriter(result.header, model.variables).rows(result.points).splitlines()
    assert lines[0].split() == ["max", "max", "<=", "10"]
    assert ["1", "9", "7", "Bo"] in [line.split()[1:] for line in lines]
    assert "limits" not in json.loads(path.read_text().splitlines()[0])["query"]


def test_totals_with_no_room_for_columns_go_below_their_row(staff):
    model = ps.load(staff, maximize="skill", require=["cost <= 10", "count <= 1 per code"])
    result = ps.solve(model, backend="sat").result()
    _, heading, _, *below = (
        TableWriter(result.header, model.variables).rows(result.points).split("\n")
    )
    assert heading.split() == ["#", "skill", "cost", "solution"]
    assert "code: 007: 1 (<= 1)" in " ".join(" ".join(below).split())


def test_a_failed_run_keeps_the_older_file_and_its_own_points(staff, monkeypatch):
    def one_then_fail(search, points=DiscreteSearch.points):
        yield next(points(search))
        raise ps.SolverError("it broke")

    monkeypatch.setattr(DiscreteSearch, "points", one_then_fail)
    monkeypatch.setattr(stream, "stop_on_signals", lambda run: None)
    (path := staff.with_name("plans.xlsx")).write_text("older")
    model = ps.load(staff, **ASKED)
    with pytest.raises(ps.SolverError), Output(str(path)) as output:
        write_workbook(ps.solve(model, backend="sat"), model, output, str(path))
    assert path.read_text() == "older"
    assert len(sheets(path.with_name("plans-partial-1.xlsx").read_bytes())["Plans"]) == 2


def test_segments_and_candidates_are_marked():
    segment = Segment((Point((1.0, 2.0), {}), Point((3.0, 0.1 + 4.2), {})), (False, True))
    ending = Ending("stopped", "time", 1, Stats(), [Point((9, 9), {})], gap=0.25, segments=1)
    book = sheets(workbook(HEADER, (), None, [Point((4, 5), {}), segment], ending)[0])
    assert book["Plans"][1:] == [(1, "from", 1, 2), (1, "to (open)", 3, 0.1 + 4.2), (2, None, 4, 5)]
    assert book["Candidates"] == [("unproven candidate", "a (min)", "b (max)"), (3, 9, 9)]
    assert any("25%" in text for _, text in book["Question"])


def test_the_whole_conflict_is_stated():
    names = tuple(f"rule {number}" for number in range(40))
    ending = Ending("infeasible", None, 0, Stats(), conflict=Conflict(names, (), True))
    question = sheets(workbook(HEADER, (), None, [], ending)[0])["Question"]
    assert {("result", f"constraint {name}") for name in names} <= set(question)


def test_no_value_is_changed_silently():
    texts = ["=A1", "#N/A", "+1", "a\x00\x1b\r\nb", "_x0041_", " a ", "\uffff"]
    numbers, long = [10**15 - 1, 10**20, Decimal("9.3")], "\U0001f600" * 20_000
    unheld = [10**15 + 1, Decimal("0.1234567890123456"), 10**400]
    book = spreadsheet.Spreadsheet()
    book.add("T", ["value"], [[value] for value in (*texts, *numbers, *unheld, long)])
    read = sheets(book.finish("T"))
    *values, cut = [unescape(v) if isinstance(v, str) else v for (v,) in read["T"][1:]]
    assert values == [*texts, 10**15 - 1, 10**20, 9.3, *map(str, unheld)]
    assert "Long texts" in cut
    assert "".join(piece for _, piece in read["Long texts"][1:]) == long
    assert len(book.notes) == 2


def test_a_table_too_large_for_a_sheet_goes_on_in_others(monkeypatch):
    monkeypatch.setattr(spreadsheet, "MOST_ROWS", 3)
    monkeypatch.setattr(spreadsheet, "MOST_COLUMNS", 3)
    book = spreadsheet.Spreadsheet()
    book.add("T", "kabc", [[row, row + 1, row + 2, row + 3] for row in (10, 20, 30)])
    assert sheets(book.finish("T")) == {
        "T": [("k", "a", "b"), (10, 11, 12), (20, 21, 22)],
        "T 2": [("k", "c"), (10, 13), (20, 23)],
        "T 3": [("k", "a", "b"), (30, 31, 32)],
        "T 4": [("k", "c"), (30, 33)],
    }
    assert '"T 4"' in book.notes[0]


@pytest.mark.parametrize("seconds", [0, 5])
def test_a_terminal_ends_sorted_and_shows_a_long_run_as_it_goes(seconds, monkeypatch):
    writer = terminal.TerminalWriter(HEADER, ())
    monkeypatch.setattr(terminal, "monotonic", lambda: 0)
    assert writer.point(Point((1000, 7), {})) + writer.point(Point((2, 3), {})) == ""
    monkeypatch.setattr(terminal, "monotonic", lambda: seconds)
    assert ("1000" in writer.held_back()) == bool(seconds)
    rows = [line.split() for line in writer.end(COMPLETE).splitlines()]
    assert rows[rows.index(["1", "2", "3"]) + 1] == ["2", "1000", "7"]
    assert writer.held_back(all_of_it=True) == ""


def test_filter_writes_a_workbook_with_numbers_as_numbers_and_text_as_text(tmp_path):
    table, book = tmp_path / "trees.csv", tmp_path / "best.xlsx"
    table.write_text("name,cost,noise\n=1+1,1,2.5\noak,2,3\n007,3,1\n")
    arguments = ["filter", table, "--minimize", "cost", "--minimize", "noise", "--output", book]
    assert paretosat(*arguments).returncode == 0
    sheet = openpyxl.load_workbook(book).active
    assert list(sheet.values) == [("name", "cost", "noise"), ("=1+1", 1, 2.5), ("007", 3, 1)]
    assert sheet["A2"].data_type == "s"
