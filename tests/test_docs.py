"""Runs the examples in the docs.

A `console` block is commands and what they print. A page's `python` blocks run in one namespace,
and a `text` block straight after one is what it prints.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
CODE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)
CONSOLE = re.compile(r"^```console\n(.*?)^```", re.DOTALL | re.MULTILINE)


def text(page):
    return page.read_text(encoding="utf-8")


def settled(output):
    """Less what differs from run to run: the order of the points, and the calls and time."""
    output = re.sub(r", [\d,]+ calls? \(.*\), [\d.]+ s$", "", output, flags=re.MULTILINE)
    return sorted(re.sub(r"^ +\d+  ", "", line) for line in output.splitlines())


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    for folder in "instances", "examples":
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.mark.parametrize("page", [p for p in PAGES if CODE.search(text(p))], ids=lambda p: p.name)
def test_python_examples_print_what_the_page_says(page, scratch, capsys):
    namespace = {}
    for code, expected in CODE.findall(text(page)):
        exec(code, namespace)
        printed = capsys.readouterr().out
        if expected:
            assert settled(printed) == settled(expected)


@pytest.mark.parametrize(
    "example",
    [
        example
        for page in PAGES
        for block in CONSOLE.findall(text(page))
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]
    ],
    ids=lambda example: example.partition("\n")[0],
)
def test_commands_print_what_the_page_says(example, scratch):
    command, _, expected = example.partition("\n")
    done = subprocess.run(command, shell=True, capture_output=True, text=True, timeout=300)
    assert settled(done.stdout + done.stderr) == settled(expected)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", text(page), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
