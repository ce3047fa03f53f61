"""What each row is called, and which rows belong together."""

import unicodedata
from collections import Counter
from collections.abc import Collection
from difflib import get_close_matches

from paretosat.formats.sheets.amounts import amount, is_amount
from paretosat.formats.sheets.flags import folded
from paretosat.formats.sheets.sheet import Sheet, Unsaved
from paretosat.formats.text import quoted

NAMES = {"name", "label"}
_IDENTIFIERS = {"id", "#", "no", "no.", "nr", "number", "code", "sku", "item", "option"}


def labels(sheet: Sheet, summed: Collection[int], grouped: Collection[int]) -> list[str]:
    """A distinct label for each row. A repeated label gets its row number added."""
    ranks = {
        place: rank
        for place, texts in sheet.filled_columns().items()
        if place not in summed and (rank := _rank(sheet, place, texts, place in grouped))
    }
    if sheet.label_column is not None:
        ranks = {sheet.label_column: (True,)}
    if not ranks:
        return [f"row {row.number}" for row in sheet.rows]
    # Formulas to the right of the labels are calculations, even if they score higher as labels.
    first = min(ranks)
    usable = [p for p in ranks if p == first or ranks[p][0] or not _is_unsaved(sheet, p)]
    place = max(usable, key=ranks.__getitem__)
    sheet.check_saved(place)
    texts = [_tidy(text) for text in sheet.cells(place)]
    if "" in texts:
        cause = "the cell is empty; give the row a label, or delete it if it holds totals"
        raise sheet.fault(sheet.rows[texts.index("")], place, cause)
    while len(counts := Counter(texts)) < len(texts):
        texts = [
            f"{text} (row {row.number})" if counts[text] > 1 else text
            for text, row in zip(texts, sheet.rows, strict=True)
        ]
    return texts


def _is_unsaved(sheet: Sheet, place: int) -> bool:
    return all(isinstance(row.at(place), Unsaved) for row in sheet.rows if row.at(place))


def _tidy(text: str) -> str:
    """Texts that look the same are the same."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def _rank(sheet: Sheet, place: int, texts: list[str], grouped: bool) -> tuple[bool, ...] | None:
    """How well a column names the rows, if it can at all."""
    title = folded(sheet.header.at(place))
    worded = not all(map(is_amount, texts))
    if 2 * len(texts) <= len(sheet.rows) or not (worded or title in NAMES | _IDENTIFIERS):
        return None
    if len(texts) < len(sheet.rows) and place and title not in NAMES:
        return None  # remarks
    return title in NAMES, not grouped, len(set(texts)) == len(texts), worded


def _loosely(text: str) -> object:
    found = amount(text)
    if found and not found.ambiguous:
        return next(iter(found.readings.values())), found.unit
    return folded(text).rstrip(".,;")


def matching(sheet: Sheet, place: int, value: str) -> set[int]:
    """The positions of the rows with this value in a column. There must be one."""
    texts = [_tidy(text) for text in sheet.cells(place)]
    known = [text for text in dict.fromkeys(texts) if text]
    value = _tidy(value)
    if value not in known and len(value) > 2 and value[0] == value[-1] and value[0] in "'\"":
        value = value[1:-1]
    wanted = _loosely(value)
    alike = [text for text in known if _loosely(text) == wanted]
    if not alike:
        near = get_close_matches(value, known, 1)
        listed = ", ".join([*map(quoted, known[:12]), *["..."] * (len(known) > 12)])
        hint = f"did you mean {quoted(near[0])}?" if near else f"it has {listed or 'no values'}"
        raise sheet.fault(sheet.header, place, f"no row has {quoted(value)}; {hint}")
    if len(alike) > 1:
        raise sheet.fault(sheet.rows[texts.index(alike[1])], place, _unclear(alike[1], alike[0]))
    return {position for position, text in enumerate(texts) if text == alike[0]}


def _unclear(text: str, other: str) -> str:
    return f"{quoted(text)} may or may not be {quoted(other)}; spell them alike, or apart"


def groups(sheet: Sheet, place: int) -> dict[str, list[int]]:
    """The positions of the rows, for each value of a column."""
    members: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    tidied: dict[str, str] = {}
    for position, row in enumerate(sheet.rows):
        if not (text := tidied.get(cell := row.at(place))):
            text = _tidy(cell)
            tidied[cell] = text
            if not text:
                raise sheet.fault(row, place, "the cell is empty; write the row's group in it")
            if (first := spellings.setdefault(folded(text).rstrip(".,;"), text)) != text:
                raise sheet.fault(row, place, _unclear(text, first))
        members.setdefault(text, []).append(position)
    return members
