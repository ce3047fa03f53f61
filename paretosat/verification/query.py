"""What a result says was asked."""

from dataclasses import dataclass, replace
from typing import Any

from paretosat.errors import InputError
from paretosat.formats.exact_json import JsonValue
from paretosat.formats.sheets.flags import Flags, from_pairs
from paretosat.formats.text import quoted
from paretosat.model.numbers import Number, exact
from paretosat.result import Header

_KNOWN = ("bounds", "all_solutions", "table", "added_objectives", "weights", "order")

Bounds = dict[int, Number]


@dataclass(frozen=True)
class Query:
    bounds: Bounds
    """The worst value allowed, by objective."""
    all_solutions: bool
    weights: tuple[Number, ...]
    order: tuple[int, ...]

    @property
    def wants_best(self) -> bool:
        return bool(self.weights or self.order)


def read_query(header: Header, where: str) -> Query:
    query, names = JsonValue(header.query, where, "query"), header.names
    given = {key for key, value in header.query.items() if value is not None}
    if unknown := sorted(given.difference(_KNOWN)):
        # It changes the answer in some way, so ignoring it would check the wrong claims.
        raise InputError(f"{where}: this version cannot verify a query with {quoted(unknown[0])}")
    bounds: Bounds = {}
    if "bounds" in given:
        for name in query["bounds"].members():
            if name not in names:
                raise query["bounds"].error(f"no objective is named {quoted(name)}")
            bounds[names.index(name)] = exact(query["bounds"][name].number())
    if "all_solutions" in given and not isinstance(header.query["all_solutions"], bool):
        raise query["all_solutions"].expected("true or false")
    weights = query["weights"].numbers(len(names), "objective") if "weights" in given else []
    order = query["order"].entries() if "order" in given else []
    return Query(
        bounds,
        header.query.get("all_solutions") is True,
        tuple(map(exact, weights)),
        tuple(names.index(name.one_of(names)) for name in order),
    )


def table_flags(header: Header, where: str) -> Flags:
    """The flags that made the model of a table, or added objectives to a file's own."""
    if header.query.get("added_objectives") is not None:
        added = JsonValue(header.query, where, "query")["added_objectives"].entries()
        senses = ("minimize", "maximize")
        return from_pairs((s, each[s].text()) for each in added for s in senses if s in each)
    if header.query.get("table") is None:
        return Flags()
    table = JsonValue(header.query, where, "query")["table"]
    objectives = zip(header.senses, header.names, strict=True)
    pairs: list[tuple[str, Any]] = [(f"{sense}imize", name) for sense, name in objectives]
    for flag in ("require", "one_per"):
        if flag in table:
            pairs += [(flag, text.text()) for text in table[flag].entries()]
    return replace(from_pairs(pairs), recorded=True)
