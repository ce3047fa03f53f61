"""The one place where the bytes of a file are read, unpacked and made text."""

import codecs
import gzip
import io
import json
import os
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from paretosat import limits
from paretosat.errors import InputError
from paretosat.formats.code_pages import from_code_page
from paretosat.formats.text import printable

_GZIP, _ZIP, _OLD_OFFICE = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK = 2**20


@dataclass(frozen=True)
class Source:
    """A file's name for messages, its lower-case extension, and its text with plain newlines.

    The extension leaves out `.gz`. A zip file, as a workbook is, has its `archive` and no text.
    """

    name: str
    extension: str
    text: str
    archive: bytes = b""


def read_source(path: str | os.PathLike[str], *, may_be_cut: bool = False) -> Source:
    """Read a file, or standard input for "-". If it `may_be_cut`, drop half a last character."""
    piped = path == "-"
    name = "standard input" if piped else printable(os.fspath(path))
    if piped and sys.stdin is None:
        raise InputError(f"{name}: it is closed")
    try:
        if piped:
            data = _bounded(sys.stdin.buffer, name)
        else:
            with open(path, "rb") as file:
                _check_size(os.fstat(file.fileno()).st_size, name)
                data = _bounded(file, name)
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    if data.startswith(_GZIP):
        data = _unpacked(data, name)
    extension = _extension(Path(path).name.lower())
    if data.startswith(_ZIP):
        return Source(name, extension, "", data)
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"{name}: it is an .xls workbook, or has a password; save it as .xlsx")
    text = _decode(data, name, extension, final=not may_be_cut)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{name}: it is empty")
    return Source(name, extension, text)


def _extension(file_name: str) -> str:
    file_name = file_name.removesuffix(".gz")
    return ".mof.json" if file_name.endswith(".mof.json") else Path(file_name).suffix


def _check_size(size: int, name: str) -> None:
    if size > limits.MOST_BYTES:
        raise InputError(
            f"{name}: it is over the limit of {limits.MOST_BYTES // 2**20} MiB for a file, unpacked"
        )


def _bounded(file: IO[bytes], name: str) -> bytes:
    held = io.BytesIO()
    while chunk := file.read(_CHUNK):
        _check_size(held.tell() + len(chunk), name)
        held.write(chunk)
    return held.getvalue()


def _unpacked(data: bytes, name: str) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            # Measured first and kept second, so that refusing takes no memory.
            while file.read(_CHUNK):
                _check_size(file.tell(), name)
            file.rewind()
            return file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: cannot unpack it: {error}") from None


def _decode(data: bytes, name: str, extension: str, *, final: bool) -> str:
    # Not for JSON alone: it goes by the byte-order mark, else by the zero bytes of UTF-16 and 32.
    encoding = json.detect_encoding(data)
    try:
        return codecs.getincrementaldecoder(encoding)().decode(data, final)
    except UnicodeDecodeError as error:
        # JSON is Unicode by its specification, and a byte-order mark leaves nothing to guess.
        is_json = "json" in extension or data[:100].lstrip().startswith(b"{")
        if encoding == "utf-8" and not is_json and (text := from_code_page(data, name)):
            return text
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: byte 0x{error.object[error.start]:02x} is not "
            f"{error.encoding.upper()} text; save the file as UTF-8"
        ) from None
