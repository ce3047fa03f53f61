"""Gives each point of a table its totals for the required columns."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from paretosat.lowering.problem import Vector
from paretosat.result import Point
from paretosat.run.checker import Checker


class CheckerWithTotals(Checker):
    def __init__(self, totals: Mapping[str, Callable[[Any], Any]], *arguments: Any) -> None:
        super().__init__(*arguments)
        self._totals = totals

    def _as_points(self, claimed: list[Any], values: list[Vector]) -> list[Point]:
        points = super()._as_points(claimed, values)
        return list(map(self._with_totals, points)) if self._totals else points

    def _with_totals(self, point: Point) -> Point:
        totals = {name: total(point.solution) for name, total in self._totals.items()}
        return replace(point, totals=totals)
