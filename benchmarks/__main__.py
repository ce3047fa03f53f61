"""`python -m benchmarks`: exits 1 if one of our runs gave a wrong front or crashed."""

import argparse
import random
import shlex
import sys
from pathlib import Path
from time import perf_counter

from benchmarks import hardware, page
from benchmarks.bench import Bench
from benchmarks.measurement import ROOT
from benchmarks.report import Report
from benchmarks.sections import DEFAULT_SECTIONS, SECTIONS


def positive(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise ValueError(text)
    return float(text)


def limits(text: str) -> list[float]:
    return sorted({positive(each) for each in text.split(",")})


def script(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return Path(text).resolve()


def results_page(text: str) -> Path:
    if not (Path(text).is_file() and page.accepts_results(Path(text).read_text("utf-8"))):
        raise argparse.ArgumentTypeError(f"{text} is not a page with a summary and '## Results'")
    return Path(text)


def write(path: Path, report: Report) -> None:
    if report.faults:
        report.text(f"{path} is unchanged, because the run had a fault.")
        return
    sections = report.complete_sections()
    summary = {title: row for title, row in report.summary.items() if title in sections}
    path.write_text(page.updated(path.read_text("utf-8"), sections, summary), "utf-8")
    for title in sections:
        for name, svg in report.images.get(title, {}).items():
            path.with_name(name).write_text(svg, "utf-8")
    report.text(f"Written to {path}: {'; '.join(sections) or 'no section'}.")


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Time us and the peers.")
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}")
    add("--only", action="append", metavar="PATTERN", help="instances by name, as in 'rooks-*'")
    data = ROOT.parent / "shared" / "data"
    add("--data", type=folder, default=data, help="known fronts (default: %(default)s)")
    add(
        "--pddmodo", type=folder, metavar="FOLDER", help="holds multiobj_nobjs2 to multiobj_nobjs10"
    )
    add("--cap", type=positive, default=1.5, help="seconds for a Python peer (default: 1.5)")
    add("--limit", type=positive, default=60, help="seconds for our runs (default: 60)")
    add("--hard-cap", type=positive, default=10, help="seconds on a hard model (default: 10)")
    adopted = Bench.adopted_folder
    add("--adopted", type=folder, default=adopted, help="files with build() (default: %(default)s)")
    add("--times", type=limits, default=Bench.times, help="limits in large (default: 2,5,20)")
    add("--sample-script", type=script, metavar="FILE", help="in place of large's weighted sums")
    add("--no-peers", action="store_true", help="leave out the Python peers of the races")
    add("--seed", type=int, default=random.randrange(10**6), help="of generated models")
    add("--write", type=results_page, metavar="PAGE", help="put the tables into this page")
    options = parser.parse_intermixed_args()
    if options.write and (options.only or options.no_peers):
        parser.error(
            "--write replaces whole tables, so it cannot be used with --only or --no-peers"
        )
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
        options.hard_cap,
        options.adopted,
        not options.no_peers,
        options.times,
        options.sample_script,
    )
    report = bench.report
    report.text(f"`{shlex.join(['python', '-m', 'benchmarks', *sys.argv[1:]])}`")
    report.text(hardware.describe())
    report.text(f"Times are in seconds. Python peers are capped at {bench.cap:g} s.")
    if not bench.data.is_dir():
        report.text(
            "There is no folder of `--data`, so only generated instances are measured. "
            "benchmarks/README.md says where the public sets come from."
        )
    for section in dict.fromkeys(options.sections or DEFAULT_SECTIONS):
        bench.run(SECTIONS[section])
    report.finish()
    if options.write:
        write(options.write, report)
    report.text(f"The run took {(perf_counter() - start) / 60:.1f} minutes.")
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
