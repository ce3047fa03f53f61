import random
from dataclasses import replace
from decimal import Decimal
from itertools import product

import numpy as np
import pytest

import paretosat as ps
from tests.support.dominance import within
from tests.support.results import losses, random_front, result_of_rows, saved

FRONT = result_of_rows(
    [(1, Decimal("0.3")), (2, Decimal("1.5")), (1200, 4)], ["max", "min"], names=["value", "risk"]
)


@pytest.mark.parametrize("seed", range(24))
def test_scores_agree_with_counting_cells(seed):
    first, rng = random_front(seed, width=5, plain=True), random.Random(seed)
    rows = [
        tuple(value + rng.choice([0, 0, 0, 1, -1]) for value in point.objectives)
        for point in rng.choices(first.points, k=4)
    ]
    own = {tuple(map(int, losses(first, point))) for point in first}
    theirs = {tuple(map(int, losses(first, ps.Point(row, {})))) for row in rows}
    columns = list(zip(*own, strict=True))
    cells = list(product(*(range(min(column) - 1, max(column) + 1) for column in columns)))
    volumes = [sum(any(within(v, cell) for v in side) for cell in cells) for side in (theirs, own)]

    (score,) = ps.compare(first, rows)
    assert (score.points, score.found) == (len(theirs), len(own & theirs))
    assert score.share == len(own & theirs) / len(own)
    assert score.missed == tuple(point for point in first if point.objectives not in rows)
    assert score.beyond == sum(not any(within(o, t) for o in own) for t in theirs)
    assert score.hypervolume_ratio == pytest.approx(volumes[0] / volumes[1])
    assert score.epsilon == max(min(max(map(int.__sub__, t, o)) for t in theirs) for o in own)


@pytest.mark.parametrize("unit", [1, 10**400])
def test_the_middle_of_three_points_scores_as_derived(unit):
    first = result_of_rows([(0, 0), (4 * unit, 6 * unit), (10 * unit, 10 * unit)], ["min", "max"])
    middle, two = ps.compare(first, first.points[1:2], first.points[:2])
    assert (middle.epsilon, middle.relative_epsilon, middle.spread) == (4 * unit, 0.4, 0)
    assert middle.hypervolume_ratio == pytest.approx(49 / 57 if unit == 1 else 1)
    assert two.spread == 0.5


def test_a_large_hypervolume_is_estimated_and_says_so():
    rows = [row for row in product(range(3), repeat=7) if sum(row) == 7]
    (score,) = ps.compare(result_of_rows(rows, ["min"] * 7), rows[::2])
    cells = np.array(list(product(range(3), repeat=7)))
    half, whole = (
        (cells[:, None] >= np.array(side)).all(axis=2).any(axis=1).sum()
        for side in (rows[::2], rows)
    )
    assert score.hypervolume_estimated
    assert score.hypervolume_ratio == pytest.approx(half / whole, abs=0.02)


@pytest.mark.parametrize(
    "text",
    [
        "value,risk\n1,0.3\n1200,4\n",
        "\ufeffrun 7\n\nid;Risk;Value\r\na;0,3;1\r\nb;4,0;1.200,00\r\nc;0,3;1\r\n",
        "value,risk\n1.0,0.30000000000000004\n1199.9999999999998,4.0\n",
        "1,0.3\n1200,4\n",
        "# value risk\n1.000000000000000000e+00 2.999999999999999889e-01\n1.2e+03 4e+00\n",
        "1 0.3\n1200 4\n",
    ],
)
def test_a_plain_table_is_read_however_it_was_saved(text, tmp_path):
    (tmp_path / "run.csv").write_bytes(text.encode())
    (score,) = ps.compare(FRONT, tmp_path / "run.csv")
    assert (score.points, score.found, score.missed) == (2, 2, FRONT.points[1:2])
    assert score.epsilon == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("value,cost\n1,2\n", 'no column is named "risk"'),
        ("value,risk\n1,n/a\n", 'row 2, column "risk": "n/a" is not a number'),
        ("1,2\n3,4,5\n", "row 2: it has 3 values for 2 objectives"),
    ],
)
def test_a_bad_table_is_refused_by_place(text, message, tmp_path):
    (tmp_path / "run.csv").write_text(text)
    with pytest.raises(ps.InputError, match=message):
        ps.compare(FRONT, tmp_path / "run.csv")


def test_huge_integers_that_differ_by_one_are_different_points(tmp_path):
    huge = 10**200
    (tmp_path / "run.csv").write_text(f"f1\n{huge + 1}\n")
    (score,) = ps.compare(result_of_rows([(huge,)], ["min"]), tmp_path / "run.csv")
    assert (score.found, score.epsilon, score.hypervolume_ratio) == (0, 1, 0)


def test_objectives_are_matched_by_name_and_must_agree_in_sense(tmp_path):
    turned = result_of_rows([(4, 1200)], ["min", "max"], names=["risk", "value"], status="stopped")
    (score,) = ps.compare(FRONT, saved(turned, tmp_path / "turned.jsonl"))
    assert score.found == 1
    assert "partial" in score.notes[0]
    wrong = replace(turned, header=replace(turned.header, senses=("max", "max")))
    with pytest.raises(ps.InputError, match="maximises 'risk', but the first result minimises"):
        ps.compare(FRONT, wrong)
    with pytest.raises(ps.InputError, match="its objectives are 'f1'"):
        ps.compare(FRONT, result_of_rows([], ["min"]))


def test_negated_values_are_pointed_out():
    (score,) = ps.compare(FRONT, np.array([[-1, 0.3], [-2, 1.5]]))
    assert "'value' have the other sign" in score.notes[0]


def test_empty_sets_have_no_made_up_scores():
    (score,) = ps.compare(FRONT, [])
    assert (score.share, score.hypervolume_ratio, score.epsilon) == (0, 0, None)
    (score,) = ps.compare(result_of_rows([], ["min"]), [(1,)])
    assert (score.share, score.hypervolume_ratio, score.beyond) == (None, None, 1)
