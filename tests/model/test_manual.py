"""The page on modelling shows what its examples print."""

import re

from tests.support.paths import ROOT

PAGE = ROOT / "docs" / "modelling.md"


def test_each_example_prints_what_the_page_shows(capsys):
    blocks = re.findall(r"^```\w+\n(.*?)^```", PAGE.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    assert blocks
    names = {}
    for example, output in zip(blocks[::2], blocks[1::2], strict=True):
        exec(example, names)
        assert capsys.readouterr().out == output
