"""Ends a run by writing its workbook."""

import os
import sys
from itertools import count

from paretosat.cli.advice import advice
from paretosat.cli.exits import exit_code
from paretosat.cli.output import Output
from paretosat.cli.stream import finish
from paretosat.formats.text import printable
from paretosat.model.model import Model, origin
from paretosat.results.commands import report_command
from paretosat.results.table import wrapped
from paretosat.results.workbook import workbook
from paretosat.results.writer import summary
from paretosat.run.life_cycle import Run, ending_of


def write_workbook(run: Run, model: Model, output: Output, path: str) -> int:
    """Finish the run, write what it found however it ended, and give the exit code."""
    found, failure = finish(run)
    header, ending = run.header, ending_of(run)
    sys.stderr.write(wrapped(summary(header, ending, found=found)))
    if failure and not (found or ending.candidates):
        raise failure
    table = rows() if (rows := origin(model).rows) else None
    data, notes = workbook(header, model.variables, table, found, ending)
    if failure and output.holds_old_content:
        notes.append(f"the run failed, so {path} is kept as it was")
        path = _free_name(path)
        with Output(path) as beside:
            beside.write_whole(data)
    else:
        output.write_whole(data)
    report = report_command(path, os.path.splitext(path)[1])
    for line in (*notes, f"wrote {path}", f"for a report, run: {report}"):
        sys.stderr.write(printable(line) + "\n")
    sys.stderr.write(advice(ending, "xlsx", path))
    if failure:
        raise failure
    return exit_code(ending.status, ending.reason)


def _free_name(path: str) -> str:
    stem, extension = os.path.splitext(path)
    names = (f"{stem}-partial-{number}{extension}" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
