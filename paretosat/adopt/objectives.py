"""The ways in which a user may list the objectives of an adopted model."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

Goal = tuple[str, str | None, Any, bool]
"""Its place, its name, its expression, and whether it is maximised."""


def goals_of(minimize: Any, maximize: Any) -> list[Goal]:
    """The minimised come first."""
    return [
        (*objective, keyword == "maximize")
        for keyword, given in (("minimize", minimize), ("maximize", maximize))
        for objective in listed(given, keyword)
    ]


def listed(objectives: Any, keyword: str) -> Iterator[tuple[str, str | None, Any]]:
    """Yield each objective's place, name and value, from a list, a dict or a single one."""
    if isinstance(objectives, Mapping):
        # A lone key of 0 gives no name, as saved results have it so.
        is_numbered = any(key and not isinstance(key, str) for key in objectives)
        for key, objective in objectives.items():
            is_name = isinstance(key, str) or (is_numbered and key is not None)
            yield f"{keyword}[{key!r}]", str(key) if is_name else None, objective
    elif isinstance(objectives, Iterable) and not isinstance(objectives, str):
        for place, objective in enumerate(objectives):
            yield f"{keyword}[{place}]", None, objective
    elif objectives is not None:
        yield keyword, None, objectives


def reversed_sense(place: str, *, maximize: bool) -> str:
    """The warning for an objective that is listed against the sense that it was declared with."""
    used, declared = ("maximi", "minimi") if maximize else ("minimi", "maximi")
    return (
        f"{place} was declared to be {declared}sed, but is {used}sed here; "
        f"to keep its sense, list it under {declared}ze"
    )
