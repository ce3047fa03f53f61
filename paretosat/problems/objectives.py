"""The names and senses that an instance gives to its objectives."""

from collections.abc import Iterable, Sequence
from typing import Any

from paretosat.model.model import Model


def add_objectives(
    model: Model, totals: Iterable[Any], names: Sequence[str], senses: Sequence[str]
) -> None:
    for total, name, sense in zip(totals, names, senses, strict=True):
        {"min": model.minimize, "max": model.maximize}[sense](total, name=name)
