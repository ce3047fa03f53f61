"""What to run after a run that stopped."""

import os

from paretosat.formats.text import printable
from paretosat.results.commands import named_like, report_command
from paretosat.results.writer import Ending

_FURTHER = {
    "time": "",
    "interrupt": "",
    "points": " and a higher --max-points",
    "gap": " and a smaller gap",
}


def advice(ending: Ending, format: str, path: str) -> str:
    """`path` is where the result went, or "-". Lines are left whole, to be pasted."""
    if ending.status != "stopped" or ending.reason not in _FURTHER:
        return ""
    lines, extension = [], os.path.splitext(path)[1]
    is_kept = format in ("jsonl", "xlsx") and path != "-" and os.path.isfile(path)
    has_plans = bool(ending.points or ending.segments or ending.candidates)
    if is_kept and has_plans:
        if format == "jsonl":  # A workbook has this advice however its run ends.
            lines.append(f"for a report, run: {report_command(path, extension)}")
        flag = " --candidates" * bool(ending.candidates)
        lines.append(f"to choose a plan, run: paretosat pick {named_like(path, extension)}{flag}")
    if is_kept and format == "jsonl":
        lines.append(f"to go on, run the same command with --resume{_FURTHER[ending.reason]}")
    elif is_kept or not has_plans:
        lines.append("for a run that --resume can go on from, solve with --output plans.jsonl")
    elif format != "jsonl":
        lines.append("to use report, pick or --resume, solve with --output plans.jsonl")
    return "".join(printable(line) + "\n" for line in lines)
