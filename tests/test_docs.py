"""Runs the examples in the docs.

A `console` block is commands and what they print. A page's `python` blocks run in one namespace,
and a `text` block straight after one is what it prints.

In an `sh` block, each line that starts with `paretosat` is run and must succeed, unless it names
a cluster with `--scheduler`. Other lines, such as `make` and `pip`, are not run. A page's lines run
in order, in a folder that holds `examples` and `instances`.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import paretosat
from tests.support.paths import ROOT

PAGES = [
    page for folder in (".", "docs", "benchmarks") for page in sorted(ROOT.glob(f"{folder}/*.md"))
]
CODE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)
CONSOLE = re.compile(r"^```console\n(.*?)^```", re.DOTALL | re.MULTILINE)
SHELL = re.compile(r"^```sh\n(.*?)^```", re.DOTALL | re.MULTILINE)
LIMITS = "--gap", "--max-points", "--time-limit"


def title(page):
    return page.relative_to(ROOT).as_posix()


def text(page):
    return page.read_text(encoding="utf-8")


def settled(output):
    """Less what differs from run to run: the order of the points, and the calls and time."""
    output = re.sub(r", [\d,]+ calls? \(.*\), [\d.]+ s$", "", output, flags=re.MULTILINE)
    return sorted(re.sub(r"^ +\d+  ", "", line) for line in output.splitlines())


def shell_commands(page):
    lines = "".join(SHELL.findall(text(page))).replace("\\\n", "").splitlines()
    return [line for line in lines if line.startswith("paretosat ") and "--scheduler" not in line]


def typed(command):
    """Only a line that needs a shell pays for one."""
    program, *arguments = shlex.split(command, comments=True)
    if program == "paretosat" and not re.search(r"[|<>&;$*]", re.sub(r"'.*?'", "", command)):
        return paretosat(*arguments)
    return subprocess.run(command, shell=True, capture_output=True, text=True, timeout=300)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    for folder in "instances", "examples":
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.mark.parametrize("page", [p for p in PAGES if CODE.search(text(p))], ids=title)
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
    done = typed(command)
    assert settled(done.stdout + done.stderr) == settled(expected)


@pytest.mark.parametrize("page", list(filter(shell_commands, PAGES)), ids=title)
def test_shell_examples_succeed(page, scratch):
    for command in shell_commands(page):
        done = typed(command)
        may_stop = any(limit in command for limit in LIMITS)
        assert done.returncode in ((0, 3) if may_stop else (0,)), f"{command}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=title)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", text(page), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
