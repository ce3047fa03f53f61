"""Instances with known fronts. NAME.front lies beside each, with one point a line."""

from decimal import Decimal

import pytest

from tests.support.paths import ROOT

OURS = ROOT / "tests" / "known"
PUBLIC = ROOT.parent / "shared" / "data"


def instance(name):
    """The path of an instance, and its sorted front.

    A bare name, such as "rooks-5x4.json", is one of ours. One with a folder, such as
    "mobkp/random-50x3.json", is kept beside the checkout, and the test skips without it.
    """
    path = (PUBLIC if "/" in name else OURS) / name
    if "/" in name and not path.exists():
        pytest.skip(f"{name} is not here")
    lines = path.with_name(path.name.split(".")[0] + ".front").read_text().splitlines()
    return path, sorted(tuple(map(Decimal, line.split())) for line in lines if line.strip())
