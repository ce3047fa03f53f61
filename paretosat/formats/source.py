"""The one place where the bytes of a file become text."""

import codecs
import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

from paretosat.errors import InputError
from paretosat.formats.text import printable


@dataclass(frozen=True)
class Source:
    """A file's name for messages, its lower-case extension, and its text with plain newlines."""

    name: str
    extension: str
    text: str


def read_source(path: str | os.PathLike[str], *, may_be_cut: bool = False) -> Source:
    """Read a file, or standard input for "-". If it `may_be_cut`, drop half a last character."""
    piped = path == "-"
    name = "standard input" if piped else printable(os.fspath(path))
    if piped and sys.stdin is None:
        raise InputError(f"{name}: it is closed")
    try:
        data = sys.stdin.buffer.read() if piped else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    text = _decode(data, name, final=not may_be_cut)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{name}: it is empty")
    return Source(name, Path(path).suffix.lower(), text)


def _decode(data: bytes, name: str, *, final: bool) -> str:
    # Not for JSON alone: it goes by the byte-order mark, else by the zero bytes of UTF-16 and 32.
    encoding = json.detect_encoding(data)
    try:
        return codecs.getincrementaldecoder(encoding)().decode(data, final)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: byte 0x{error.object[error.start]:02x} is not "
            f"{error.encoding.upper()} text; save the file as UTF-8"
        ) from None
