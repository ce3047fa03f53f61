"""What is asked of a table: its objectives, requirements and groups."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypedDict

from paretosat.errors import InputError
from paretosat.formats.text import quoted

COUNT = "count"
_REQUIREMENT = re.compile(r"(.*?[^<>=!])(<=|>=|==|!=|<|>|=)([^<>=]+)", re.DOTALL)
_QUOTA = re.compile(
    r"(.*?[^<>=!])(<=|>=|==|!=|<|>|=)([^<>=]*?\d[^<>=]*?)\s+((?:where|per)(?:\s.*)?)",
    re.DOTALL | re.IGNORECASE,
)
_WHERE = re.compile(r"where\s+(.*?[^<>=!\s])\s*(==|!=|=)\s*([^=\s].*)", re.DOTALL | re.IGNORECASE)
_PER = re.compile(r"per\s+(.+)", re.DOTALL | re.IGNORECASE)
_CLAUSE_START = re.compile(r"\s(?=(?:where|per)\s)", re.IGNORECASE)
_MEAN = re.compile(r"mean\s+(.+)", re.DOTALL | re.IGNORECASE)


class Keywords(TypedDict, total=False):
    minimize: str | Iterable[str]
    maximize: str | Iterable[str]
    require: str | Iterable[str]
    one_per: str | Iterable[str]


class Where(NamedTuple):
    column: str
    relation: str
    value: str


@dataclass(frozen=True)
class Requirement:
    column: str
    relation: str
    value: str
    mean: bool = False
    where: Where | None = None
    per: str = ""

    def __str__(self) -> str:
        return f"{'mean ' * self.mean}{self.column} {self.relation} {self.value}{self._scope}"

    @property
    def total(self) -> str:
        """The name of what is limited."""
        return f"{'mean ' * self.mean}{self.column}{self._scope}"

    @property
    def _scope(self) -> str:
        where = f" where {' '.join(self.where)}" if self.where else ""
        return where + f" per {self.per}" * bool(self.per)

    @property
    def scope_columns(self) -> list[str]:
        return [name for name in (self.where and self.where.column, self.per) if name]

    @property
    def columns(self) -> list[str]:
        return [self.column] * (folded(self.column) != COUNT) + self.scope_columns


Readings = tuple[Requirement, ...]
"""What a requirement may mean, the most literal first. The table's columns decide."""


@dataclass(frozen=True)
class Flags:
    objectives: tuple[tuple[str, str], ...] = ()
    """Each is "minimize" or "maximize", and a column."""
    requirements: tuple[Readings, ...] = ()
    groups: tuple[str, ...] = ()
    recorded: bool = False
    """Whether they come from a result, where a limit is a plain number in its column's units."""

    def __bool__(self) -> bool:
        return bool(self.objectives or self.requirements or self.groups)

    def columns(self, requirements: Iterable[Requirement]) -> list[str]:
        """The columns that the header must have, for these readings."""
        names = [name for _, name in self.objectives if folded(name) != COUNT]
        names += [name for requirement in requirements for name in requirement.columns]
        return list(dict.fromkeys([*names, *self.groups]))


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
    requirements: dict[Readings, None] = {}
    groups: dict[str, None] = {}
    for keyword, text in pairs:
        if not isinstance(text, str) or not text.strip():
            raise InputError(f"--{keyword.replace('_', '-')} takes a column's name, not {text!r}")
        text = text.strip()
        if keyword == "require":
            requirements[_readings(text)] = None
        elif keyword == "one_per":
            groups[text] = None
        elif folded(text) in objectives:
            raise InputError(f"column {quoted(text)} is an objective twice; name it once")
        else:
            objectives[folded(text)] = keyword, text
    return Flags(tuple(objectives.values()), tuple(requirements), tuple(groups))


def _readings(text: str) -> Readings:
    plain = text.replace("≤", "<=").replace("≥", ">=")
    readings = []
    if match := _REQUIREMENT.fullmatch(plain):
        readings.append(_requirement(match))
    if match := _QUOTA.fullmatch(plain):
        # A value with `per` in it is no number, so only a later number leaves the literal reading.
        readings = [each for each in readings if not _CLAUSE_START.search(f"{each.value} ")]
        scopes = list(_scopes(match[4]))
        readings += [replace(_requirement(match), where=where, per=per) for where, per in scopes]
    if not readings:
        raise unreadable(text)
    means = [
        replace(each, column=found[1], mean=True)
        for each in readings
        if (found := _MEAN.fullmatch(each.column))
    ]
    return (*readings, *means)


def unreadable(text: str) -> InputError:
    return InputError(
        f"--require {quoted(text)}: write 'COLUMN <= VALUE', or with >=, ==, !=, < or >; "
        "'where COLUMN = TEXT' and 'per COLUMN' may follow"
    )


def has_clause(requirement: Requirement) -> bool:
    """Whether the column's name looks like a quota whose `where` or `per` could not be read."""
    return bool(_QUOTA.fullmatch(requirement.column))


def _requirement(match: re.Match[str]) -> Requirement:
    return Requirement(match[1].strip(), "==" if match[2] == "=" else match[2], match[3].strip())


def _scopes(text: str) -> Iterator[tuple[Where | None, str]]:
    """Each way to read `where` and `per`, as a name or a value may have those words in it."""
    splits = [(text, "")]
    splits += [(text[: at.start()], text[at.end() :]) for at in _CLAUSE_START.finditer(text)]
    for first, second in splits:
        for condition, grouping in (first, second), (second, first):
            where, per = _WHERE.fullmatch(condition.strip()), _PER.fullmatch(grouping.strip())
            if (where or not condition) and (per or not grouping):
                yield (
                    Where(where[1], where[2].replace("==", "="), where[3]) if where else None,
                    per[1] if per else "",
                )
