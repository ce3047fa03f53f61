"""Writes a run's points as they are proven, and its ending however it comes."""

import sys
from collections.abc import Sequence
from contextlib import suppress

from paretosat.cli.advice import advice
from paretosat.cli.exits import CLOSED_PIPE, exit_code
from paretosat.cli.output import Output
from paretosat.cli.terminal import TerminalWriter
from paretosat.cli.watch import stop_on_signals, watching
from paretosat.errors import InputError, ParetosatError, SolverError
from paretosat.formats.text import counted
from paretosat.model.model import Declaration
from paretosat.result import Point, Reason, Segment, Stats
from paretosat.results.csv_writer import CsvWriter
from paretosat.results.jsonl import JsonLinesWriter, end_record
from paretosat.results.table import TableWriter, wrapped
from paretosat.results.writer import Ending, ResultWriter, summary
from paretosat.run.life_cycle import Run, ending_of

WRITERS: dict[str, type[ResultWriter]] = {
    "table": TableWriter,
    "jsonl": JsonLinesWriter,
    "csv": CsvWriter,
}


def stream(
    run: Run,
    variables: Sequence[Declaration],
    format: str,
    output: Output,
    *,
    candidates: bool = False,
) -> int:
    """Write the whole run, and give the exit code."""
    stop_on_signals(run)
    failure = None
    kind = TerminalWriter if format == "table" and output.is_terminal else WRITERS[format]
    writer: ResultWriter | None = None
    proven: list[Point | Segment] = []

    def show_held_back(*, all_of_it: bool = False) -> None:
        if writer and (text := writer.held_back(all_of_it=all_of_it)):
            with suppress(ParetosatError):  # The next write fails too, and reports it.
                output.write(text)

    with watching(run, proven, output, show_held_back if output.is_terminal else None) as line:
        writer = kind(run.header, variables, candidates=candidates)
        unwritten = writer.start()

        def write(text: str) -> None:
            nonlocal unwritten
            output.write(unwritten + text)
            unwritten = ""

        # A back end may yet refuse the model, and that must not cost the user an older file.
        if not output.holds_old_content:
            with line.lifted():
                write("")
        try:
            for found in run:
                proven.append(found)
                with line.lifted():
                    write(writer.backends(run.backends) + writer.found(found))
        except SolverError as error:
            failure = error
        except BaseException:
            run.stop()
            with line.lifted():
                show_held_back(all_of_it=True)
            raise
        ending = ending_of(run)
        with line.lifted():
            write(writer.end(ending))
    is_unread = ending.reason == "interrupt" and output.reader_has_left()
    if format == "csv" or not output.is_standard:
        if is_unread:
            return CLOSED_PIPE
        sys.stderr.write(wrapped(summary(run.header, ending, found=proven)))
        if format == "csv" and ending.candidates and not candidates:
            left_out = counted(len(ending.candidates), "unproven candidate")
            sys.stderr.write(f"CSV leaves out {left_out}; --candidates adds them\n")
    if not is_unread:
        sys.stderr.write(advice(ending, format, "-"))
    if failure:
        raise failure
    return exit_code(ending.status, ending.reason)


def finish(run: Run) -> tuple[list[Point | Segment], ParetosatError | None]:
    """Go through a run under the live line. Give what it proved, and the error that ended it."""
    stop_on_signals(run)
    found: list[Point | Segment] = []
    with watching(run, found, None):
        try:
            found.extend(run)
        except InputError:
            raise
        except ParetosatError as error:
            return found, error
    return found, None


def follow(run: Run, path: str) -> int:
    """Finish a run that writes its own file, and give the exit code."""
    found, failure = finish(run)
    ending = ending_of(run)
    sys.stderr.write(wrapped(summary(run.header, ending, found=found)))
    sys.stderr.write(advice(ending, "jsonl", path))
    if failure:
        raise failure
    return exit_code(ending.status, ending.reason)


def end_unread(reason: Reason, seconds: float, format: str, path: str) -> int:
    """End a run that stopped before its model was read. An existing output file is kept."""
    if format == "jsonl":
        with Output(path) as output:
            output.guard(force=True)
            if not output.holds_old_content:
                ending = Ending("stopped", reason, 0, Stats(seconds=seconds))
                output.write(end_record(ending, is_exact=True))
    cause = "at the time limit" if reason == "time" else "by an interrupt"
    sys.stderr.write(f"stopped {cause}, while reading: nothing was solved\n")
    return exit_code("stopped", reason)
