"""Ordinary models, in any units and with careless bounds, give the front that a plain loop does."""

from itertools import product

import numpy as np
import pytest

import paretosat as ps
from tests.support.families import random_study
from tests.support.pieces import beyond, pieces_of

# The loop is less precise than a run.
NEAR = 1e-5


def check_study(seed, count, path, **options):
    study = random_study(seed)
    (model, units), known = study.model(count), study.loop(count)
    gap = 0.1 if count > 2 else None
    result = ps.solve(model, workers=1, gap=gap, output=path, **options).result()
    assert result.status == "complete" or (gap and result.reason == "gap")
    ranges = np.maximum(np.ptp(known, axis=0), 1e-3 * np.abs(known).max(axis=0) + 1e-3)
    if count == 2:
        assert np.abs(beyond(known, pieces_of(result, 1 / units), ranges)).max() <= NEAR
    else:
        excess = (result.to_numpy(float)[:, None] / units - known[None]) / ranges
        assert excess.max(axis=2).min(axis=0).max() <= (result.gap or 0) + NEAR
        assert not (excess > NEAR).all(axis=2).any()
        assert np.abs(excess.min(axis=0).diagonal()).max() <= NEAR
    verdict = ps.verify(model, path)
    assert verdict, verdict.message


@pytest.mark.parametrize(("seed", "count"), [*product(range(6), [1, 2]), *product(range(3), [3])])
def test_a_study_has_the_front_of_the_loop(seed, count, tmp_path):
    check_study(6 * count + seed, count, tmp_path / "front.jsonl")
