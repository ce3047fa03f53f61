import json
from decimal import Decimal

import pytest

import paretosat as ps
from paretosat.reporting.axes import axes_of
from paretosat.reporting.standing import standing_of
from tests.support.command import paretosat
from tests.support.results import heat, result_of

DENT = {(0, 10): {}, (4, 4): {}, (10, 0): {}}


def data_of(path):
    text = path.read_text(encoding="utf-8")
    return json.loads(text.partition('type="application/json">')[2].partition("</script>")[0])


def test_the_command_takes_only_the_model_that_was_solved_and_loses_no_file(tmp_path):
    result, page = tmp_path / "front.jsonl", tmp_path / "report.html"
    table = ["examples/projects.csv", "--maximize", "value", "--minimize", "risk"]
    assert paretosat("solve", *table, "--backend", "sat", "--output", result).returncode == 0
    assert paretosat("report", result, "--model", table[0], "--output", page).returncode == 0
    assert data_of(page)["points"] == len(ps.read_result(result))

    before = result.read_bytes(), page.read_bytes()
    other = tmp_path / "other.csv"
    other.write_text("name,value,risk\na,1,2\n")
    wrong = paretosat("report", result, "--model", other, "--output", page)
    assert wrong.returncode == 2
    assert "another model" in wrong.stderr
    with pytest.raises(ps.InputError, match="made from it"):
        ps.report(result, result)
    assert (result.read_bytes(), page.read_bytes()) == before


@pytest.mark.parametrize(
    ("ending", "label", "words"),
    [
        ({"status": "stopped", "reason": "time"}, "Partial front", "more may exist"),
        ({"status": "stopped", "gap": 0.012341}, "Partial front", "more than 1.24% of"),
        ({"status": "stopped", "gap": 0.0}, "Partial front", "more than 0% of"),
        ({"query": {"weights": [1, 1]}}, "Best point only", "not sought"),
        ({"query": {"bounds": {"f1": 0}}}, "Complete within bounds", "f1 ≥ 0"),
    ],
)
def test_less_than_the_whole_front_is_never_called_whole(ending, label, words):
    standing = standing_of(result_of(DENT, ["max", "max"], **ending))
    assert (standing["label"], standing["whole"]) == (label, False)
    assert words in standing["notes"]


@pytest.mark.parametrize("gap", [None, 1.0, 1.000001])
def test_a_gap_of_one_is_not_given_as_a_bound(gap):
    standing = standing_of(result_of(DENT, ["max", "max"], status="stopped", gap=gap))
    assert standing["gap"] is None
    assert "Nothing is proven about" in standing["notes"]
    assert "%" not in standing["notes"]


@pytest.mark.parametrize(
    "values",
    [[10**30, 10**30 + 1], [-(10**5000), 10**5000], [Decimal("1e-400"), Decimal("2e-400")]],
    ids=["close", "huge", "tiny"],
)
def test_values_that_floats_cannot_hold_are_drawn_apart_and_written_in_full(values):
    (axis,) = axes_of(result_of({(value,): {} for value in values}, ["min"]))
    assert list(map(Decimal, axis.levels)) == values
    assert 0.01 < axis.positions[1] - axis.positions[0] < 100


def test_names_too_long_for_a_plot_are_still_told_apart():
    long = "x" * 50
    names = [f"{long}{middle}{long}" for middle in "ab"] + [f"{long}{long} in euros", "<b>"]
    result = result_of({(1, 2, 3, 4): {}}, ["min"] * 4, names=names)
    assert [axis.label[-5:] for axis in axes_of(result)] == ["x (1)", "x (2)", "euros", "<b>"]
    assert result.plot().data[0].dimensions[3].label == "&lt;b&gt; (← better)"


def test_plot_has_the_staircase_and_sets_the_dent_apart():
    stairs, found, missed = result_of(DENT, ["max", "max"]).plot().data
    assert (stairs.x, stairs.y, stairs.line.shape) == ((10, 4, 0), (0, 4, 10), "hv")
    assert (found.x, missed.x) == ((0, 10), (4,))


@pytest.mark.parametrize(("objectives", "kind"), [(1, "scatter"), (3, "splom")])
def test_plot_takes_any_number_of_objectives_and_an_empty_front(objectives, kind):
    senses = ["min"] * objectives
    assert [t.type for t in result_of({(1,) * objectives: {}}, senses).plot().data] == [kind]
    assert result_of({}, senses, status="infeasible").plot().layout.title.text == "Infeasible"


def test_a_figure_has_segments_as_lines_and_open_ends_hollow():
    figure = heat().plot()
    traces = {trace.name: trace for trace in figure.data}
    assert "tolerance of 1e-06" in figure.layout.title.text
    assert (traces["segment"].x, traces["segment"].y) == ((25, 31, None), (40, 22, None))
    assert traces["open end, left out"].text == ("25, 40",)
    assert traces["open end, left out"].marker.color == "white"
    assert (traces["end"].text, traces["point"].text) == (("31, 22",), ("20, 40",))
