"""What is asked of a table: its objectives, requirements and groups."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from paretosat.errors import InputError
from paretosat.formats.text import quoted

COUNT = "count"
_REQUIREMENT = re.compile(r"(.*?[^<>=!])(<=|>=|==|!=|<|>|=)([^<>=]+)", re.DOTALL)


class Keywords(TypedDict, total=False):
    minimize: str | Iterable[str]
    maximize: str | Iterable[str]
    require: str | Iterable[str]
    one_per: str | Iterable[str]


@dataclass(frozen=True)
class Requirement:
    column: str
    relation: str
    value: str

    def __str__(self) -> str:
        return f"{self.column} {self.relation} {self.value}"


@dataclass(frozen=True)
class Flags:
    objectives: tuple[tuple[str, str], ...] = ()
    """Each is "minimize" or "maximize", and a column."""
    requirements: tuple[Requirement, ...] = ()
    groups: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.objectives or self.requirements or self.groups)

    @property
    def summed(self) -> list[str]:
        names = [name for _, name in self.objectives] + [r.column for r in self.requirements]
        return list(dict.fromkeys(names))

    @property
    def columns(self) -> list[str]:
        """The columns that the header must have."""
        return [name for name in self.summed if folded(name) != COUNT] + list(self.groups)


def folded(name: str) -> str:
    """The name with differences of letter case and spacing removed."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(name.casefold().split())


def from_keywords(keywords: Mapping[str, Any]) -> Flags:
    pairs = []
    for keyword, given in keywords.items():
        if keyword not in Keywords.__annotations__:
            known = ", ".join(Keywords.__annotations__)
            raise TypeError(f"load() has no keyword {keyword!r}; there are {known}")
        several = isinstance(given, Iterable) and not isinstance(given, str)
        pairs += [(keyword, text) for text in (given if several else [given]) if text is not None]
    return from_pairs(pairs)


def from_pairs(pairs: Iterable[tuple[str, Any]]) -> Flags:
    """From each keyword and its text, in the order given."""
    objectives: dict[str, tuple[str, str]] = {}
    requirements: dict[Requirement, None] = {}
    groups: dict[str, None] = {}
    for keyword, text in pairs:
        if not isinstance(text, str) or not text.strip():
            raise InputError(f"--{keyword.replace('_', '-')} takes a column's name, not {text!r}")
        text = text.strip()
        if keyword == "require":
            requirements[_requirement(text)] = None
        elif keyword == "one_per":
            groups[text] = None
        elif folded(text) in objectives:
            raise InputError(f"column {quoted(text)} is an objective twice; name it once")
        else:
            objectives[folded(text)] = keyword, text
    return Flags(tuple(objectives.values()), tuple(requirements), tuple(groups))


def _requirement(text: str) -> Requirement:
    if not (match := _REQUIREMENT.fullmatch(text.replace("≤", "<=").replace("≥", ">="))):
        raise InputError(
            f"--require {quoted(text)}: write 'COLUMN <= VALUE', or with >=, ==, !=, < or >"
        )
    return Requirement(match[1].strip(), "==" if match[2] == "=" else match[2], match[3].strip())
