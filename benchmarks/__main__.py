"""`python -m benchmarks`: exits 1 if one of our runs gave a wrong front or crashed."""

import argparse
import random
import shlex
import sys
from pathlib import Path
from time import perf_counter

from benchmarks import hardware
from benchmarks.bench import Bench
from benchmarks.measurement import ROOT
from benchmarks.sections import SECTIONS


def positive(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise ValueError(text)
    return float(text)


def folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return Path(text).resolve()


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Time us and the peers.")
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all)")
    add("--only", action="append", metavar="PATTERN", help="instances by name, as in 'rooks-*'")
    add("--data", type=folder, default=ROOT.parent / "shared" / "data", help="known fronts")
    add("--pddmodo", type=folder, metavar="FOLDER", help="holds multiobj_nobjs2 and the others")
    add("--cap", type=positive, default=8, help="seconds for a Python peer (default: 8)")
    add("--limit", type=positive, default=120, help="seconds for us and PDDMODO (default: 120)")
    add("--seed", type=int, default=random.randrange(10**6), help="of fresh (default: a new one)")
    options = parser.parse_intermixed_args()
    for section in options.sections:
        if section not in SECTIONS:
            parser.error(f"no section is named {section!r}; there are {', '.join(SECTIONS)}")
    return options


def main() -> int:
    options, start = parse(), perf_counter()
    bench = Bench(
        options.data,
        options.only or ["*"],
        options.cap,
        options.limit,
        options.pddmodo,
        options.seed,
    )
    report = bench.report
    report.text(f"`{shlex.join(['python', '-m', 'benchmarks', *sys.argv[1:]])}`")
    report.text(hardware.describe())
    report.text(f"Times are in seconds. Python peers are capped at {bench.cap:g} s.")
    if not bench.instances():
        report.text(f"No chosen instance with a known front is in {bench.data}.")
    for section in dict.fromkeys(options.sections or SECTIONS):
        report.text(f"### {SECTIONS[section].TITLE}")
        SECTIONS[section].run(bench)
    report.summary()
    report.text(f"The run took {(perf_counter() - start) / 60:.1f} minutes.")
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
