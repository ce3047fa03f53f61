"""An LP, MPS or MathOptFormat file is counted before it is read, and never counted too high."""

import pytest

import paretosat as ps
from paretosat.formats import sizes
from paretosat.formats.linear import counting
from paretosat.formats.source import Source
from paretosat.model import limits
from tests.support.samples import FIXED, FREE, MOF

LP = """\
\\ a comment + with <= 1
Maximize multi-objectives
 CO2-e: Priority=1 Weight=1 AbsTol=1e-06 RelTol=0
  3x + 1e+2 y[1,-2] - 2 extra + 5
Subject To
 range: -1 <= x + extra <= 3  next: x <= +inf
 x = 1 -> y[1,-2] +
  a-b
  >= 1
 square: [ x * extra + x ^ 2 ] <= 4
Bounds
 x <= 1
 extra free
Generals
 x y[1,-2] extra a-b
End
"""
TIGHT = "min\n co2-e: x-y\nst\n max-load: -x-1e-5y-z[1,-a]<=-1\nbounds\n x>=-1e-5\nend"
MPS = FREE.replace(" x on 1", "* x on 1\n m 'MARKER' 'INTORG'\n x on 1 $ 1")


@pytest.mark.parametrize(
    ("check", "text", "counts"),
    [
        (counting.check_lp, LP, {"CONSTRAINTS": 4, "NONZEROS": 10, "VARIABLES": 3}),
        (counting.check_lp, TIGHT, {"CONSTRAINTS": 1, "NONZEROS": 5, "VARIABLES": 3}),
        (counting.check_mps, MPS, {"CONSTRAINTS": 1, "NONZEROS": 4, "VARIABLES": 2}),
        (counting.check_mps, FIXED, {"CONSTRAINTS": 1, "NONZEROS": 3, "VARIABLES": 2}),
        (counting.check_mof, MOF, {"CONSTRAINTS": 2, "VARIABLES": 2}),
    ],
    ids=["lp", "tight lp", "free mps", "fixed mps", "mof"],
)
def test_the_count_refuses_past_a_limit_and_not_at_it(monkeypatch, check, text, counts):
    """The counts leave out `a-b`, a second entry beside a spaced name, and an indicator in JSON."""
    source = Source("model", "", text)
    for kind, count in counts.items():
        with monkeypatch.context() as patch:
            patch.setattr(limits, f"MOST_{kind}", count)
            check(source)
            patch.setattr(limits, f"MOST_{kind}", count - 1)
            with pytest.raises(ps.InputError, match=f"limit of {count - 1} {kind.lower()}"):
                check(source)


@pytest.mark.parametrize("piece", [16, 40, 1000])
def test_a_counting_the_same_wherever_it_is_cut_into_pieces(monkeypatch, piece):
    row = " + ".join(f"2 x{index}" for index in range(30))
    source = Source("model", "", f"min x0\nst\n\\ {row} + y\n" + f"{row} <= 1\n" * 5 + "end")
    monkeypatch.setattr(sizes, "_PIECE", piece)
    monkeypatch.setattr(limits, "MOST_VARIABLES", 30)
    monkeypatch.setattr(limits, "MOST_NONZEROS", 151)
    counting.check_lp(source)
    monkeypatch.setattr(limits, "MOST_NONZEROS", 150)
    with pytest.raises(ps.InputError, match="150 nonzeros"):
        counting.check_lp(source)
