"""`paretosat verify`."""

import sys
from time import monotonic
from typing import Annotated

import typer

from paretosat.cli import exits
from paretosat.cli.options import ResultArgument, VerboseOption, choice_option, log_everything
from paretosat.search.choices import BACKENDS

_CODES = {"verified": exits.SUCCESS, "refuted": exits.FAILURE, "stopped": exits.STOPPED}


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
    from paretosat.cli.live import LiveLine, ticking
    from paretosat.cli.output import Output
    from paretosat.formats.exact_json import dumps
    from paretosat.formats.text import printable
    from paretosat.verification.checks import verify_showing
    from paretosat.verification.setting import Stage

    if verbose:
        log_everything()
    progress, start, line = Stage(), monotonic(), LiveLine(wanted=True)

    def tick() -> None:
        share = f": {progress.done:,} of {progress.total:,}" if progress.total > 1 else ""
        line.show(f"{progress.step}{share}, {monotonic() - start:.1f} s")

    with ticking(line, tick):
        verdict = verify_showing(progress, file, result, backend, time_limit, workers)
    text = f"{verdict.status}: {printable(verdict.message)}\n"
    if witness := verdict.witness:
        text += f"  objectives: {dumps(witness.objectives)}\n"
        text += f"  solution: {dumps(witness.solution)}\n"
    with Output("-") as output:
        output.write(text)
    if verdict.backend:
        sys.stderr.write(f"checked on {verdict.backend}, {monotonic() - start:.2f} s\n")
    if verdict.backend and not verdict.independent:
        cause = "no other can run it, or they stalled" if backend == "auto" else "it was asked for"
        who = f"one of {verdict.backend}" if "+" in verdict.backend else verdict.backend
        sys.stderr.write(
            f"paretosat: {who} also made the result ({cause}), so a fault in it could go unseen\n"
        )
    raise typer.Exit(_CODES[verdict.status])
