"""A program written against a release keeps working: the interface may only grow."""

import json
import os
import signal
import subprocess
from functools import cache
from pathlib import Path

import pytest

from tests.released import interface
from tests.support.command import ENDLESS, PROGRAM, paretosat, started

HERE = Path(__file__).parent
RELEASES = {
    path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("interface*.json"))
}
PICNIC, RESULTS = HERE / "models" / "picnic.toml", HERE / "results"
CREW, BLEND = HERE / "models" / "crew.csv", HERE / "models" / "blend.lp"
FRONT = RESULTS / "picnic.toml.complete.jsonl"

flags_of = cache(interface.flags)


def recorded(section):
    return [(release, name) for release, record in RELEASES.items() for name in record[section]]


@pytest.fixture(scope="module")
def library():
    return interface.library()


def still_accepts(old, new):
    def positional(arguments):
        return [each for each in arguments if each[1].startswith("POSITIONAL")]

    kept = all(each in new for each in old)
    in_order = positional(new)[: len(positional(old))] == positional(old)
    displaced = positional(new) != positional(old) and any(e[1] == "VAR_POSITIONAL" for e in old)
    optional = all(len(each) == 3 or each[1].startswith("VAR") for each in new if each not in old)
    return kept and in_order and optional and not displaced


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        (lambda a, b=1, d=0, *, e=0, c=2: 0, True),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda z, b=1, *, c=2: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_only_optional_arguments_may_be_added(new, accepted):
    old = interface.arguments(lambda a, b=1, *, c=2: 0)
    assert still_accepts(old, interface.arguments(new)) == accepted


@pytest.mark.parametrize(("release", "name"), recorded("library"))
def test_a_public_name_keeps_its_arguments_members_and_bases(release, name, library):
    old, new = RELEASES[release]["library"][name], library[name]
    assert still_accepts(old.get("arguments", []), new.get("arguments", []))
    assert set(old.get("bases", ())) <= set(new.get("bases", ()))
    assert set(old.get("abstract", ())) >= set(new.get("abstract", ()))
    for member, arguments in old.get("members", {}).items():
        now = new["members"][member]
        assert now is None if arguments is None else still_accepts(arguments, now), member


@pytest.mark.parametrize(("release", "command"), recorded("commands"))
def test_a_command_keeps_its_flags(release, command):
    released, flags = RELEASES[release]["commands"][command], flags_of(*command.split())
    for name, old in released.items():
        new = flags[name]
        assert (new["value"], new["default"]) == (old["value"], old["default"]), name
        assert set(old["choices"]) <= set(new["choices"]), name
    for name, new in flags.items():
        assert not new["required"] or released[name]["required"], name


SOLVE = ["solve", PICNIC, "--backend", "sat"]
ENDINGS = {
    "complete": (0, SOLVE),
    "infeasible": (0, [*SOLVE, "--bound", "weight <= 1", "--bound", "joy >= 3"]),
    "stopped": (3, [*SOLVE, "--max-points", 1]),
    "bad input": (2, ["solve", HERE / "absent.lp"]),
    "bad usage": (2, [*SOLVE, "--no-such-flag"]),
    "no command": (2, []),
    "verified": (0, ["verify", PICNIC, FRONT, "--backend", "sat"]),
    "refuted": (1, ["verify", PICNIC, RESULTS / "fleet.mps.complete.jsonl"]),
    "not verified in time": (3, ["verify", PICNIC, FRONT, "--time-limit", 0]),
    "picked": (0, ["pick", RESULTS / "picnic.toml.stopped.jsonl", "--weights", "1,2"]),
    "compared": (0, ["compare", FRONT, FRONT, RESULTS / "picnic.toml.stopped.jsonl"]),
    "reported": (0, ["report", FRONT, "--output", "-"]),
    "generated": (0, ["generate", "rings"]),
    "filtered": (0, ["filter", CREW, "--minimize", "wage", "--per", "role"]),
    "no such column": (2, ["filter", CREW, "--minimize", "age"]),
    "within the gap": (3, ["solve", BLEND, "--backend", "highs", "--gap", 0.4]),
    "picked from a workbook": (0, ["pick", HERE / "workbooks" / "heating.toml.complete.xlsx"]),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_ending_keeps_its_exit_code(ending):
    code, arguments = ENDINGS[ending]
    done = paretosat(*arguments)
    assert (done.returncode, "Traceback" in done.stderr) == (code, False)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_exits_130(number, tmp_path):
    (path := tmp_path / "endless.json").write_text(json.dumps(ENDLESS))
    with started("solve", path, "--backend", "sat", "--format", "jsonl") as process:
        process.stdout.readline()
        process.send_signal(number)
        process.communicate(timeout=60)
        assert process.returncode == 130


def test_a_closed_pipe_exits_141():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        assert subprocess.run([*PROGRAM, *SOLVE], stdout=pipe, timeout=60).returncode == 141
