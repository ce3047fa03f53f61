import csv
import io
import re
from decimal import Decimal
from types import SimpleNamespace

import pytest
from rich.cells import cell_len

from paretosat import read_result
from paretosat.errors import InputError
from paretosat.formats.text import number_text
from paretosat.result import Header, Point, Result, Stats
from paretosat.results.csv_writer import CsvWriter
from paretosat.results.jsonl import JsonLinesWriter
from paretosat.results.table import TableWriter
from paretosat.results.writer import Ending

STATS = Stats(2, 3, 0.5, 0.25)
POINTS = (Point((3, -1), {"take": [1, 0, 1]}), Point((1, 2), {"take": [0, 0, 0]}))
CANDIDATE = Point((777, 888), {"take": [1, 1, 1]})


def header(names=("f1", "f2")):
    return Header(
        "sha256:0", {"bound": [Decimal("0.1")]}, names, ("max",) * len(names), "gia", "sat"
    )


def written(kind, points=POINTS, names=("f1", "f2"), candidates=()):
    take = SimpleNamespace(name="take", kind="bool", shape=(len(points[0].solution["take"]),))
    writer = kind(header(names), [take])
    status, reason = ("stopped", "time") if candidates else ("complete", None)
    rows = writer.start() + "".join(map(writer.point, points))
    return rows + writer.end(Ending(status, reason, len(points), STATS, candidates))


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "result.jsonl"
        path.write_text(text)
        return read_result(path)

    return read


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Decimal("0.30"), "0.3"),
        (Decimal("100.0"), "100"),
        (Decimal("1E+3"), "1000"),
        (Decimal("-1E-7"), "-0.0000001"),
        (Decimal("-0.0"), "0"),
        (Decimal("1." + "1" * 40), "1." + "1" * 40),
        (2**70, "1180591620717411303424"),
    ],
)
def test_numbers_are_written_in_full(number, text):
    assert number_text(number) == text


def test_a_result_survives_its_file_exactly(read):
    huge = Point((-(10**5000) - 1, Decimal("0." + "3" * 50)), {"take": [10**5000, 0, 1]})
    points = (*POINTS, huge)
    result = read(written(JsonLinesWriter, points, candidates=(CANDIDATE,)))
    assert result == Result(header(), points, "stopped", "time", STATS, (CANDIDATE,))


def test_a_file_cut_anywhere_keeps_its_whole_lines_and_is_never_complete(read):
    text = written(JsonLinesWriter)
    assert read(text).status == "complete"
    for length in range(text.index("\n"), len(text) - 1):
        result = read(text[:length])
        assert result.status == "stopped"
        assert result.points == POINTS[: text[: length + 1].count("\n") - 1]


def test_unknown_records_and_keys_are_ignored(read):
    text = written(JsonLinesWriter).replace('{"type"', '{"new": 1, "type"')
    result = read(text.replace("\n", '\n{"type": "later"}\n'))
    assert (result.points, result.status) == (POINTS, "complete")


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda lines: lines[:1] + lines[2:], "line 3, points: expected 1"),
        (lambda lines: lines[1:], 'line 1: expected the "start" record'),
        (lambda lines: lines + lines, 'line 5: a second "start" record'),
        (lambda lines: [*lines, lines[1]], "line 5: .* after the run has ended"),
        (lambda lines: [lines[0], lines[1][:20], *lines[2:]], "line 2: not a JSON record"),
        (lambda lines: [*lines[:3], lines[3] + ",", ""], "line 4: not a JSON record"),
        (lambda lines: [lines[0].replace('"format": 1', '"format": 3')], "expected 1 or 2.*later"),
    ],
)
def test_a_damaged_result_is_refused(read, edit, message):
    with pytest.raises(InputError, match=message):
        read("\n".join(edit(written(JsonLinesWriter).splitlines())))


def test_csv_has_a_row_for_each_point_and_none_for_a_candidate():
    assert written(CsvWriter, candidates=(CANDIDATE,)) == (
        "f1,f2,take[0],take[1],take[2]\n3,-1,1,0,1\n1,2,0,0,0\n"
    )


@pytest.mark.parametrize("name", ["=SUM(A1)", "+1", "-a", "@a", ' ="a",b'])
def test_a_name_like_a_formula_stays_text_in_csv(name):
    rows = csv.reader(io.StringIO(written(CsvWriter, names=(name, "f2"))))
    assert next(rows)[:2] == ["'" + name, "f2"]


@pytest.mark.parametrize("kind", [TableWriter, CsvWriter, JsonLinesWriter])
def test_control_characters_are_escaped(kind):
    text = written(kind, names=("a\x1b[2J\r\x07", "b\x9b\u202e\ud800"))
    assert text.replace("\n", "").isprintable()


def test_the_table_shows_the_items_taken_and_sets_candidates_apart():
    proven, rest = written(TableWriter, candidates=(CANDIDATE,)).split("1 candidate, not proven")
    rows = [line.split() for line in proven.strip().splitlines()[2:]]
    assert rows == [["1", "3", "-1", "take:", "0", "2"], ["2", "1", "2", "take:", "none"]]
    assert re.search(r"^ +\? +777 +888 +take: 0 1 2$", rest, re.MULTILINE)
    assert "stopped at the time limit: 2 points proven" in rest
    assert "gia on sat" in rest


@pytest.mark.parametrize("name", ["f", "a long name for an objective ", "価値" * 3, "価値" * 30])
@pytest.mark.parametrize("count", [2, 7, 10])
def test_the_table_fits_80_columns_and_loses_nothing(name, count):
    names = tuple(f"{name}{letter}" for letter in "abcdefghij"[:count])
    take = [index % 3 % 2 for index in range(500)]
    points = [Point(tuple(range(low, low + count)), {"take": take}) for low in (1000, 10**7)]
    text = written(TableWriter, points, names)
    assert max(map(cell_len, text.splitlines())) <= 80
    items = list(range(1, 500, 3))
    expected = [n for row, p in enumerate(points, 1) for n in (row, *p.objectives, *items)]
    assert [int(word) for word in re.findall(r"\d+", text.split("complete")[0])] == expected
    assert all("".join(name.split()) in "".join(text.split()) for name in names)
