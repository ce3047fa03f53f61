"""Gives each point of a table its totals for the required columns."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from paretosat.model.problem import Solution
from paretosat.result import Point
from paretosat.run.checker import Checker


class CheckerWithTotals(Checker):
    def __init__(self, totals: Mapping[str, Callable[[Any], Any]], *arguments: Any) -> None:
        super().__init__(*arguments)
        self._totals = totals

    def point(self, found: Solution) -> Point:
        point = super().point(found)
        if not self._totals:
            return point
        totals = {name: total(point.solution) for name, total in self._totals.items()}
        return replace(point, totals=totals)
