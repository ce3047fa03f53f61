"""A result's JSON Lines inside its workbook, so that one run serves a colleague and `report`.

Nothing refers to this part of the file. So a spreadsheet ignores it, and drops it on saving, when
the sheets may no longer agree with it.
"""

import io
import zlib
from html import escape, unescape
from lzma import LZMAError
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from paretosat.errors import InputError
from paretosat.formats.source import Source
from paretosat.model import limits
from paretosat.results.commands import named_like, report_command

# Every part needs a content type, and each workbook declares one for ".xml".
_PART = "paretosat/result.xml"
_OPENING, _CLOSING = "<result>", "</result>"
# zipfile has no one error for a damaged file.
_DAMAGE = BadZipFile, zlib.error, LZMAError, EOFError, KeyError, OSError, RuntimeError, ValueError


def attached(workbook: bytes, records: str) -> bytes:
    file = io.BytesIO(workbook)
    with ZipFile(file, "a", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_PART, _OPENING + escape(records, quote=False) + _CLOSING)
    return file.getvalue()


def has_result(source: Source) -> bool:
    """Whether it is a workbook with a result. A zip file holds its parts' names as plain text."""
    return _PART.encode() in source.archive


def result_text(source: Source) -> str:
    """The JSON Lines of a result file or of a workbook."""
    if not source.archive:
        return source.text
    if not has_result(source):
        raise _no_result(source, "solve did not write it, or a spreadsheet has saved it since")
    try:
        with ZipFile(io.BytesIO(source.archive)) as archive:
            fits = archive.getinfo(_PART).file_size <= limits.MOST_BYTES
            text = archive.read(_PART).decode() if fits else ""
    except _DAMAGE:
        raise _no_result(source, "it is damaged") from None
    if not fits:
        raise _no_result(source, f"it is over {limits.MOST_BYTES // 2**20} MiB, unpacked")
    return unescape(text.removeprefix(_OPENING).removesuffix(_CLOSING))


def _no_result(source: Source, cause: str) -> InputError:
    path = source.name if source.extension else "plans"
    return InputError(
        f"{source.name}: no result can be read from this workbook, as {cause}; "
        f"run the same paretosat solve with --output {named_like(path, '.jsonl')}, "
        f"and give that file in its place, as in: {report_command(path, '.jsonl')}"
    )
