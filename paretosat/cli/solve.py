"""`paretosat solve`."""

import os
import sys
from contextlib import ExitStack
from time import perf_counter
from typing import Annotated

import typer

from paretosat.cli.options import (
    FormatOption,
    VerboseOption,
    choice_option,
    format_for,
    log_everything,
)
from paretosat.errors import InputError
from paretosat.search.choices import ALGORITHMS, BACKENDS


def solve(
    context: typer.Context,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="TOML, CSV, TSV, xlsx, LP, MPS, OPB, MCNF, WCNF, MathOptFormat or JSON, "
            "packed or not; - for standard input.",
        ),
    ],
    algorithm: Annotated[
        str, choice_option("--algorithm", ALGORITHMS, "How to search for the front.")
    ] = "auto",
    backend: Annotated[
        str, choice_option("--backend", BACKENDS, "The solver that the algorithm calls.")
    ] = "auto",
    format: FormatOption = None,
    output: Annotated[
        str,
        typer.Option(
            metavar="FILE",
            show_default=False,
            help="Write the result to this file: .xlsx for a workbook of plans, .jsonl for a run "
            "that --resume can go on from, or .csv. report and pick read .xlsx and .jsonl.",
        ),
    ] = "-",
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the result in --output, if there is one.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Overwrite --output even if it is an unfinished result.")
    ] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop the run after this wall time.")
    ] = None,
    max_points: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many points and segments.")
    ] = None,
    gap: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="Stop once no missing point beats those given by more than this share of each "
            "objective's range, such as 0.01.",
        ),
    ] = None,
    candidate_gap: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="As --gap, but counting unproven candidates along with the points, which a large "
            "model reaches far sooner.",
        ),
    ] = None,
    candidates: Annotated[
        bool,
        typer.Option(
            "--candidates",
            help="If the run stops, give all its unproven candidates in the table or the CSV, "
            "which then has the column proven.",
        ),
    ] = False,
    tolerance: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="Continuous variables: the share of each objective's range to which the front is "
            "right; by default 1e-6.",
        ),
    ] = None,
    weights: Annotated[
        str | None,
        typer.Option(metavar="2,1,1", help="Give only the point that is best by these weights."),
    ] = None,
    order: Annotated[
        str | None,
        typer.Option(metavar="NAME,NAME", help="Give only the point that is best in this order."),
    ] = None,
    all_solutions: Annotated[
        bool, typer.Option("--all-solutions", help="Give every solution at each point.")
    ] = False,
    bound: Annotated[
        list[str] | None,
        typer.Option(
            metavar="'NAME <= VALUE'",
            help="Rule out bad values of an objective: <= if it is minimised, >= if maximised. "
            "Repeatable.",
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Threads; by default one a core. With 1, a run repeats."),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Solve on the workers of this Dask scheduler."),
    ] = None,
    minimize: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="Tables: minimise this sum over the rows taken. LP, MPS, MathOptFormat: add "
            "the variable or row of this name as an objective. Repeatable.",
        ),
    ] = None,
    maximize: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="As --minimize, but more is better."),
    ] = None,
    require: Annotated[
        list[str] | None,
        typer.Option(
            metavar="'COLUMN <= VALUE'",
            help="Tables: limit a column's sum, or count, the number of rows taken. "
            "Repeatable. Also: 'mean skill >= 3', 'count == 2 where role = waiter', "
            "'cost <= 100 per team'.",
        ),
    ] = None,
    one_per: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Tables: take exactly one row for each value here."),
    ] = None,
    verbose: VerboseOption = False,
) -> None:
    """Give each point of the front as soon as it is proven.

    For a workbook, and a page to explore the front in, solve once with --output plans.xlsx and then
    run: paretosat report plans.xlsx --output plans.html

    Exits 0 if the front is complete or no solution exists, 3 if a limit stopped the run, 130 if it
    was interrupted, 2 on bad input and 1 on a failure.
    """
    began = perf_counter()
    from paretosat.cli.output import Output
    from paretosat.cli.printing import warn_if_misnamed
    from paretosat.cli.reading import OutOfTime, cut_short_after
    from paretosat.cli.stream import end_unread, follow, stream
    from paretosat.formats.dispatch import load_with
    from paretosat.formats.sheets.flags import from_pairs
    from paretosat.result import Reason
    from paretosat.run import life_cycle, start

    if verbose:
        log_everything()
    paths = file, output
    if "-" not in paths and all(map(os.path.exists, paths)) and os.path.samefile(*paths):
        raise InputError(f"{output}: --output would overwrite the instance; name another file")
    format = _format(format, output, resume=resume)
    warn_if_misnamed(output, format, for_workbook="for a workbook, leave out --format and --resume")
    if format == "xlsx":
        from paretosat.cli.workbook import write_workbook  # It imports openpyxl, which is slow.
    is_checkpoint = format == "jsonl" and _is_ordinary_file(output)
    flags = {"minimize": minimize, "maximize": maximize, "require": require, "one_per": one_per}
    with ExitStack() as stack:
        destination = None if is_checkpoint else stack.enter_context(Output(output))
        if destination:
            destination.guard(force=force)
        try:
            with cut_short_after(time_limit):
                model = load_with(file, from_pairs(_as_typed(context, flags)))
                run = start.solve(
                    model,
                    algorithm=algorithm,
                    backend=backend,
                    time_limit=time_limit,
                    output=output if is_checkpoint else None,
                    resume=resume,
                    force=force,
                    max_points=max_points,
                    gap=gap,
                    candidate_gap=candidate_gap,
                    tolerance=tolerance,
                    weights=weights,
                    order=order,
                    all_solutions=all_solutions,
                    bound=bound or (),
                    workers=workers,
                    scheduler=scheduler,
                )
                life_cycle.ready(run, perf_counter() - began)
        except KeyboardInterrupt as stop:
            stack.close()
            reason: Reason = "time" if isinstance(stop, OutOfTime) else "interrupt"
            raise typer.Exit(end_unread(reason, perf_counter() - began, format, output)) from None
        if destination is None:
            code = follow(run, output)
        elif format == "xlsx":
            code = write_workbook(run, model, destination, output)
        else:
            code = stream(run, model.variables, format, destination, candidates=candidates)
    raise typer.Exit(code)


def _format(format: str | None, output: str, *, resume: bool) -> str:
    if format is None and not resume and output.lower().endswith(".xlsx"):
        format = "xlsx"
    format = format_for(format, output, "jsonl" if resume else "table")
    if resume and (format != "jsonl" or not _is_ordinary_file(output)):
        raise InputError("--resume needs a file in JSON Lines: give --output FILE.jsonl")
    return format


def _is_ordinary_file(path: str) -> bool:
    # /dev/stdout may lead to an ordinary file, but one that the shell has opened.
    special = path == "-" or path.startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return not special and (os.path.isfile(path) or not os.path.exists(path))


def _as_typed(context: typer.Context, flags: dict[str, list[str] | None]) -> list[tuple[str, str]]:
    """Typer gathers the values of each flag. Only its parser sees how the flags alternate."""
    values = {name: iter(texts) for name, texts in flags.items() if texts}
    if not values:
        return []
    _, _, order = context.command.make_parser(context).parse_args(sys.argv[1:])
    return [(flag.name, next(values[flag.name])) for flag in order if flag.name in values]
