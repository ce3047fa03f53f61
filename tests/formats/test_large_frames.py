"""Frames long enough that rows are dropped in bulk first, against a comparison of every pair."""

import numpy as np
import pandas as pd
import pytest

import paretosat as ps

# Each keeps the order of small integers. The last two add float noise, and span all floats.
SPELLINGS = [
    lambda n, _: n,
    lambda n, _: n.astype(np.uint8),
    lambda n, _: n + 2**62,
    lambda n, _: (n / 4).astype(np.float32),
    lambda n, draw: np.where(draw.random(len(n)) < 0.5, n / 10, n * 0.1),
    lambda n, _: (n - 15) * 5e306,
]


@pytest.mark.parametrize("per", [[], ["g"], ["g", "h"]])
@pytest.mark.parametrize("seed", range(12))
def test_the_rows_kept_are_those_that_no_row_of_their_group_dominates(seed, per):
    draw = np.random.default_rng(seed)
    a, b, c = numbers = draw.integers(draw.choice([3, 8, 30]), size=(3, 1200))
    groups = {"g": draw.integers(3, size=len(a)), "h": draw.geometric(0.4, len(a))}
    spelt = (SPELLINGS[draw.integers(len(SPELLINGS))](column, draw) for column in numbers)
    frame = pd.DataFrame(dict(zip("abc", spelt, strict=True)) | groups)
    points = np.column_stack([a, -b, c])
    beats = (points[:, None] <= points).all(axis=2) & (points[:, None] < points).any(axis=2)
    for name in per:
        beats &= groups[name][:, None] == groups[name]
    before = frame.copy()
    kept = ps.undominated(frame, minimize=["a", "c"], maximize="b", per=per)
    assert kept.equals(before[~beats.any(axis=0)])
    assert frame.equals(before)


def test_the_warning_of_noise_quotes_a_maximised_value_as_it_was_given(caplog):
    assert len(ps.undominated(pd.DataFrame({"a": [0.1 + 0.2, 0.3]}), maximize="a")) == 2
    assert "example, 0.30000000000000004 is read as 0.3" in caplog.text
