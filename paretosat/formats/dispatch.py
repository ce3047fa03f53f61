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
READERS = (
    Reader("JSON", "json_instance", (".json",), r"\s*[{\[]"),
    Reader("MCNF", "mcnf", (".mcnf",), r"(?:\s*+[-0-9ch].*+)*+\s*+o[0-9]+\s"),
    Reader("OPB", "opb", (".opb",), r"(?:\s*+\*.*+)*+\s*+(?:m(?:in|ax) *:|[-+]?[0-9]+\s+~?x)"),
    Reader("WCNF", "wcnf", (".wcnf",), _COMMENTS + r"(?:p\s+wcnf|(?:h|[0-9]+)[ \t]+-?[0-9]+)\s"),
)


def load(path: str | os.PathLike[str]) -> "Model":
    """Read an instance file into a `Model`. The path "-" is standard input."""
    source = read_source(path)
    model: Model = import_module(f"paretosat.formats.{_reader_for(source).module}").read(source)
    return model


def _reader_for(source: Source) -> Reader:
    for reader in READERS:
        if source.extension in reader.extensions:
            return reader
    for reader in READERS:
        if re.match(reader.opening, source.text):
            return reader
    titles = ", ".join(reader.title for reader in READERS)
    raise InputError(f"{source.name}: it is not in a format that paretosat reads ({titles})")
