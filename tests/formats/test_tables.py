import csv
import gzip
import io
import json
import random
import zipfile
from decimal import Decimal
from itertools import combinations

import openpyxl
import pytest

import paretosat as ps
from paretosat.errors import InputError
from paretosat.model import limits
from paretosat.model.fingerprint import fingerprint
from tests.support.command import paretosat
from tests.support.dominance import undominated
from tests.support.files import workbook
from tests.support.paths import EXAMPLES
from tests.support.samples import ROWS

EXAMPLE = EXAMPLES / "projects.csv"
CLEAN = "name,value,cost\nCafé,12.5,1250\nMill,-3,900\nQuay,7,20000.75\n"


@pytest.fixture
def load(tmp_path):
    def load(content, name="t.csv", **flags):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ps.load(path, **(flags or {"maximize": "value", "minimize": "cost"}))

    return load


def strict(content, old=b"", new=b""):
    """The workbook as Excel saves it under "Strict Open XML Spreadsheet"."""
    usual, iso = b"http://schemas.openxmlformats.org/%b/2006/", b"http://purl.oclc.org/ooxml/%b/"
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            xml = source.read(name).replace(b"<workbook ", b'<workbook conformance="strict" ')
            for family in b"spreadsheetml", b"officeDocument", b"drawingml":
                xml = xml.replace(usual % family, iso % family)
            target.writestr(name, xml.replace(old, new))
    return saved.getvalue()


def command(*words, stdin=""):
    done = paretosat("solve", *words, "--backend", "sat", input=stdin)
    assert done.returncode == 0, done.stderr
    return done.stdout


def weights(model):
    return list(model.objectives[0].expression.flattened()[1])


def test_the_example_gives_the_front_of_brute_force_in_the_order_of_the_flags():
    rows = list(csv.DictReader(EXAMPLE.read_text().splitlines()))

    def sums(taken):
        return tuple(sum(Decimal(r[key]) for r in taken) for key in ("risk", "value", "cost"))

    allowed = {
        sums(taken)
        for taken in combinations(rows, 3)
        if len({row["team"] for row in taken}) == 3 and sums(taken)[2] <= 290
    }
    front = undominated(allowed, [1, -1, 1])
    flags = ["--minimize", "risk", "--maximize=value", "--minimize", "cost", "--one-per", "team"]
    printed = command(EXAMPLE, *flags, "--require", "cost<=290.0", "--format", "jsonl")
    start, *points, end = [json.loads(line, parse_float=Decimal) for line in printed.splitlines()]
    assert start["query"]["table"] == {
        "minimize": ["risk", "cost"],
        "maximize": ["value"],
        "require": ["cost <= 290"],
        "one_per": ["team"],
    }
    assert end["status"] == "complete"
    assert sorted(tuple(point["objectives"]) for point in points) == sorted(front)
    for point in points:
        taken = [row for row in rows if point["solution"][row["project"]]]
        assert sums(taken) == tuple(point["objectives"])


@pytest.mark.parametrize(
    ("format", "shown"),
    [("csv", "value,'=SUM(A1),a\\x1b[2J,left"), ("table", "=SUM(A1), a\\x1b[2J\n")],
)
def test_labels_from_a_packed_pipe_stay_text(format, shown):
    table = gzip.compress(b"name;value\n=SUM(A1);1\na\x1b[2J;2\nleft;-1\n")
    assert shown in command("-", "--maximize", "value", "--format", format, stdin=table)


@pytest.mark.parametrize(
    ("requirement", "best"),
    [
        ("count <= 1", 5),
        ("COUNT = 2", 9),
        ("value < 9", 7),
        ("value != 11", 9),
        ("count > 3", None),
    ],
)
def test_each_relation_holds(load, requirement, best):
    model = load("name,value\na,2\nb,4\nc,5\n", maximize="value", require=requirement)
    assert [p.objectives[0] for p in ps.solve(model, backend="sat")] == ([best] if best else [])


SAVED = {
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "other code points": CLEAN.replace("é", "e\u0301").replace("7,", "\uff17,"),
    "gzip": gzip.compress(CLEAN.encode()),
    "declared": "sep=|\n" + CLEAN.replace(",", "|"),
    "german": "name;value;cost\nCafé;12,5;1.250 €\nMill;-3;900 €\nQuay;7;20.000,75 €\n",
    "french": "name;value;cost\nCafé;12,5 %;1\u202f250\nMill;\u22123 %;900\nQuay;7 %;20 000,75\n",
    "accounts": 'name,value,cost\nCafé,12.5,"$1,250" \nMill,(3),$900\nQuay,7, "$20,000.75"\n',
    "title": "Value, by site\n\n,,\n NAME , Value ,COST\n,,\n"
    + CLEAN.partition("\n")[2]
    + "\n,,\n",
    "last separator": "name,value,cost\nCafé,12.5,1250,\nMill,-3,900\nQuay,7,20000.75,\n",
    "remarks": 'name,value,cost,note\nCafé,12.5,1250,"a,\nb"\nMill,-3,900\nQuay,7,20000.75,\n',
    "workbook": workbook([["Read me"]], [["Sites"], [], *[[None, *row] for row in ROWS]]),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_is_the_same_model_however_it_was_saved(load, way):
    model = ps.Model()
    take = [model.bool(row[0]) for row in ROWS[1:]]
    model.maximize(ps.dot([row[1] for row in ROWS[1:]], take), "value")
    model.minimize(ps.dot([row[2] for row in ROWS[1:]], take), "cost")
    assert fingerprint(load(SAVED[way])) == fingerprint(model)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1251", ["Москва", "Новосибирск", "Казань"]),
        ("cp1250", ["Łódź", "Wrocław", "Białystok"]),
        ("cp932", ["東京タワー", "さくら公園", "大阪の工場"]),
    ],
)
def test_a_code_page_is_found_and_reported(load, caplog, page, names):
    model = load(("name,value,cost\n" + "".join(f"{n},1,2\n" for n in names)).encode(page))
    assert [variable.name for variable in model.variables] == names
    assert page in caplog.text


@pytest.mark.parametrize(
    ("table", "values"),
    [
        ('name,value\na,"1,250"\nb,2.5', [1250, 2.5]),
        ("name;value\na;1,250\nb;2,5", [1.25, 2.5]),
        ("name;value\na;1,250\nb;1,000,000", [1250, 10**6]),
        ("name;value;other\na;1.250;0,5\nb;3;1", [1250, 3]),
        ("name,value\na,1.250\nb,2.125", [1.25, 2.125]),
        ("value\n1,5\n2", [1.5, 2]),
        ("name,value\nTotal Recall,9\nb,1\nc,2", [9, 1, 2]),
        ("name,value\na,1\nb,2\nc,3", [1, 2, 3]),
        (workbook([["value"], [1.125], [0.1 + 0.7]]), [1.125, Decimal("0.8")]),
        (workbook([["value"], [0.125]], formats=[("A2", "0.0%")]), [12.5]),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_numbers_are_settled_by_the_rest_of_the_table(load, table, values):
    assert weights(load(table, maximize="value")) == values


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('a,"1,250",1\nb,900,2', 'row 2, column "value": "1,250" can be read two ways'),
        ("a,1.250,1\nb,900,2", "write 1250 or 1.25"),
        ('a,"1,5",1\nb,2.5,2', 'row 3, column "value": .* differ in their decimal mark'),
        ("a,1,250,1\nb,900,2", "row 2, column 4: the row has 4 cells"),
        ("a,1\nb,900,2", 'row 2, column "cost": the row has 2 cells'),
        ("a,1,2\n\nb,,2", 'row 4, column "value": the cell is empty'),
        ("a,1,n/a", 'row 2, column "cost": "n/a" is not a number'),
        ("a,1 2,3", '"1 2" is not a number'),
        ("a,5%,1\nb,0.1,2", '"0.1" is not in %'),
        ("a,$5,1\nb,€6,2", '"€6" is not in \\$'),
        ("a,1,2\nb,3,4\nTotal:,5,5", 'row 4, column "name": "Total:" looks like a totals row'),
        ("a,1,2\nb,3,4\nweb total,4,6\nc,9,9", "row 4, .* totals row"),
        ("a,1,2\nb,3,4\nc,1,1\nYhteensä,5,7", "row 5, .* totals row"),
        ("a,1,2\nb,3,4\nTotal in May,9,9", "row 4, .* totals row"),
        ("a,1,2\nb,3,4\nAverage,2,3", "row 4, .* totals row"),
        ("a,1,2\nb,3,4\n,4,6", 'row 4, column "name": the cell is empty'),
        ('"a,1,2\nb,3,4\n"c",5,6', "row 2: a quotation mark is not closed"),
        ('"a,1,2\nb,3,4\nc",5,6', "row 2, .* seems to hold other rows"),
        ("", "no rows are under the header"),
    ],
)
def test_what_is_unclear_is_refused_by_its_cell(load, rows, message):
    with pytest.raises(InputError, match=message):
        load("name,value,cost\n" + rows)


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        (CLEAN, {"maximize": "valeu"}, 'did you mean "value"'),
        (CLEAN, {"require": "cost <= 1"}, "needs --minimize"),
        (CLEAN, {"require": "cost =< 1"}, "write 'COLUMN <= VALUE'"),
        (CLEAN, {"maximize": "value", "require": "cost <= 1,250"}, "two ways"),
        ("n,v\na,5%", {"maximize": "v", "require": "v <= 0.3"}, "write 30% or 0.3%"),
        ("n;v;build\na;1.250;1.2", {"maximize": "v"}, "two ways"),
        ("n,v,note\na,1,250,\nb,2,", {"maximize": "v"}, "the row has 4 cells"),
        ("n,count\na,5", {"maximize": "count"}, "rename the column"),
        ("n,v,v\na,5,6", {"maximize": "v"}, "columns 2 and 3 share"),
        ("a,5\nn,v\nb,6", {"maximize": "v"}, "above the header"),
        ("g,v\nWeb,5\nweb,6", {"maximize": "v", "one_per": "g"}, "spell them alike"),
        ("g,v\nweb,5\nweb.,6", {"maximize": "v", "one_per": "g"}, "spell them alike"),
        ("g,n,v\nx,a,1\nx,b,2\nx,Total,3\ny,c,9", {"maximize": "v"}, "row 4, .* totals row"),
        (workbook(ROWS, ROWS), {}, "could both be the table"),
        (workbook([*ROWS, ["x", "=B2*2", 1]]), {}, 'row 5, column "value": the formula has no'),
        (workbook(ROWS)[:-30], {}, "cannot read it as an xlsx"),
        (gzip.compress(CLEAN.encode())[:-9], {}, "cannot unpack"),
        (CLEAN.encode() + b"\xe9,1,2", {}, "line 5: byte 0xe9"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_a_wrong_flag_or_file_is_refused_with_its_cause(load, table, flags, message):
    with pytest.raises(InputError, match=message):
        load(table, **flags)


def test_a_strict_workbook_keeps_its_texts_and_number_formats(load):
    link = "http://purl.oclc.org/ooxml/spreadsheetml/main"
    rows = [ROWS[0], ["Café", 0.125, 1250], [link, -0.03, 900]]
    content = workbook([["notes"]], rows, formats=[("B2", "0.0%"), ("B3", "0%")])
    model = load(strict(content), "t.xlsx")
    assert [variable.name for variable in model.variables] == ["Café", link]
    assert weights(model) == [12.5, -3]


@pytest.mark.parametrize(
    ("stored", "label"),
    [
        ("10:59:59.99999999999680", "11:00:00"),
        ("2031-05-01T10:59:59.9999997", "2031-05-01 11:00:00"),
        ("2031-05-01", "2031-05-01"),
    ],
)
def test_a_strict_workbook_gives_a_time_as_it_was_typed(load, stored, label):
    content = workbook([ROWS[0], [777, 1, 2], ROWS[2]])
    content = strict(content, b't="n"><v>777<', f't="d"><v>{stored}<'.encode())
    assert [variable.name for variable in load(content, "t.xlsx").variables] == [label, "Mill"]


def test_a_table_on_a_hidden_sheet_is_not_called_empty(load):
    book = openpyxl.load_workbook(io.BytesIO(workbook([], ROWS)))
    book.worksheets[1].sheet_state = "hidden"
    book.save(saved := io.BytesIO())
    with pytest.raises(InputError, match=r"no visible sheet holds a value.*hidden"):
        load(saved.getvalue(), "t.xlsx")


def test_flags_are_refused_for_other_formats(load):
    with pytest.raises(InputError, match="are for tables, and this is JSON"):
        load("{}", "t.json")


@pytest.mark.parametrize(
    ("table", "labels"),
    [
        ("kind,part,v\nx,a,1\nx,b,2", ["a", "b"]),
        ("name,v\na,1\nb,2\na,4", ["a (row 2)", "b", "a (row 4)"]),
        ("id,v\n007,1\n8,2", ["007", "8"]),
        ("w,v\n5,1\n6,2", ["row 2", "row 3"]),
    ],
)
def test_rows_are_named(load, table, labels):
    assert [variable.name for variable in load(table, maximize="v").variables] == labels


def test_the_size_limit_counts_what_is_unpacked(load, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 2**20)
    large = b"\n" * (2**20 + 1)
    with zipfile.ZipFile(packed := io.BytesIO(workbook(ROWS)), "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/more.xml", large)
    for content in (large, gzip.compress(large), packed.getvalue()):
        with pytest.raises(InputError, match="over the limit of 1 MiB"):
            load(content)


def test_any_damage_gives_a_model_or_a_clear_error(load, rounds=600):
    chance = random.Random(0)
    samples = [s if isinstance(s, bytes) else s.encode() for s in SAVED.values()]
    pieces = [bytes([b]) for b in b',;\t"\n\r.-()%$ e09\0\xff\x81'] + [b"", b"Total", b"9" * 200]
    read = 0
    for _ in range(rounds):
        data = bytearray(chance.choice(samples))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data[at : at + chance.randint(0, 2)] = chance.choice(pieces)
        try:
            read += len(load(bytes(data)).objectives) == 2
        except InputError as error:
            assert "t.csv" in str(error)
    assert 0 < read < rounds
