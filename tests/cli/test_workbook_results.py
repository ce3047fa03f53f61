"""A workbook as the input of other commands, and outputs whose names promise what they are not."""

import io
import shlex
from decimal import Decimal

import openpyxl
import pytest

import paretosat as ps
from paretosat.formats.source import read_source
from paretosat.formats.spreadsheet import Spreadsheet
from paretosat.model import limits
from paretosat.result import Header, Point, Segment, Stats
from paretosat.results.attachment import result_text
from paretosat.results.workbook import workbook
from paretosat.results.writer import Ending
from tests.support.command import paretosat
from tests.support.paths import ROOT

# Each row is a plan, and the last is dominated.
STAFF = "name,skill,speed\nBo & <Al>,1,9\n=1+1 &lt;,5,2\nCy,1,1\n"
SOLVE = "solve staff.csv --maximize skill --maximize speed --require count==1 --backend sat"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("plans")
    (path / "staff.csv").write_text(STAFF)
    (path / "hint").write_text(run(path, f"{SOLVE} --output 'our plans.xlsx'").stderr)
    return path


def run(folder, command, code=0):
    done = paretosat(*shlex.split(command), cwd=folder)
    assert done.returncode == code, done.stderr
    return done


def test_one_solve_gives_a_workbook_and_a_report(folder):
    run(folder, (folder / "hint").read_text().partition("run: paretosat ")[2])
    assert "<html" in (folder / "our plans.html").read_text()
    path = folder / "our plans.xlsx"
    taken = {p.objectives: max(p.solution, key=p.solution.get) for p in ps.read_result(path)}
    assert taken == {(1, 9): "Bo & <Al>", (5, 2): "=1+1 &lt;"}
    assert ps.compare(path, path)[0].found == 2
    assert "verified" in run(folder, "verify staff.csv 'our plans.xlsx'").stdout


def test_a_stopped_run_with_segments_is_read_back_from_its_workbook(tmp_path):
    header = Header("hash", {}, ("a", "b"), ("min", "min"), "segments", "highs", tolerance=1e-6)
    segment = Segment((Point((0.0, 2.5), {}), Point((1.5, 1.0), {})), (False, True))
    ending = Ending("stopped", "time", 0, Stats(), candidates=(Point((3.0, 0.5), {}),), segments=1)
    (path := tmp_path / "plans.xlsx").write_bytes(workbook(header, (), None, [segment], ending)[0])
    result = ps.read_result(path)
    assert (result.status, result.segments) == ("stopped", (segment,))
    assert result.candidates == ending.candidates


def test_a_workbook_that_was_saved_again_is_refused_with_commands_that_work(folder):
    openpyxl.load_workbook(folder / "our plans.xlsx").save(folder / "my edits.xlsx")
    error = run(folder, "report 'my edits.xlsx' --output page.html", code=2).stderr
    run(folder, SOLVE + error.partition("paretosat solve with")[2].partition(",")[0])
    run(folder, error.partition("as in: paretosat ")[2])
    assert "<html" in (folder / "my edits.html").read_text()


def test_a_damaged_workbook_is_refused(folder, tmp_path):
    (path := tmp_path / "cut.xlsx").write_bytes((folder / "our plans.xlsx").read_bytes()[:-30])
    with pytest.raises(ps.InputError, match="it is damaged"):
        ps.read_result(path)


@pytest.mark.parametrize(("extension", "promise"), [("xlsx", "workbook"), ("HTML", "web page")])
@pytest.mark.parametrize("command", ["pick", "compare 'our plans.xlsx'"])
def test_a_text_table_under_another_name_is_written_with_a_warning(
    folder, command, extension, promise
):
    command += " 'our plans.xlsx'"
    warning = run(folder, f"{command} --output text.{extension}").stderr
    assert f"text.{extension} will hold a text table, not a {promise}" in warning
    plain = run(folder, command)
    assert (folder / f"text.{extension}").read_text() == plain.stdout
    assert "will hold" not in plain.stderr


def test_a_sheet_lines_up_its_decimals_and_has_room_for_its_texts():
    book = Spreadsheet()
    rows = [[1, Decimal("2.25"), "short"], [2, 3, "two\nlines"], [3, Decimal("0.5"), "word " * 999]]
    book.add("T", ["plan", "cost", "note"], rows)
    sheet = openpyxl.load_workbook(io.BytesIO(book.finish("T")))["T"]
    assert [cell.number_format for cell in sheet["B"][1:]] == ["0.00"] * 3
    assert [cell.alignment.horizontal for cell in sheet[1]] == ["right", "right", None]
    assert [sheet.row_dimensions[row].height for row in (2, 3, 4)] == [None, 2 * 15, 6 * 15]
    assert (sheet.print_title_rows, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("$1:$1", True)


def test_a_workbook_whose_result_is_too_large_is_not_called_damaged(monkeypatch):
    path = next((ROOT / "tests" / "released" / "workbooks").iterdir())
    source = read_source(path)
    monkeypatch.setattr(limits, "MOST_BYTES", 10)
    with pytest.raises(ps.InputError, match="MiB, unpacked"):
        result_text(source)
