"""The measures for large sets, against their definitions."""

import moocore
import numpy as np
import pytest

from paretosat.analysis import indicators


@pytest.mark.parametrize("objectives", [2, 3, 4])
@pytest.mark.parametrize("total", [12, 10**6], ids=["ties", "no ties"])
def test_large_sets_are_measured_as_defined(monkeypatch, objectives, total):
    monkeypatch.setattr(indicators, "_EPSILON_SAMPLE", 3)
    monkeypatch.setattr(indicators, "_MOST_POINTS_OF_FOUR", 40)
    random = np.random.default_rng(objectives)
    own, theirs = np.round(total * random.dirichlet([1] * objectives, (2, 400)))
    theirs[::2] = own[::2] + random.integers(-1, 2, own[::2].shape)
    lags = (theirs[:, None] - own).max(axis=2)
    assert indicators.additive_epsilon(theirs, own) == lags.min(axis=0).max()
    covered = (own <= theirs[:, None]).all(axis=2).any(axis=1)
    assert indicators.beyond_all(theirs, own).tolist() == (~covered).tolist()
    reference = np.full(objectives, total + 1.0)
    whole = moocore.hypervolume(own, ref=reference)
    assert indicators._exact_volume(own, reference) == pytest.approx(whole, rel=1e-12)
