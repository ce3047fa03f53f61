"""Picks the reader for an instance: by the file's extension, else by its content."""

import os
import re
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Unpack

from paretosat.errors import InputError
from paretosat.formats.sheets.flags import Flags, Keywords, from_keywords
from paretosat.formats.source import Source, read_source
from paretosat.model.model import Model, origin, set_origin


@dataclass(frozen=True)
class FileFormat:
    """`module` has `read(source) -> Model`, and is imported only when a file needs it."""

    title: str
    module: str
    extensions: tuple[str, ...]
    opening: str


_COMMENTS = r"(?:\s*+c.*+)*+\s*+"
_LP_OPENING = r"(?i)(?:\s*+\\.*+)*+\s*+(?:m(?:in|ax)(?:imi[sz]e|imum)?)(?![^\s:])"
_LP_SECTION = (
    r"(?im)^[ \t]*(?:(?:subject +to|such +that|s\.t\.|st\.?)(?:[ \t]*:?[ \t]*$|[ \t].*[<>=])"
    r"|(?:bounds|end)[ \t]*$)"
)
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
    FileFormat("TOML", "toml.reader", (".toml",), _TOML_OPENING),
    FileFormat("MathOptFormat", "linear.mof", (".mof.json",), _MOF_OPENING),
    FileFormat("JSON", "builtin.reader", (".json",), r"\s*[{\[]"),
    FileFormat("MPS", "linear.mps", (".mps", ".mop"), _MPS_OPENING),
    FileFormat("MCNF", "clauses.mcnf", (".mcnf",), r"(?:\s*+[-0-9ch].*+)*+\s*+o[ \t]*[0-9]+\s"),
    FileFormat(
        "OPB", "clauses.opb", (".opb",), r"(?:\s*+\*.*+)*+\s*+(?:m(?:in|ax) *:|[-+]?[0-9]+\s+~?x)"
    ),
    FileFormat("LP", "linear.lp", (".lp",), _LP_OPENING),
    FileFormat(
        "WCNF",
        "clauses.wcnf",
        (".wcnf",),
        _COMMENTS + r"(?:p\s+wcnf|(?:h|[0-9]+(?:\.[0-9]+)?)[ \t]+-?[0-9]+)\s",
    ),
)


_TABLES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm")


def load(path: str | os.PathLike[str] | Any, **table: Unpack[Keywords]) -> Model:
    """Read an instance file, or a pandas data frame, into a `Model`. "-" is standard input.

    A table takes `minimize`, `maximize`, `require` and `one_per`, each a string or a list of them.
    Its objectives keep the order in which they are written. On LP, MPS and MathOptFormat,
    `minimize` and `maximize` add a variable or a row as an objective.
    """
    flags = from_keywords(table)
    if isinstance(path, str | os.PathLike):
        return load_with(path, flags)
    from paretosat.formats.sheets import frames, reader

    frames.check_frame(path, "a path or a pandas data frame")
    summed = [name for _, name in flags.objectives]
    summed += [each.column for readings in flags.requirements for each in readings]
    return reader.to_model(frames.sheet_of(path, summed), flags)


def load_with(path: str | os.PathLike[str], flags: Flags) -> Model:
    source = read_source(path)
    model = _read(source, flags)
    set_origin(model, replace(origin(model), source=os.path.basename(source.name)))
    return model


def reader_unless_table(source: Source) -> FileFormat | None:
    """For a file that comes with a table's flags: its reader, if it is plainly no table."""
    if source.archive or source.extension in _TABLES:
        return None
    if named := _reader_by_extension(source):
        return named
    reader = _reader_by_opening(source)
    if not reader or not reader.module.startswith("linear."):
        return None
    # A table's first column may be headed "min" or "max".
    return reader if reader.title != "LP" or re.search(_LP_SECTION, source.text) else None


def _read(source: Source, flags: Flags) -> Model:
    if flags or source.archive or source.extension in _TABLES:
        reader = reader_unless_table(source)
    else:
        reader = _reader_by_extension(source) or _reader_by_content(source)
    if not reader:
        from paretosat.formats.sheets.reader import read

        return read(source, flags)
    if flags.requirements or flags.groups:
        raise InputError(
            f"{source.name}: --require and --one-per are for tables, and this is {reader.title}"
        )
    if flags and not reader.module.startswith("linear."):
        raise InputError(
            f"{source.name}: --minimize and --maximize are for tables, and this is {reader.title}; "
            "they also work on LP, MPS and MathOptFormat"
        )
    module = import_module(f"paretosat.formats.{reader.module}")
    model: Model = module.read(source, flags.objectives) if flags else module.read(source)
    if flags:
        query = {"added_objectives": [{sense: name} for sense, name in flags.objectives]}
        set_origin(model, replace(origin(model), query=query))
    return model


def _reader_by_extension(source: Source) -> FileFormat | None:
    # MathOptFormat is JSON too, and is often saved as plain .json.
    mof = source.extension == ".json" and re.match(_MOF_OPENING, source.text)
    extension = ".mof.json" if mof else source.extension
    return next((reader for reader in READERS if extension in reader.extensions), None)


def _reader_by_opening(source: Source) -> FileFormat | None:
    return next((reader for reader in READERS if re.match(reader.opening, source.text)), None)


def _reader_by_content(source: Source) -> FileFormat:
    if reader := _reader_by_opening(source):
        return reader
    titles = ", ".join(reader.title for reader in READERS)
    raise InputError(
        f"{source.name}: it is not in a format that paretosat reads ({titles}); "
        "if it is a table, give --minimize or --maximize"
    )
