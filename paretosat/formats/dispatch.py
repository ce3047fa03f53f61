"""Picks the reader for an instance: by the file's extension, else by its content."""

import os
import re
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from paretosat.errors import InputError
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
    r"(?i)(?:\s*+\*.*+)*+\s*+(?:(?:NAME|OBJSENSE|OBJNAME)\b(?:.*+\n){1,50}?\s*+)?ROWS *\n"
)
_MOF_OPENING = r'(?s)\s*+\{(?=.*?"version"\s*:\s*\{)(?=.*?"variables"\s*:)'
_TOML_OPENING = (
    r"(?:\s*+#.*+)*+\s*+"
    r"(?:\[ *[\"']?[A-Za-z_][\w.\"' -]*\]|(?:variables|tables|constraints|m..imize)[\w.]* *=)"
)
# By content, the first that matches is taken.
READERS = (
    Reader("TOML", "toml", (".toml",), _TOML_OPENING),
    Reader("MathOptFormat", "mof", (".mof.json",), _MOF_OPENING),
    Reader("JSON", "json_instance", (".json",), r"\s*[{\[]"),
    Reader("MPS", "mps", (".mps", ".mop"), _MPS_OPENING),
    Reader("MCNF", "mcnf", (".mcnf",), r"(?:\s*+[-0-9ch].*+)*+\s*+o[0-9]+\s"),
    Reader("OPB", "opb", (".opb",), r"(?:\s*+\*.*+)*+\s*+(?:m(?:in|ax) *:|[-+]?[0-9]+\s+~?x)"),
    Reader("LP", "lp", (".lp",), _LP_OPENING),
    Reader("WCNF", "wcnf", (".wcnf",), _COMMENTS + r"(?:p\s+wcnf|(?:h|[0-9]+)[ \t]+-?[0-9]+)\s"),
)


def load(path: str | os.PathLike[str]) -> "Model":
    """Read an instance file into a `Model`. The path "-" is standard input."""
    source = read_source(path)
    model: Model = import_module(f"paretosat.formats.{_reader_for(source).module}").read(source)
    return model


def _reader_for(source: Source) -> Reader:
    # MathOptFormat is JSON too, and is often saved as plain .json.
    mof = source.extension == ".json" and re.match(_MOF_OPENING, source.text)
    extension = ".mof.json" if mof else source.extension
    for reader in READERS:
        if extension in reader.extensions:
            return reader
    for reader in READERS:
        if re.match(reader.opening, source.text):
            return reader
    titles = ", ".join(reader.title for reader in READERS)
    raise InputError(f"{source.name}: it is not in a format that paretosat reads ({titles})")
