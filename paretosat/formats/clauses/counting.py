"""Counts what a file of clauses or of OPB holds, to refuse it before anything is built.

The text comes in pieces, and is looked at as arrays of bytes: a loop over its words would take
minutes. No count of a valid file is too high. What is not valid is left to the readers.
"""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from paretosat.formats.sizes import check_sizes, check_variable_number
from paretosat.model import limits

_Bytes = NDArray[np.uint8]
_Places = NDArray[np.intp]

_SPACE, _NEWLINE = b" \n"
_WIDE_SPACES = [space for space in map(chr, range(0x80, 0x3001)) if space.isspace()]
_LONGEST_WORD = 4096
_SENSE = re.compile(rb"m(?:in|ax)\s*:")
_RELATIONS = bytes.maketrans(b"<>!", b"===")
_BETWEEN_NAMES = bytes.maketrans(b"=;*~+-", b"      ")


def check_clauses(name: str, pieces: Iterable[str]) -> None:
    """Refuse an MCNF or WCNF file that is past a size limit."""
    clauses = words = lines = 0
    for block in _blocks(pieces, comments="cp"):
        text = np.frombuffer(block, np.uint8)
        starts, ends = _words(text)
        initials, is_short = text[starts], ends - starts == 1
        ends_line = _before_newline(text)
        clauses += int(np.count_nonzero(ends_line & is_short & (initials == ord("0"))))
        # A weight follows "o1", and both a number and a weight follow "o".
        is_objective = initials == ord("o")
        is_spaced = is_objective & is_short
        words += len(starts) - int(np.count_nonzero(is_objective) + np.count_nonzero(is_spaced))
        # Two words of each clause are not literals. The last clause may be unfinished.
        check_sizes(name, constraints=clauses, nonzeros=words - 2 * clauses - 2)
        is_literal = ~(ends_line[1:-1] | is_objective[1:-1] | is_spaced[:-2])
        digits = starts[2:] + (initials[2:] < ord("0"))
        for start, end in _large(text, digits[is_literal], ends[2:][is_literal]):
            if end - start <= limits.MOST_DIGITS and block[start:end].isdigit():
                line = lines + block.count(b"\n", 0, start) + 1
                check_variable_number(f"{name}, line {line}", int(block[start:end]))
        lines += block.count(b"\n")
    check_sizes(name, nonzeros=words - 2 * clauses)


def check_opb(name: str, pieces: Iterable[str]) -> None:
    constraints = literals = 0
    names: set[bytes] = set()
    plain = (piece.replace("≥", "=").replace("≤", "=").replace("≠", "=") for piece in pieces)
    for block in _blocks((piece.replace(";", " ") for piece in plain), comments="*"):
        rows = (_SENSE.sub(b" ", block) if b":" in block else block).translate(_RELATIONS)
        constraints += len(_words_of(np.frombuffer(rows, np.uint8) == ord("="))[0])
        text = np.frombuffer(rows.translate(_BETWEEN_NAMES), np.uint8)
        starts, _ = _words(text)
        is_name = text[starts] >= ord("A")
        literals += int(np.count_nonzero(is_name))
        names.update(_blanked(text, starts, ~is_name).tobytes().split())
        check_sizes(name, variables=len(names), constraints=constraints, nonzeros=literals)


def _blocks(pieces: Iterable[str], comments: str) -> Iterator[bytes]:
    """The text without its comments, cut between lines, or between the words of a long line."""
    rest = ""
    for piece in pieces:
        text = rest + piece
        if not text.isascii():
            for space in _WIDE_SPACES:
                text = text.replace(space, " ")
        cut = text.rfind("\n") + 1
        block, rest = text[:cut], text[cut:].lstrip()
        if rest.startswith(tuple(comments)):
            rest = rest[0]
        elif len(rest) > _LONGEST_WORD:
            *before, last = rest.rsplit(None, 1)
            block += "".join(before)
            rest = last[:_LONGEST_WORD] + " " * rest[-1].isspace()
        yield _without_comments(block.encode(errors="replace"), comments.encode())
    yield _without_comments(f"{rest}\n".encode(errors="replace"), comments.encode())


def _without_comments(block: bytes, comments: bytes) -> bytes:
    if not any(mark in block for mark in comments):
        return block
    text = np.frombuffer(block, np.uint8)
    starts, _ = _words(text)
    line_starts = starts[np.append(True, _before_newline(text)[:-1])]
    is_comment = np.isin(text[line_starts], list(comments))
    return _blanked(text, line_starts, is_comment).tobytes()


def _words(text: _Bytes) -> tuple[_Places, _Places]:
    """Where each word starts, and where it ends."""
    return _words_of(text > _SPACE)


def _words_of(inside: NDArray[np.bool_]) -> tuple[_Places, _Places]:
    edges = np.flatnonzero(np.diff(inside, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _before_newline(text: _Bytes) -> NDArray[np.bool_]:
    """For each word, whether it is the last of a finished line."""
    is_start = text > _SPACE
    is_start[1:] &= text[:-1] <= _SPACE
    is_newline = np.append(text.compress(is_start | (text == _NEWLINE)) == _NEWLINE, False)
    return is_newline[1:].compress(~is_newline[:-1])


def _blanked(text: _Bytes, starts: _Places, unwanted: NDArray[np.bool_]) -> _Bytes:
    """Replace the text from each unwanted start to the next start with spaces, except newlines."""
    lengths = np.diff(starts, prepend=0, append=len(text))
    blank = np.repeat(np.append(False, unwanted), lengths) & (text != _NEWLINE)
    return np.where(blank, np.uint8(_SPACE), text)


def _large(text: _Bytes, starts: _Places, ends: _Places) -> Iterator[tuple[int, int]]:
    """The words that, if they are numbers, are past the limit on variables."""
    most = str(limits.MOST_VARIABLES).encode()
    long = ends - starts >= len(most)
    starts, ends = starts[long], ends[long]
    openings = text[starts[:, None] + np.arange(len(most))].view(f"S{len(most)}").ravel()
    large = (openings > most) | ((ends - starts > len(most)) & (text[starts] != ord("0")))
    return zip(starts[large].tolist(), ends[large].tolist(), strict=True)
