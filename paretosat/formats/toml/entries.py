"""Counts the variables and constraints that a TOML file lists, before the slow parser sees it."""

import io
import re
from itertools import islice

from paretosat.formats.sizes import check_sizes
from paretosat.formats.source import Source
from paretosat.model import limits

STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?|#.*+"
)
_BLOCK = re.compile(rf"""(?:[^"'#]{{1,1000}}+|{STRING_OR_COMMENT.pattern}){{1,10000}}""")
_HEADER = re.compile(r"\n[ \t]*+\[([^\n=,\]]*+)\]")
# A dotted key may be one of several that declare the same variable.
_VARIABLE = re.compile(r"\n[^\n=.]*+=")
_LAST_COMMA = re.compile(r",\s*+\]")


def check_entries(source: Source) -> None:
    marks = source.text.count("=")
    if marks <= limits.MOST_VARIABLES and marks + source.text.count(",") <= limits.MOST_CONSTRAINTS:
        return
    text = _without_strings(source.text)
    position = 0
    while header := _HEADER.search(text, position):
        following = _HEADER.search(text, header.end())
        start, position = header.end(), following.start() if following else len(text)
        if header[1].strip() == "variables":
            entries = islice(_VARIABLE.finditer(text, start, position), limits.MOST_VARIABLES + 1)
            check_sizes(source.name, variables=sum(1 for _ in entries))
        elif header[1].strip() == "constraints":
            count = text.count("=", start, position) + text.count(",", start, position)
            count -= sum(1 for _ in _LAST_COMMA.finditer(text, start, position))
            check_sizes(source.name, constraints=count)


def _without_strings(text: str) -> str:
    """Remove strings and comments a block at a time, as one substitution takes more memory."""
    bare = io.StringIO()
    bare.write("\n")
    for block in _BLOCK.finditer(text):
        bare.write(STRING_OR_COMMENT.sub("", block[0]))
    return bare.getvalue()
