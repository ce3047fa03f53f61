"""Refuses an MCNF, WCNF or OPB file that is past a limit, before anything is built.

No count of a valid file is too high. What is not valid is left to the readers.
"""

import re

from paretosat.formats.sizes import check_sizes, check_variable_number, is_short, pieces
from paretosat.formats.source import Source
from paretosat.model import limits

# Words are counted far more quickly by their shapes than by splitting them.
_SHAPES = b" " * 33 + b"x" * 223
_COMMENT_OR_HEADER = re.compile(r"(\n)[^\S\n]*+[cp].*")
_CLAUSE_END = re.compile(r"0(?<=\s0)[^\S\n]*+\n")
_SPACED_OBJECTIVE = re.compile(r"o\s")
_WEIGHT = re.compile(r"\n[^\S\n]*+(?:o[^\S\n]*+[0-9]++[^\S\n]++)?\S++")
# Only a number from 2,000,000 up is worth comparing with the limit.
_LARGE = re.compile(r"[ \t-]((?:[2-9]|1[0-9])[0-9]{6,999}+)\s")

_OPB_COMMENT = re.compile(r"(\n)[^\S\n]*+\*.*")
_SENSE = re.compile(r"m(?:in|ax)\s*:")
_RELATIONS = str.maketrans("<>!≥≤≠", "======")
_BETWEEN_NAMES = str.maketrans("=;*~+-", "      ")


def check_clauses(source: Source) -> None:
    if is_short(source):
        return
    line = 1
    clauses = words = 0
    for piece in pieces(source.text, _COMMENT_OR_HEADER):
        clauses += len(_CLAUSE_END.findall(piece))
        plain = piece if piece.isascii() else " ".join(["", *piece.split()])
        shapes = plain.encode(errors="replace").translate(_SHAPES)
        # A weight follows "o1", and both a number and a weight follow "o".
        words += shapes.count(b" x") - piece.count("o") - len(_SPACED_OBJECTIVE.findall(piece))
        # Two words of each clause are not literals. The last clause may be unfinished.
        check_sizes(source.name, constraints=clauses, nonzeros=words - 2 * clauses - 2)
        if b"xxxxxxx" in shapes and _LARGE.search(piece):
            for large in _LARGE.finditer(literals := _WEIGHT.sub("\n", piece)):
                if int(large[1]) > limits.MOST_VARIABLES:
                    number = line + literals.count("\n", 1, large.start())
                    check_variable_number(f"{source.name}, line {number}", int(large[1]))
        line += piece.count("\n") - 2
    check_sizes(source.name, nonzeros=words - 2 * clauses)


def check_opb(source: Source) -> None:
    if is_short(source):
        return
    constraints = literals = 0
    names: set[str] = set()
    for piece in pieces(source.text, _OPB_COMMENT):
        rows = _SENSE.sub(" ", piece).translate(_RELATIONS)
        constraints += rows.count("=") - rows.count("==")
        found = [word for word in rows.translate(_BETWEEN_NAMES).split() if word >= "A"]
        literals += len(found)
        names.update(found)
        check_sizes(source.name, variables=len(names), constraints=constraints, nonzeros=literals)
