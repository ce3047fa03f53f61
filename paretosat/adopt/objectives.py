"""The ways in which a user may list the objectives of an adopted model."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any


def listed(objectives: Any, keyword: str) -> Iterator[tuple[str, str | None, Any]]:
    """Yield each objective's place, name and value, from a list, a dict or a single one."""
    if isinstance(objectives, Mapping):
        for name, objective in objectives.items():
            yield f"{keyword}[{name!r}]", name, objective
    elif isinstance(objectives, Iterable) and not isinstance(objectives, str):
        for place, objective in enumerate(objectives):
            yield f"{keyword}[{place}]", None, objective
    elif objectives is not None:
        yield keyword, None, objectives
