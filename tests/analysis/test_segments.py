"""Results with segments: written, read back, picked from and compared."""

import json
import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest

import paretosat as ps
from paretosat.result import Header, Point, Result, Segment, Stats
from paretosat.results.csv_writer import CsvWriter
from paretosat.results.jsonl import JsonLinesWriter
from paretosat.results.table import TableWriter
from paretosat.results.writer import Ending

HEADER = Header("hash", {}, ("money", "smoke"), ("min", "min"), "a", "b", 1e-6)
VARIABLES = [SimpleNamespace(name="x", kind="real", shape=())]


def point(first, second):
    return Point((float(first), float(second)), {"x": float(first)})


def front(points=(), segments=(), header=HEADER):
    return Result(header, tuple(points), "complete", None, Stats(), segments=tuple(segments))


SEGMENT = Segment((point(25, 40), point(31, 22)), (True, False))
HEAT = front([point(20, 40)], [SEGMENT])


def written(writer_type, result):
    writer = writer_type(result.header, VARIABLES)
    ending = Ending("complete", None, len(result.points), Stats(), segments=len(result.segments))
    body = [*map(writer.point, result.points), *map(writer.segment, result.segments)]
    return writer.start() + "".join(body) + writer.end(ending)


def read(tmp_path, text):
    (tmp_path / "result.jsonl").write_text(text)
    return ps.read_result(tmp_path / "result.jsonl")


def test_floats_and_exact_numbers_keep_their_types(tmp_path):
    exact = {"b": [Decimal("0.5"), 20], "c": "x"}
    mixed = exact | {"a": [0.5, 2.0, 1e-7, 1.5e22, 0.0]}
    for objectives, solution in ((0.25, 3.0), mixed), ((Decimal("0.25"), 30), exact):
        text = written(JsonLinesWriter, front([Point(objectives, solution)]))
        (back,) = read(tmp_path, text).points
        assert repr((back.objectives, back.solution)) == repr((objectives, solution))


def test_a_front_of_segments_is_complete_only_with_all_its_lines(tmp_path):
    segments = (SEGMENT, Segment((point(31, 22), point(40, 20))))
    lines = written(JsonLinesWriter, front([], segments)).splitlines(keepends=True)
    assert json.loads(lines[0])["format"] == 2
    back = read(tmp_path, "".join(lines))
    assert (back.status, back.segments, back.tolerance) == ("complete", segments, 1e-6)
    assert back
    assert read(tmp_path, "".join(lines[:2])).status == "stopped"
    with pytest.raises(ps.InputError, match="number of segments"):
        read(tmp_path, "".join(lines[:1] + lines[2:]))


def test_the_table_csv_and_views_mark_segments_and_open_ends():
    assert written(CsvWriter, HEAT).splitlines() == [
        *("money,smoke,x,segment,open_end", "20,40,20,,0", "25,40,25,1,1", "31,22,31,1,0")
    ]
    table = " ".join(written(TableWriter, HEAT).split())
    assert "2 from 25 40 (open) x: 25 to 31 22 x: 31" in table
    assert "1 point and 1 segment" in table
    assert "tolerance of 1e-06" in table
    assert HEAT.to_numpy().tolist() == [[20, 40], [25, 40], [31, 22]]
    assert "2 from (open)" in HEAT._repr_html_()
    pytest.importorskip("pandas")
    assert HEAT.to_pandas()["open_end"].tolist() == [False, True, False]


def test_a_table_of_many_variables_shows_only_what_is_not_zero_and_what_changes():
    variables = [SimpleNamespace(name=f"x{at}", kind="real", shape=()) for at in range(13)]
    start = {variable.name: 0.0 for variable in variables} | {"x1": 2.0, "x2": 3.0}
    ends = Point((0.0, 1.0), start), Point((1.0, 0.0), start | {"x2": 0.0})
    table = " ".join(TableWriter(HEADER, variables).segment(Segment(ends)).split())
    assert table.endswith("1 from 0 1 x1: 2; x2: 3 to 1 0 x2: 0")


def test_pick_goes_inside_a_segment_but_not_to_an_open_end():
    assert ps.pick(HEAT, reference=[28, 31]).points == (point(28, 31),)
    # (5 + 6t) / 11 = 1 - t gives t = 6 / 17.
    assert ps.pick(HEAT).summary.compromise.solution["x"] == pytest.approx(25 + 36 / 17)
    assert ps.pick(HEAT, weights=[3, 1]).points == (point(20, 40),)
    assert 25 < ps.pick(front([], [SEGMENT]), order="money")[0].objectives[0] < 25.001
    assert ps.pick(front([], [Segment((point(0, 8), point(8, 0)))]), represent=2).points == (
        point(2, 6),
        point(6, 2),
    )


def random_front(rng):
    """A front, and points spread finely over it."""
    across, down = sorted(rng.sample(range(60), 8)), sorted(rng.sample(range(900), 8))[::-1]
    nodes = list(map(point, across, down))
    joined = [at for at in range(7) if at == 3 or rng.random() < 0.4]
    segments = [Segment((nodes[at], nodes[at + 1])) for at in joined]
    points = [node for at, node in enumerate(nodes) if not {at, at - 1} & set(joined)]
    fine = points + [segment.at(step / 200) for segment in segments for step in range(201)]
    return front(points, segments), np.array([each.objectives for each in fine])


@pytest.mark.parametrize("seed", range(15))
def test_pick_and_compare_agree_with_a_fine_sample(seed):
    import moocore

    rng = random.Random(seed)
    (first, own), (other, theirs) = random_front(rng), random_front(rng)
    low, size = own.min(axis=0), np.ptp(own, axis=0)
    aim = [rng.randrange(60), rng.randrange(900)]
    (best,) = ps.pick(first, reference=aim)
    excess = ((np.array(best.objectives) - aim) / size).max() - ((own - aim) / size).max(1).min()
    assert -0.005 < excess < 1e-9

    def error(centres):
        return (abs(own[:, None] - np.array(centres)) / size).max(2).min(1).max()

    for count in 1, 2, 9:
        picked = ps.pick(first, represent=count)
        assert len({each.objectives for each in picked}) == count
        reached = error([each.objectives for each in picked])
        assert reached == pytest.approx(float(picked.coverage_error), abs=0.005)
        if count < 3:
            assert reached <= min(map(error, combinations(own[::50], count))) + 0.005

    corner = low + 1.01 * size
    for given, sample in (other, theirs), (theirs[::90].tolist(), theirs[::90]):
        (score,) = ps.compare(first, given)
        ratio = moocore.hypervolume(sample, ref=corner) / moocore.hypervolume(own, ref=corner)
        assert score.hypervolume_ratio == pytest.approx(ratio, abs=0.01)
        relative = moocore.epsilon_additive(sample / size, ref=own / size)
        assert score.relative_epsilon == pytest.approx(relative, abs=0.01)
        assert score.epsilon == pytest.approx(moocore.epsilon_additive(sample, ref=own), abs=2)


def test_compare_matches_within_the_tolerance_however_segments_are_cut():
    halves = [
        Segment((point(25, 40), point(28, 31.000001))),
        Segment((point(28, 31), point(31, 22))),
    ]
    same, half, grid = ps.compare(
        HEAT,
        front([point(20.000001, 40)], halves),
        front([point(20, 40)], halves[:1]),
        [(28, 31), (28, 30.99), (20.01, 40)],
    )
    assert (same.found, same.beyond, same.hypervolume_ratio, same.epsilon) == (2, 0, 1, 0)
    assert (half.found, half.missed_segments, half.epsilon) == (1, (SEGMENT,), pytest.approx(9))
    assert (grid.found, grid.beyond) == (0, 1)


def test_compare_takes_exact_points_maximised_objectives_and_three_of_them():
    exact = front([Point((20, 40), {}), Point((31, 22), {})], [], replace(HEADER, tolerance=None))
    (score,) = ps.compare(exact, HEAT)
    assert (score.found, score.beyond, score.segments) == (2, 1, 1)
    header = replace(HEADER, names=("a", "b", "c"), senses=("min", "max", "min"))
    result = front([Point((1.0, 1.0, 2.0), {}), Point((2.0, 2.0, 1.0), {})], [], header)
    (score,) = ps.compare(result, [(1.0000001, 1, 2), (2, 2.1, 1)])
    assert (score.found, score.beyond) == (1, 1)
