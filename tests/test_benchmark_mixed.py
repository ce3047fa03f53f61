"""What the benchmark checks fronts of segments with, and the peers' reading of programs."""

import json

import numpy as np
import pytest

from benchmarks.peers import highs_mixed, integer_program
from benchmarks.pieces import distance, ends_of

UNIT = np.ones(2)


def test_distance_is_how_far_one_front_lies_beyond_the_other():
    segment, points = ends_of([(0, 4, 4, 0)]), ends_of([(0, 4), (4, 0)])
    assert distance(segment, points, UNIT) == 2
    assert distance(points, segment, UNIT) == 0
    assert distance(ends_of([(1, 1)]), segment, 4 * UNIT) == 0.25


def test_the_peer_finds_where_two_chains_cross():
    """One chain runs from (0, 4) to (4, 0), and the other from (1, 1) to (2, 0.5)."""
    rows = [([[1, 1], [0, 4]], None, 4), ([[2, 1], [0, -1]], None, 0)]
    model = {
        "bounds": [[0, 1], [0, 4], [0, 1], [1, 1]],
        "integer": [1, 0, 0, 0],
        "objectives": [[[0, 1], [1, 1], [2, 1]], [[3, 4], [0, -3], [1, -1], [2, -0.5]]],
        "rows": [dict(zip(("terms", "low", "high"), row, strict=True)) for row in rows],
    }
    found = ends_of(list(highs_mixed.front(model)))
    known = ends_of([(0, 4, 1, 3), (1, 1, 2, 0.5), (3.5, 0.5, 4, 0)])
    assert distance(found, known, UNIT) == pytest.approx(0, abs=1e-6)
    assert distance(known, found, UNIT) == pytest.approx(0, abs=1e-6)


def test_fractional_sides_of_an_integer_program_are_rounded_inwards(tmp_path):
    row = {"terms": [[0, 2.0]], "low": -2.5, "high": 7.5}
    model = {"sense": "min", "objectives": [], "rows": [row], "bounds": [[0, None]]}
    (tmp_path / "a.model.json").write_text(json.dumps(model))
    assert integer_program.read(tmp_path / "a.lp").rows == [([(0, 2)], -2, 7)]
