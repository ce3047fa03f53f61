"""`paretosat verify`."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING, Annotated

import typer

from paretosat.cli import exits
from paretosat.cli.options import ResultArgument, VerboseOption, choice_option, log_everything
from paretosat.search.choices import BACKENDS

if TYPE_CHECKING:
    from paretosat.verification.setting import Progress
    from paretosat.verification.verdict import Verdict

_CODES = {"verified": exits.SUCCESS, "refuted": exits.FAILURE, "stopped": exits.STOPPED}
_TICK_SECONDS = 0.1


def verify(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="The instance, as it was given to solve.")
    ],
    result: ResultArgument,
    backend: Annotated[
        str, choice_option("--backend", BACKENDS, "By default another than the result's.")
    ] = "auto",
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up after this wall time.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Threads; by default one a core.")
    ] = None,
    verbose: VerboseOption = False,
) -> None:
    """Prove all that a result claims, with another back end.

    Exits 0 if all of it is true, 1 if not, 3 if the time limit came first, and 2 on bad input.
    """
    from paretosat.cli.output import Output
    from paretosat.verification.checks import verify_showing
    from paretosat.verification.setting import Progress

    if verbose:
        log_everything()
    progress, start = Progress(), monotonic()
    with _showing(progress, start):
        verdict = verify_showing(progress, file, result, backend, time_limit, workers)
    with Output("-") as output:
        output.write(_described(verdict))
    if verdict.backend:
        sys.stderr.write(f"checked on {verdict.backend}, {monotonic() - start:.2f} s\n")
    if verdict.backend and not verdict.independent:
        cause = "no other can run this model" if backend == "auto" else "it was asked for"
        sys.stderr.write(
            f"paretosat: {verdict.backend} also made the result ({cause}), "
            "so a fault in it could go unseen\n"
        )
    raise typer.Exit(_CODES[verdict.status])


def _described(verdict: "Verdict") -> str:
    from paretosat.formats.exact_json import dumps
    from paretosat.formats.text import printable

    lines = [f"{verdict.status}: {printable(verdict.message)}"]
    if witness := verdict.witness:
        lines.append(f"  objectives: {dumps(witness.objectives)}")
        lines.append(f"  solution: {dumps(witness.solution)}")
    return "\n".join(lines) + "\n"


@contextmanager
def _showing(progress: "Progress", start: float) -> Iterator[None]:
    from threading import Event, Thread

    from paretosat.cli.live import LiveLine, Notices

    line, finished = LiveLine(wanted=True), Event()

    def tick() -> None:
        while not finished.wait(_TICK_SECONDS):
            share = f": {progress.done:,} of {progress.total:,}" if progress.total > 1 else ""
            line.show(f"{progress.step}{share}, {monotonic() - start:.1f} s")

    ticker = Thread(target=tick, daemon=True)
    logger, notices = logging.getLogger("paretosat"), Notices(line)
    logger.addHandler(notices)
    ticker.start()
    try:
        yield
    finally:
        finished.set()
        ticker.join()
        logger.removeHandler(notices)
        line.clear()
