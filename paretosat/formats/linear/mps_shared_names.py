"""Tells an objective's entries from those of a constraint with the same name.

Gurobi allows such a pair, and writes each column, and the RHS, in the order of ROWS. Only that
order tells them apart. Where it does not, different models give the very same file.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from paretosat.formats.linear.mps_records import SHARED, ParserState
from paretosat.formats.text import quoted

ADVICE = "give each objective and constraint its own name, or save the model as LP"


class _HeldEntry(NamedTuple):
    line: int
    row: str
    word: str


class SharedNames:
    """Holds the entries back, since a later one may settle whose an earlier one is."""

    def __init__(self, state: ParserState) -> None:
        self._state = state
        self.names: list[str] = []
        self._entries: dict[str | None, list[_HeldEntry]] = {}

    def hold(self, column: str | None, row: str, word: str) -> None:
        """A `column` of None is the RHS."""
        self._state.known_row(row)
        self._entries.setdefault(column, []).append(_HeldEntry(self._state.line, row, word))

    def placed(self) -> Iterator[tuple[str | None, str, str]]:
        """Each entry's column, its row's key in `state.rows`, and its number as written."""
        state, keys = self._state, list(self._state.rows)
        places: dict[str, list[int]] = {}
        for place, key in enumerate(keys):
            places.setdefault(key.removesuffix(SHARED), []).append(place)
        for column, entries in self._entries.items():
            whose = "the RHS" if column is None else f"the column {quoted(column)}"
            choices = [places[entry.row] for entry in entries]
            earliest = list(_rising(choices))
            if len(earliest) < len(entries):
                state.line = entries[len(earliest)].line
                raise state.error(
                    f"{whose} is not in the order of ROWS, so the objective and the constraint "
                    f"{quoted(self.names[0])} cannot be told apart; {ADVICE}"
                )
            mirrored = ([-place for place in choice] for choice in reversed(choices))
            latest = [-place for place in _rising(mirrored)][::-1]
            for entry, first, last in zip(entries, earliest, latest, strict=True):
                state.line = entry.line
                if first != last:
                    raise state.error(
                        f"an objective and a constraint are both named {quoted(entry.row)}, and "
                        f"this entry of {whose} could belong to either; {ADVICE}"
                    )
                yield column, keys[first], entry.word

    def warn(self) -> None:
        if self.names:
            self._state.program.warn(
                f"an objective and a constraint are both named {quoted(self.names[0])}, so entries "
                f"are taken to be in the order of ROWS, as Gurobi writes them; to be sure, {ADVICE}"
            )


def _rising(choices: Iterable[list[int]]) -> Iterator[int]:
    """From each choice, the least place that follows the last one, while there is one."""
    last = None
    for places in choices:
        if not (following := [each for each in places if last is None or each > last]):
            return
        yield (last := min(following))
