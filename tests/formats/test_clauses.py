"""MCNF, WCNF and OPB. The small fronts are worked out by listing every assignment."""

import random
import re
from collections import Counter

import pytest

import paretosat as ps
from paretosat.model.fingerprint import fingerprint
from paretosat.model.numbered import with_unused_variables
from tests.support.answers import points
from tests.support.files import load
from tests.support.known import instance
from tests.support.samples import CLAUSE_FILES, OFFSET, OLD_WCNF, OPB


@pytest.mark.parametrize(("extension", "text", "front"), CLAUSE_FILES)
def test_a_file_gives_its_front_by_extension_or_by_content(tmp_path, extension, text, front):
    for name, saved in (extension, text), ("txt", "\ufeff" + text.replace("\n", " \r\n\r\n")):
        assert points(ps.solve(load(tmp_path, name, saved), backend="sat").result()) == front


def test_a_declared_variable_that_nothing_mentions_is_in_the_solution(tmp_path):
    for extension, text in ("wcnf", OLD_WCNF), ("opb", OPB.replace("= 2", "= 3")):
        assert [v.name for v in load(tmp_path, extension, text).variables] == ["x1", "x2", "x3"]


@pytest.mark.parametrize(
    ("extension", "text", "message"),
    [
        ("mcnf", "h 1 2\no1 1 1 0", "line 1: the clause does not end in 0"),
        ("mcnf", "h 1 0\no1 1 1", "line 2: the clause does not end in 0"),
        ("mcnf", "o1 1 1 0 2 0", "line 1: the clause goes on after its 0"),
        ("mcnf", "\no1 1,5 1 0", 'line 2: a weight must be a number, not "1,5"'),
        ("mcnf", "o1 1 1_0 0", 'line 1: a literal must be an integer, not "1_0"'),
        ("mcnf", "o0 1 1 0", 'o1 to o999, not "o0"'),
        ("mcnf", "o1 1 1000000000 0", "line 1: variable 1000000000 is past the limit"),
        ("mcnf", "h 1 0", "it has no objective"),
        ("mcnf", "c written by RustSAT\nc ( 1 1 ) soft clauses\no1 1 1 0", "declares 2 soft"),
        ("wcnf", "c written by RustSAT\nc 1 hard clauses\n1 1 0", "line 2: it declares 1 hard"),
        ("wcnf", "p wcnf 1 2 5\n1 1 0", "line 1: the p line declares 2 clauses"),
        ("wcnf", "p wcnf 1 1 5\n1 2 0", "line 2: variable 2 is past the 1"),
        ("wcnf", "p cnf 1 1\n1 0", "line 1: write the p line as"),
        ("wcnf", "1 1 0\np wcnf 1 1", "line 2: the p line must come once"),
        ("opb", "min: 1 x1;\n1 x1 >= 1", 'line 2: the last statement does not end in ";"'),
        ("opb", "min: 1 x1;\n1 x1 >= 1\n1 x2 >= 1;", 'line 2: one number and ";" must follow'),
        ("opb", "min: 1 x1\n1 x1 >= 1;", 'line 2: expected a number or a variable, not ">="'),
        ("opb", "min: x1;\nnote\n+1 x1 >= 1;", 'line 2: "note" has no coefficient'),
        ("opb", "min: x1 -;", 'line 1: no term follows "-"'),
        ("opb", "min: x1; * note\n1 x1 >= 1;", 'line 1: expected a number or a variable, not "*"'),
        ("mcnf", "o1 1e9999 1 0", "line 1: a weight must be a number"),
        ("opb", "min: 1 x1;\n1 x1 2 >= 1;", "line 2: the coefficient 2 has no variable"),
        ("opb", "soft: 3;\n[2] 1 x1 >= 1;", "line 1: soft constraints (WBO) are not supported"),
        ("opb", "* #variable= 1 #constraint= 1\nmin: 1 x1;", "line 1: it declares 1 constraints"),
        ("opb", "1 x1 >= 1;", "it has no objective"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, extension, text, message):
    with pytest.raises(ps.InputError, match=re.escape(message)):
        load(tmp_path, extension, text)


def test_a_damaged_file_gives_a_model_or_a_clear_error(tmp_path):
    draw = random.Random(0)
    pieces = [*"0-;~\n hpx\x1b\u0663", "", "o1", "min:", ">=", "9" * 5000]
    for _ in range(600):
        extension, text, _ = draw.choice(CLAUSE_FILES)
        for _ in range(draw.randint(1, 3)):
            place = draw.randrange(len(text) + 1)
            text = text[:place] + draw.choice(pieces) + text[place + draw.randrange(3) :]
        try:
            assert load(tmp_path, extension, text).objectives
        except ps.InputError as error:
            assert "model." in str(error)
            assert str(error).isprintable()


@pytest.mark.parametrize(
    "name", ["core-boost", "four", "medium", "medium-weighted", "paper-example", "set-cover-3"]
)
def test_every_solution_is_counted_as_published(name):
    path, _ = instance(f"scuttle/{name}.mcnf")
    published = {
        tuple(map(int, point.split(","))): int(count)
        for point, count in re.findall(r"nd \((.*)\), (\d+)", path.read_text())
    }
    run = ps.solve(ps.load(path), all_solutions=True, backend="sat")
    assert Counter(point.objectives for point in run) == published


@pytest.mark.parametrize(
    ("extension", "text"),
    [("mcnf", "o1 {} -1 0"), ("wcnf", "{} -1 0"), ("opb", "min: {} x1;")],
)
def test_float_noise_is_removed_with_one_warning(tmp_path, caplog, extension, text):
    meant = fingerprint(load(tmp_path, extension, text.format("0.3")))
    assert fingerprint(load(tmp_path, extension, text.format(0.1 + 0.2))) == meant
    assert caplog.text.count("float noise") == 1


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("mcnf", "h 2 9 0\no1 1 -2 0"),
        ("wcnf", "p wcnf 9 2 5\n5 2 9 0\n1 -2 0"),
        ("opb", "* #variable= 9 #constraint= 1\nmin: 1 x2;\n1 x2 1 x9 >= 1;"),
    ],
)
def test_many_unused_variables_are_left_out(tmp_path, caplog, monkeypatch, extension, text):
    result = ps.solve(load(tmp_path, extension, text.replace("9", "1999999"))).result()
    assert result.points == (ps.Point((0,), {"x2": 0, "x1999999": 1}),)
    assert "1,999,997 of the variables" in caplog.text
    monkeypatch.setattr("paretosat.model.numbered._MOST_UNUSED", 7)
    whole = load(tmp_path, extension, text)
    monkeypatch.setattr("paretosat.model.numbered._MOST_UNUSED", 6)
    sparse = load(tmp_path, extension, text)
    assert (len(whole.variables), len(sparse.variables)) == (9, 2)
    assert fingerprint(with_unused_variables(sparse)) == fingerprint(whole)


def test_what_was_assumed_of_a_file_from_rustsat_is_said(tmp_path, caplog):
    load(tmp_path, "opb", f"* #variable = 1 #constraint= 1\nmin: 1 x1;\n{OFFSET}-4")
    assert "offsets in its comments (-4)" in caplog.text
    assert "may have been cut short" in caplog.text


def test_a_result_that_holds_the_unused_variables_resumes_and_verifies(tmp_path, monkeypatch):
    text, path = "h 1 9 0\no1 1 -1 0\no2 1 -9 0\n", tmp_path / "run.jsonl"
    ps.solve(load(tmp_path, "mcnf", text), max_points=1, output=path).result()
    monkeypatch.setattr("paretosat.model.numbered._MOST_UNUSED", 0)
    sparse = load(tmp_path, "mcnf", text)
    assert points(ps.solve(sparse, output=path, resume=True)) == [(0, 1), (1, 0)]
    assert ps.verify(sparse, path).status == "verified"
    ps.report(path, tmp_path / "report.html", model=sparse)
