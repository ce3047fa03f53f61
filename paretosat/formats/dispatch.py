"""Picks the reader for an instance: by the file's extension, else by its content."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING, Unpack

from paretosat.errors import InputError
from paretosat.formats.sheets.flags import Flags, Keywords, from_keywords
from paretosat.formats.source import Source, read_source

if TYPE_CHECKING:
    from paretosat.model.model import Model


@dataclass(frozen=True)
class Reader:
    """`module` has `read(source) -> Model`, and is imported only when a file needs it."""

    title: str
    module: str
    extensions: tuple[str, ...]
    opening: str


_COMMENTS = r"(?:\s*+c.*+)*+\s*+"
_LP_OPENING = r"(?i)(?:\s*+\\.*+)*+\s*+(?:m(?:in|ax)(?:imi[sz]e|imum)?)(?![^\s:])"
_MPS_OPENING = (
    r"(?i)(?:\s*+\*.*+)*+\s*+(?:(?:NAME|OBJSENSE|OBJNAME)\b(?:.*+\n){1,50}?\s*+)?ROWS[ \t]*\n"
)
_MOF_OPENING = r'(?s)\s*+\{(?=.*?"version"\s*:\s*\{)(?=.*?"variables"\s*:)'
_TOML_OPENING = (
    r"(?:\s*+#.*+)*+\s*+"
    r"(?:\[ *[\"']?[A-Za-z_][\w.\"' -]*\]|(?:variables|tables|constraints|m..imize)[\w.]* *=)"
)
# When the extension is unknown, the first reader whose `opening` matches is used.
READERS = (
    Reader("TOML", "toml", (".toml",), _TOML_OPENING),
    Reader("MathOptFormat", "linear.mof", (".mof.json",), _MOF_OPENING),
    Reader("JSON", "builtin.reader", (".json",), r"\s*[{\[]"),
    Reader("MPS", "linear.mps", (".mps", ".mop"), _MPS_OPENING),
    Reader("MCNF", "clauses.mcnf", (".mcnf",), r"(?:\s*+[-0-9ch].*+)*+\s*+o[ \t]*[0-9]+\s"),
    Reader(
        "OPB", "clauses.opb", (".opb",), r"(?:\s*+\*.*+)*+\s*+(?:m(?:in|ax) *:|[-+]?[0-9]+\s+~?x)"
    ),
    Reader("LP", "linear.lp", (".lp",), _LP_OPENING),
    Reader(
        "WCNF",
        "clauses.wcnf",
        (".wcnf",),
        _COMMENTS + r"(?:p\s+wcnf|(?:h|[0-9]+(?:\.[0-9]+)?)[ \t]+-?[0-9]+)\s",
    ),
)


_TABLES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm")


def load(path: str | os.PathLike[str], **table: Unpack[Keywords]) -> "Model":
    """Read an instance file into a `Model`. The path "-" is standard input.

    A table takes `minimize`, `maximize`, `require` and `one_per`, each a string or a list of them.
    Its objectives keep the order in which they are written.
    """
    return load_with(path, from_keywords(table))


def load_with(path: str | os.PathLike[str], flags: Flags) -> "Model":
    source = read_source(path, precheck=partial(_count, flags))
    named = _reader_by_extension(source)
    if source.archive or source.extension in _TABLES or (flags and not named):
        from paretosat.formats.sheets.reader import read

        return read(source, flags)
    reader = named or _reader_by_content(source)
    if flags:
        raise InputError(
            f"{source.name}: --minimize, --maximize, --require and --one-per are for tables, "
            f"and this is {reader.title}"
        )
    model: Model = import_module(f"paretosat.formats.{reader.module}").read(source)
    return model


def _count(flags: Flags, name: str, extension: str, pieces: Iterator[str]) -> None:
    """Refuse an MCNF, WCNF or OPB file that is past a size limit, before it is parsed."""
    if flags or extension in _TABLES:
        return
    opening = Source(name, extension, next(pieces))
    reader = _reader_by_extension(opening) or _reader_by_opening(opening)
    if reader and reader.module.startswith("clauses."):
        from paretosat.formats.clauses.counting import check_clauses, check_opb

        check = check_opb if reader.module == "clauses.opb" else check_clauses
        check(name, chain([opening.text], pieces))


def _reader_by_extension(source: Source) -> Reader | None:
    # MathOptFormat is JSON too, and is often saved as plain .json.
    mof = source.extension == ".json" and re.match(_MOF_OPENING, source.text)
    extension = ".mof.json" if mof else source.extension
    return next((reader for reader in READERS if extension in reader.extensions), None)


def _reader_by_opening(source: Source) -> Reader | None:
    return next((reader for reader in READERS if re.match(reader.opening, source.text)), None)


def _reader_by_content(source: Source) -> Reader:
    if reader := _reader_by_opening(source):
        return reader
    titles = ", ".join(reader.title for reader in READERS)
    raise InputError(
        f"{source.name}: it is not in a format that paretosat reads ({titles}); "
        "if it is a table, give --minimize or --maximize"
    )
