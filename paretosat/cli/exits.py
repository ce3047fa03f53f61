"""The exit codes."""

SUCCESS = 0
FAILURE = 1
BAD_INPUT = 2
STOPPED = 3
INTERRUPTED = 130
CLOSED_PIPE = 141  # What a shell reports for any program whose reader left.


def exit_code(status: str, reason: str | None) -> int:
    if status != "stopped":
        return SUCCESS
    return {"interrupt": INTERRUPTED, "error": FAILURE}.get(reason or "", STOPPED)
