"""`find` for a solver that knows only boxes: what excluded points leave is a set of boxes too."""

from collections.abc import Callable, Generator
from operator import ge, le

from paretosat.geometry.region import Region
from paretosat.lowering.problem import Solution, Vector

Steps = Generator[None, None, Solution | None]
"""A search that yields wherever it can pause."""


class _Remainder:
    """What has not been ruled out of a box. Excluded points cut it when they get in the way."""

    def __init__(self, lowest: Vector, box: Vector) -> None:
        self.box, self.region = box, Region(lowest, box)
        self.in_hand = self.region.take()


class Unexcluded:
    """`excluded` is the solver's own list, which may grow."""

    def __init__(self, lowest: Vector, excluded: list[Vector]) -> None:
        self._lowest, self._excluded = lowest, excluded
        self._outer: _Remainder | None = None

    def find(self, box: Vector, any_in: Callable[[Vector], Steps]) -> Steps:
        # GIA and OIA ask about one box again and again, so what is known of the largest is kept.
        rest = self._outer
        if rest is None or rest.box != box:
            rest = _Remainder(self._lowest, box)
            if self._outer is None or all(map(ge, box, self._outer.box)):
                self._outer = rest
        while rest.in_hand is not None:
            corner = rest.in_hand
            if corner in rest.region:
                if (cover := self._cover_of(corner)) is None:
                    if (found := (yield from any_in(corner))) is None:
                        rest.region.close(corner)
                    elif (cover := self._cover_of(found.point)) is None:
                        return found
                if cover is not None:
                    rest.region.add(tuple(map(max, cover, self._lowest)))
            rest.in_hand = rest.region.take()
            yield
        return None

    def _cover_of(self, point: Vector) -> Vector | None:
        return next((at for at in reversed(self._excluded) if all(map(le, at, point))), None)
