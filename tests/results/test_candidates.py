"""A stopped run's candidates in each format, and what is said of them."""

import io
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from openpyxl import load_workbook

import paretosat as ps
from paretosat.cli.terminal import TerminalWriter
from paretosat.formats.exact_json import dumps, loads
from paretosat.formats.reals import marked_text
from paretosat.model.model import Declaration
from paretosat.results.csv_writer import CsvWriter
from paretosat.results.quality import amounts_text
from paretosat.results.spread import spread
from paretosat.results.table import TableWriter
from paretosat.results.workbook import workbook
from paretosat.results.writer import summary
from tests.support.results import ending_of, saved, stopped

GAP = {"candidate_gap": 0.0412, "candidate_margins": (1200, Decimal("2.9991"))}


def said(result):
    return summary(result.header, ending_of(result), found=result.points).splitlines()[:-1]


def large(plans, size):
    """Plan `at` costs `at`, and sets every seventh variable."""
    variables = [Declaration(f"x{at}", "bool", (), 0, 1) for at in range(size)]
    candidates = tuple(
        ps.Point((at, at), {v.name: int((k + at) % 7 == 0) for k, v in enumerate(variables)})
        for at in range(plans)
    )
    return replace(stopped([], [], **GAP), candidates=candidates), variables


def test_the_summary_gives_both_gaps_in_the_objectives_units():
    assert said(stopped([(0, 0), (8000, 30)], [(5, 5)], gap=0.25, **GAP)) == [
        "stopped at the time limit: 2 points proven, and more may exist",
        "none beats these by more than 25% of each objective's range",
        "that is 2,000 in cost and 7.5 in value",
        "also found 1 candidate: checked on the model, but not proven",
        "no plan beats these by more than 1,200 in cost and 3 in value",
        "so every solution is matched by one of them, to within 4.2% of each range",
    ]


def test_a_gap_past_one_is_called_loose_and_a_missing_one_is_not_made_up():
    loose = said(stopped([], [(5, 5)], candidate_gap=4e7, candidate_margins=(4 * 10**7, 1)))
    assert "40,000,000 in cost" in loose[-2]
    assert "loose" in loose[-1]
    assert "%" not in "".join(loose)
    assert "no limit is stated" in said(stopped([], [(5, 5)]))[-1]


@pytest.mark.parametrize(
    ("margin", "text"),
    [(0, "0"), (1234.01, "1,235"), (0.012301, "0.0124"), (10**30 + 1, "1.01e+30"), (0.1, "0.1")],
)
def test_an_amount_is_rounded_up(margin, text):
    header = stopped([], [], ["min"], names=["a\x1b"]).header
    assert amounts_text(header, [margin]) == f"{text} in a\\x1b"


@pytest.mark.parametrize(
    ("query", "bound", "score", "limit"),
    [
        ({"weights": [2, Decimal("0.5")]}, ((4, -1), 31), "18 in 2 * cost - 0.5 * value", "15.5"),
        ({"weights": [1, 0]}, ((3, 0), 29), "10 in cost", "less than 9.6666666"),
        ({"order": ["value", "cost"]}, ((0, -3), -14), "4 in value", "more than 4.6666667"),
        ({"weights": [1, 3]}, ((0.1, -0.3), -0.5), "-2 in cost - 3 * value", "less than -5"),
        ({"weights": [1, 1]}, ((2, -1), 0), "6 in cost - value", "another plan may be"),
        ({"weights": [1, 1]}, ((1, -1), 5, (3, None)), "6 in cost - value", "another plan may be"),
    ],
)
def test_a_stopped_search_for_the_best_gives_its_score_and_bound(query, bound, score, limit):
    lines = said(stopped([], [(10, 4)], query=query, bounds=(ps.Bound(*bound),)))
    assert lines[0].endswith("not proven best")
    assert lines[1] == f"the best plan found scores {score}"
    assert lines[2].endswith(limit)


def test_csv_has_candidates_after_the_points_only_on_request():
    result = stopped([(5, 5)], [(9, 9), (1, 1)], names=["cost", "proven"])
    variables = [Declaration("plan", "integer", (), 0, 9)]
    writer = CsvWriter(result.header, variables, candidates=True)
    text = writer.start() + writer.point(result.points[0]) + writer.end(ending_of(result))
    assert text.split() == ["cost,proven,plan,front.proven", "5,5,p0,1", "1,1,c1,0", "9,9,c0,0"]


def test_a_spread_has_the_ends_and_the_middle():
    plans = [ps.Point((at * 10**400, Decimal(at) / 8), {}) for at in range(101)]
    assert spread(stopped([], []).header, plans, 5) == [0, 25, 50, 75, 100]


@pytest.mark.parametrize(("kind", "plans"), [(TerminalWriter, 30), (TableWriter, 300)])
def test_many_large_candidates_fit_on_a_screen_unless_all_are_asked_for(kind, plans):
    result, variables = large(plans, 200)
    lines = kind(result.header, variables).end(ending_of(result)).splitlines()
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80
    assert any("--candidates" in line for line in lines)
    whole = kind(result.header, variables, candidates=True).end(ending_of(result))
    assert whole.count("?") == plans
    assert whole.count("yes") == sum(sum(each.solution.values()) for each in result.candidates)


def test_a_workbook_keeps_every_candidate_but_details_only_a_spread(tmp_path):
    result, variables = large(300, 140)
    result = replace(result, bounds=(ps.Bound((1, -1), -3),))
    data, (note,) = workbook(result.header, variables, None, [], ending_of(result))
    (path := tmp_path / "plans.xlsx").write_bytes(data)
    assert ps.read_result(path) == result
    book = load_workbook(io.BytesIO(data))
    assert book["Candidates"].max_row == 301
    assert "50 of the 300" in note
    rows = list(book["Candidate solutions"].values)[1:]
    assert len(rows) == 50 * 20
    assert all(result.candidates[plan - 1].solution[name] == value for plan, name, value in rows)


@pytest.mark.parametrize(
    "values",
    [
        [0, 1, -7],
        [1, True, None],
        [1, Decimal("1.50"), "%s\n"],
        [0, 0.0, -0.0, 0.5, Decimal("0.5")],
        [1, 10**5000],
        [1, [2.0, 3]],
    ],
    ids=["integers", "truths", "exact", "floats", "long", "lists"],
)
@pytest.mark.parametrize("floats", [None, marked_text])
def test_a_large_solution_is_written_as_its_entries_are(values, floats):
    solution = {f'%d "é{at}': value for at, value in enumerate(values * 20)}
    texts = [dumps(value, floats) for value in solution.values()]
    members = [f"{json.dumps(name)}: {text}" for name, text in zip(solution, texts, strict=True)]
    assert dumps(solution, floats) == f"{{{', '.join(members)}}}"
    assert dumps(values * 20, floats) == f"[{', '.join(texts)}]"


def test_solutions_that_are_read_share_their_names_and_no_name_may_come_twice(tmp_path):
    result, _ = large(2, 50)
    first, second = ps.read_result(saved(result, tmp_path / "result.jsonl")).candidates
    assert (first, second) == result.candidates
    assert list(map(id, first.solution)) == list(map(id, second.solution))
    with pytest.raises(ps.InputError, match='"x7" is given twice'):
        loads(dumps(first.solution).replace("}", ', "x7": 0}'), "file")
