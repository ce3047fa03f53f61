import pytest

from paretosat.formats.dispatch import _reader_by_content
from paretosat.formats.source import Source


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("# a model\n[variables]\nx = 'bool'\n", "TOML"),
        ("[variables.crew]\nmin = 2\n", "TOML"),
        ('{"variables": [], "version": {"major": 1, "minor": 7}}', "MathOptFormat"),
        ('{"problem": "rooks"}', "JSON"),
        ("[1, 2]", "JSON"),
        ("* note\nNAME  a\nOBJSENSE\n  MAX\nROWS\n N  f\n", "MPS"),
        ("NAME\nROWS\n N  f\n", "MPS"),
        ("ROWS\t\n N  f\n", "MPS"),
        ("\\ note\n\nMaximize multi-objectives\n f: x\n", "LP"),
        ("\\* note *\\\nmin\n f: x\n", "LP"),
        ("* note\nmin: 1 x1 ;\n", "OPB"),
        ("c note\nh 1 0\no1 2 -1 0\n", "MCNF"),
        ("c note\nh 1 0\n2 -1 0\n", "WCNF"),
    ],
)
def test_the_content_tells_the_format(text, title):
    assert _reader_by_content(Source("standard input", "", text)).title == title
