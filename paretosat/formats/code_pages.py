"""Text in a Windows code page, which the file does not name.

All of these pages agree on digits, signs and separators, so a wrong guess can misspell a name but
cannot change a number.
"""

import re
from itertools import islice

from paretosat.errors import LOG
from paretosat.formats.text import quoted

_WESTERN = "cp1252"
_PAGES = [_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_PAGES += ["cp932", "gbk", "cp949", "cp950"]
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][@-~\x80-\xff]*")
# Western text has accents among plain letters and signs beside numbers; other scripts form runs.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[^\W\d][£¥³¹¼½¾¿][^\W\d]|[ƒ‚„†‡ˆ‰‹][^\s\d]")  # noqa: RUF001


def from_code_page(data: bytes, name: str) -> str | None:
    """The text, with a warning that names the page; or None where no page fits."""
    words = [found[0] for found in islice(_WORD.finditer(data), 2000)]
    # Text that is mostly valid UTF-8 is damaged UTF-8, so no code page is tried.
    if b"\0" in data or 2 * sum(map(_is_utf8, words)) >= len(words):
        return None
    for page in _likely_pages(b" ".join(words)):
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        LOG.warning(
            f"{name}: it is not UTF-8, and is read as {page}; if "
            f"{quoted(words[0].decode(page, 'replace'))} is misspelt, save it as UTF-8"
        )
        return text
    return None


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode("utf-8", "replace")


def _likely_pages(sample: bytes) -> list[str]:
    western = sample.decode(_WESTERN, "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return [_WESTERN]
    from charset_normalizer import from_bytes

    return [match.encoding for match in from_bytes(sample, cp_isolation=_PAGES, threshold=0.5)]
