"""Quotas, means, data frames, filtering, and objectives added to a linear program."""

import io
import json
import random
import sys
from decimal import Decimal
from itertools import compress, product

import pandas as pd
import pytest

import paretosat as ps
from paretosat.cli.filter import filter_rows
from paretosat.formats.sheets.filtering import filter_file
from paretosat.model.model import origin
from tests.support.dominance import undominated

CREW = [
    ("Ann", "pilot", "red", 6, 5),
    ("Bo", "pilot", "blue", 4, 2),
    ("Cy", "paid per day", "red", 1, 1),
    ("Di", "medic", "blue", 3, 4),
    ("Ed", "medic", "blue", 2, 2),
]
TITLES = ["name", "role", "team", "pay", "skill"]
ASKED = {"minimize": "pay", "maximize": "skill"}
BOTH = [("minimize", "a"), ("maximize", "b")]


@pytest.fixture
def saved(tmp_path):
    def save(text, name="t.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return str(tmp_path / name)

    return save


@pytest.fixture
def crew(saved):
    return saved("".join(",".join(map(str, row)) + "\n" for row in [TITLES, *CREW]))


def front(model, **options):
    return sorted(point.objectives for point in ps.solve(model, backend="sat", **options))


def best(pairs):
    """Less of the first and more of the second is better."""
    return undominated(pairs, [1, -1])


def teams(rows):
    return [[row for row in rows if row[2] == team] for team in ("red", "blue")]


def skilled(rows):
    return bool(rows) and sum(row[4] for row in rows) >= 3 * len(rows)


QUOTAS = {
    "count == 1 where role = Pilot": lambda rows: [r[1] for r in rows].count("pilot") == 1,
    "count < 2 where role != pilot": lambda rows: sum(r[1] != "pilot" for r in rows) < 2,
    "count = 1 where role = paid per day": lambda rows: CREW[2] in rows,
    "pay <= 6 per team": lambda rows: all(sum(r[3] for r in t) <= 6 for t in teams(rows)),
    "mean skill >= 3": skilled,
    "mean skill >= 3 per team": lambda rows: all(map(skilled, teams(rows))),
    "count >= 1 where role = medic per team": lambda rows: False,
    "count <= 1 per team where role = medic": lambda rows: not {*CREW[3:]} <= {*rows},
}


@pytest.mark.parametrize("quota", QUOTAS)
def test_a_quota_gives_the_brute_force_front_and_is_reloaded(crew, tmp_path, quota):
    plans = (list(compress(CREW, taken)) for taken in product((0, 1), repeat=len(CREW)))
    pairs = {(sum(r[3] for r in p), sum(r[4] for r in p)) for p in plans if QUOTAS[quota](p)}
    result = tmp_path / "result.jsonl"
    assert front(ps.load(crew, **ASKED, require=quota), output=result) == sorted(best(pairs))
    assert ps.verify(crew, result)


def test_a_whole_column_name_comes_first(saved):
    path = saved("name,mean x,x,cost per day\na,5,1,1\nb,1,5,2\n")
    model = ps.load(path, maximize="x", require=["mean x >= 6", "cost per day <= 3"])
    assert front(model) == [(6,)]


@pytest.mark.parametrize(
    ("quota", "message"),
    [
        ("count == 1 where role = pilots", 'no row has "pilots"; did you mean "pilot"'),
        ("count == 1 where rol = pilot", 'no column is named "rol"'),
        ("count == 1 where pay > 3", "where COLUMN = TEXT"),
        ("count == 1 per", "per COLUMN"),
        ("mean skil >= 1", 'no column is named "skil"'),
    ],
)
def test_a_bad_quota_is_explained(crew, quota, message):
    with pytest.raises(ps.InputError, match=message):
        ps.load(crew, **ASKED, require=quota)


def test_totals_and_rows(crew):
    model = ps.load(crew, **ASKED, require=["pay <= 6 per team", "mean skill > 1"])
    solution = {"Ann": 0, "Bo": 1, "Cy": 1, "Di": 0, "Ed": 0}
    totals = {name: total(solution) for name, total in origin(model).totals.items()}
    assert totals == {"pay per team: red": 1, "pay per team: blue": 4, "mean skill": 1.5}
    assert origin(model).limits["mean skill"] == "> 1"
    assert origin(model.copy()).rows()[1]["Bo"] == list(CREW[1])


def test_solve_points_to_filter_only_if_no_rows_is_best(crew, caplog):
    ps.load(crew, minimize=["pay", "skill"], require="count >= 1")
    assert not caplog.text
    ps.load(crew, minimize=["pay", "skill"])
    assert "paretosat filter" in caplog.text


def test_a_frame_loads_as_its_file_does(crew):
    frame = pd.DataFrame(CREW, columns=TITLES)
    for table in frame, frame.set_index("name"), frame.set_index("name").rename_axis(None):
        model = ps.load(table, **ASKED, one_per="team")
        assert [each.name for each in model.variables] == [row[0] for row in CREW]
        assert front(model) == front(ps.load(crew, **ASKED, one_per="team"))


@pytest.mark.parametrize("read", [ps.load, ps.undominated])
@pytest.mark.parametrize("kind", ["float64", "Int64", "object"])
def test_a_missing_value_is_refused_by_place(read, kind):
    frame = pd.DataFrame({"a": [1, None]}, index=["p", "q"], dtype=kind)
    with pytest.raises(ps.InputError, match='index "q", column "a"'):
        read(frame, minimize="a")


@pytest.mark.parametrize(
    "style",
    [
        str,
        "{:.2f}".format,
        "${:,.2f}".format,
        lambda n: f"{n:,.1f} €".translate(str.maketrans(",.", ".,")),
        lambda n: f"({-n})" if n < 0 else str(n),
        lambda n: str(10**20 + n),
    ],
)
def test_filter_agrees_with_brute_force(saved, style):
    draw = random.Random(1)
    rows = [(draw.randint(-4, 4) * 499, draw.randint(-4, 4), draw.choice("xy")) for _ in range(60)]
    path = saved("a;b;g\n" + "".join(f"{style(a)};{style(b)};{g}\n" for a, b, g in rows))
    frame = pd.DataFrame(rows, columns=list("abg"))
    for per in [], ["g"]:
        expected = [
            number
            for number, row in enumerate(rows)
            if row[:2] in best([other[:2] for other in rows if not per or other[2] == row[2]])
        ]
        assert [row.number - 2 for row in filter_file(path, BOTH, per).kept] == expected
        for table in frame, frame.astype({"a": float}), frame.assign(a=frame.a.map(style)):
            assert (
                list(ps.undominated(table, minimize="a", maximize="b", per=per).index) == expected
            )


def test_filter_removes_noise_and_keeps_real_differences(saved):
    values = [0.1 + 0.2, 0.3, 0.3000000000001]
    path = saved("a,b\n" + "".join(f"{value},1\n" for value in values))
    assert [row.number for row in filter_file(path, BOTH, []).kept] == [2, 3]
    assert list(ps.undominated(pd.DataFrame({"a": values}), minimize="a").index) == [0, 1]
    frame = pd.DataFrame({"a": [2**63 - 2, 2**63 - 1, -(2**63)], "b": [0.5, 0.5, 0.5]})
    assert list(ps.undominated(frame, maximize=["a", "b"]).index) == [1]


@pytest.mark.parametrize(
    ("row", "message"),
    [("q,n/a,1", 'row 3, column "a"'), ("q,1,", 'row 3, column "b"'), ("Total,9,9", "totals row")],
)
def test_filter_refuses_bad_cells(saved, row, message):
    with pytest.raises(ps.InputError, match=message):
        filter_file(saved(f"n,a,b\np,1,2\n{row}\n"), BOTH, [])


def test_filter_writes_text_as_text_and_spares_its_input(saved, tmp_path):
    text = "n,a,zip,\n=1+1\x1b[2J,-1.5,007,\nq,2,1,\n"
    path = saved(text)
    for name in "o.csv", "o.jsonl", "o.txt":
        filter_rows(path, minimize=["a"], output=str(tmp_path / name))
    assert (tmp_path / "o.csv").read_text() == "n,a,zip\n'=1+1\x1b[2J,-1.5,007\n"
    record = json.loads((tmp_path / "o.jsonl").read_text(), parse_float=Decimal)
    assert record == {"n": "=1+1\x1b[2J", "a": Decimal("-1.5"), "zip": "007"}
    assert "\x1b" not in (tmp_path / "o.txt").read_text()
    with pytest.raises(ps.InputError, match="also an input"):
        filter_rows(path, minimize=["a"], output=path)
    assert (tmp_path / "t.csv").read_text() == text


LP = "max\n gain: 3 x\nst\n load: 2 x + 1 <= 5\ngeneral\n x\nend\n"
MPS = (
    "NAME\nOBJSENSE\n MAX\nROWS\n N gain\n L load\nCOLUMNS\n x gain 3 load 2\n"
    "RHS\n r load 4\nBOUNDS\n UI b x 9\nENDATA\n"
)


@pytest.mark.parametrize(("text", "constant"), [(LP, 1), (MPS, 0)])
def test_a_row_or_a_variable_is_a_further_objective(saved, tmp_path, monkeypatch, text, constant):
    path, result = saved(text, "program"), tmp_path / "result.jsonl"
    expected = [(3 * x, 2 * x + constant) for x in range(3)]
    assert front(ps.load(path, minimize="load"), output=result) == expected
    assert ps.verify(path, result)
    assert ps.solve(ps.load(path, minimize="load"), output=result, resume=True).result().points
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert front(ps.load("-", minimize="x")) == [(0, 0), (3, 1), (6, 2)]
    with pytest.raises(ps.InputError, match='did you mean "load"'):
        ps.load(path, minimize="lod")


@pytest.mark.parametrize("kind", ["int64", "uint8", "float32", "float64", "Float64"])
def test_a_long_frame_loses_no_undominated_row(kind):
    draw = random.Random(2)
    rows = [(draw.randint(0, 12), draw.randint(0, 12)) for _ in range(3000)]
    rows = [(a, b) for a, b in rows if b - a < 8]
    wanted = best(set(rows))
    frame = pd.DataFrame(rows, columns=["a", "b"], dtype=kind)
    kept = ps.undominated(frame, minimize="a", maximize="b")
    assert list(kept.index) == [number for number, row in enumerate(rows) if row in wanted]
