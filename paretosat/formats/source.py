"""The one place where the bytes of a file are read, unpacked and made text."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from paretosat.errors import InputError
from paretosat.formats.code_pages import from_code_page
from paretosat.formats.text import printable
from paretosat.model import limits

_GZIP, _ZIP, _OLD_OFFICE = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XZ = b"\xfd7zXZ\0"
# The pattern includes the first block or end marker, as plain text may begin with "BZh" too.
_BZIP2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
# Large enough to be quick, and small beside a file whose size matters.
_CHUNK = 2**20


@dataclass(frozen=True)
class Source:
    """A file's name for messages, its lower-case extension, and its text with plain newlines.

    The extension leaves out `.gz`, `.bz2` and `.xz`. A zip file, as a workbook is, has its
    `archive` and no text.
    """

    name: str
    extension: str
    text: str
    archive: bytes = b""

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {cause}")

    def lines(self) -> Iterator[str]:
        """Yield the lines lazily, as a list of them can take many times the memory of the text."""
        start = 0
        while (end := self.text.find("\n", start + _CHUNK)) >= 0:
            yield from self.text[start:end].split("\n")
            start = end + 1
        yield from self.text[start:].split("\n")


def read_source(path: str | os.PathLike[str], *, may_be_cut: bool = False) -> Source:
    """Read a file, or standard input for "-". If it `may_be_cut`, drop half a last character."""
    piped = path == "-"
    name = "standard input" if piped else printable(os.fspath(path))
    if piped and sys.stdin is None:
        raise InputError(f"{name}: it is closed")
    try:
        if piped:
            data = _bounded(_chunks(sys.stdin.buffer), name)
        else:
            with open(path, "rb") as file:
                _check_size(os.fstat(file.fileno()).st_size, name)
                data = _bounded(_chunks(file), name)
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    data = _unpacked(data, name)
    extension = _extension(Path(path).name.lower())
    if data.startswith(_ZIP):
        return Source(name, extension, "", data)
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"{name}: it is an .xls workbook, or has a password; save it as .xlsx")
    pieces = _decode(data, name, extension, final=not may_be_cut)
    del data  # Otherwise the file would be in memory three times.
    text = "".join(pieces)
    if not text or text.isspace():
        raise InputError(f"{name}: it is empty")
    return Source(name, extension, text)


def _extension(file_name: str) -> str:
    file_name = re.sub(r"\.(?:gz|bz2|xz)$", "", file_name)
    return ".mof.json" if file_name.endswith(".mof.json") else Path(file_name).suffix


def _check_size(size: int, name: str) -> None:
    if size > limits.MOST_BYTES:
        raise InputError(
            f"{name}: it is over the limit of {limits.MOST_BYTES // 2**20} MiB for a file, unpacked"
        )


def _chunks(file: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    return iter(partial(file.read, _CHUNK), b"")


def _bounded(chunks: Iterable[bytes], name: str) -> bytes:
    held = io.BytesIO()
    for chunk in chunks:
        _check_size(held.tell() + len(chunk), name)
        held.write(chunk)
    return held.getvalue()


def _unpacked(data: bytes, name: str) -> bytes:
    if data.startswith(_GZIP):
        chunks = _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)))
    elif data.startswith(_XZ):
        chunks = _streams(data, lzma.LZMADecompressor)
    elif _BZIP2.match(data):
        chunks = _streams(data, bz2.BZ2Decompressor)
    else:
        return data
    try:
        return _bounded(chunks, name)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{name}: cannot unpack it: {error}") from None


def _streams(
    data: bytes, start: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]
) -> Iterator[bytes]:
    """Unpack each stream. `bz2.open` and `lzma.open` silently drop a damaged or padded one."""
    file = io.BytesIO(data)
    while first := file.read(io.DEFAULT_BUFFER_SIZE):
        if not (first := first.lstrip(b"\0")):
            continue
        stream = start()
        yield stream.decompress(first, _CHUNK)
        while not stream.eof:
            more = file.read(io.DEFAULT_BUFFER_SIZE) if stream.needs_input else b""
            if stream.needs_input and not more:
                raise EOFError("it is cut short")
            yield stream.decompress(more, _CHUNK)
        file.seek(-len(stream.unused_data), os.SEEK_CUR)


def _pieces(data: bytes, *, final: bool) -> Iterator[str]:
    """The text, with plain newlines and no byte-order mark."""
    # This suits any text: it uses the byte-order mark, or the zero bytes of UTF-16 and UTF-32.
    decoder = codecs.getincrementaldecoder(json.detect_encoding(data))()
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    for start in range(0, len(data), _CHUNK):
        is_last = start + _CHUNK >= len(data)
        text = decoder.decode(data[start : start + _CHUNK], final and is_last)
        yield newlines.decode(text if start else text.lstrip("\ufeff"), is_last)


def _decode(data: bytes, name: str, extension: str, *, final: bool) -> list[str]:
    pieces = []
    try:
        for piece in _pieces(data, final=final):
            pieces.append(piece)
    except UnicodeDecodeError as error:
        line = sum(piece.count("\n") for piece in pieces)
        line += error.object.count(b"\n", 0, error.start) + 1
        pieces.clear()
        # JSON is Unicode by its specification, and a byte-order mark leaves nothing to guess.
        is_json = "json" in extension or data[:100].lstrip().startswith(b"{")
        may_guess = json.detect_encoding(data) == "utf-8" and not is_json
        if may_guess and (text := from_code_page(data, name)):
            newlines = io.IncrementalNewlineDecoder(None, translate=True)
            starts = range(0, len(text), _CHUNK)
            return [newlines.decode(text[at : at + _CHUNK], at == starts[-1]) for at in starts]
        raise InputError(
            f"{name}, line {line}: byte 0x{error.object[error.start]:02x} is not "
            f"{error.encoding.upper()} text; save the file as UTF-8"
        ) from None
    return pieces
