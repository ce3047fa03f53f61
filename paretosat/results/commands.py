"""Commands that a message suggests, ready to paste into a shell."""

import os
import shlex


def named_like(path: str, extension: str) -> str:
    stem = os.path.splitext(path)[0]
    # A name that begins with a hyphen would be taken for a flag.
    return shlex.quote(os.path.join(os.curdir * stem.startswith("-"), stem) + extension)


def report_command(path: str, result_extension: str, page_extension: str = ".html") -> str:
    result, page = named_like(path, result_extension), named_like(path, page_extension)
    return f"paretosat report {result} --output {page}"
