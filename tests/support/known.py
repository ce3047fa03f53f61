"""Instances with known fronts, kept beside the checkout. Tests that need them skip without them."""

from decimal import Decimal

import pytest

from tests.support.paths import ROOT

DATA = ROOT.parent / "shared" / "data"


def instance(name):
    """The path of an instance, such as "paper/rooks-6x3.json", and its sorted front."""
    path = DATA / name
    if not path.exists():
        pytest.skip(f"{name} is not here")
    lines = path.with_name(path.name.split(".")[0] + ".front").read_text().splitlines()
    return path, sorted(tuple(map(Decimal, line.split())) for line in lines if line.strip())
