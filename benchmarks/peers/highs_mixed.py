"""HiGHS on a mixed-integer program with two minimised objectives.

Each solution's integers leave a linear program, whose front is a chain of segments. The chains
bound the front from above, and a piece of that bound is proven once HiGHS finds nothing under it.
"""

import json
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np

_RESOLUTION = 1e-5
"""The share of an objective's range that counts as better."""
_NOISE = 1e-7
_ENDS = (1, 1e-6), (1e-6, 1)

Pair = tuple[float, float]


class Piece(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def at(self, x: float) -> float:
        if self.top == self.bottom:
            return self.top
        return self.top + (self.bottom - self.top) * (x - self.left) / (self.right - self.left)

    def between(self, left: float, right: float) -> "Piece":
        return Piece(left, self.at(left), right, self.at(right))


def read(path: Path) -> Any:
    return json.loads(path.with_suffix(".model.json").read_text())


class _Program:
    def __init__(self, model: Any, *, integral: bool) -> None:
        library: Any = highspy
        self.solver = solver = library.Highs()
        solver.silent()
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.setOptionValue("mip_feasibility_tolerance", 1e-8)
        self.columns = np.arange(len(model["bounds"]), dtype=np.int32)
        self.integers = self.columns[np.array(model["integer"], bool)]
        self.costs = np.zeros((2, len(self.columns)))
        for costs, terms in zip(self.costs, model["objectives"], strict=True):
            np.add.at(costs, [column for column, _ in terms], [cost for _, cost in terms])
        for ends in model["bounds"]:
            solver.addVar(*_limits(*ends))
        for costs in self.costs:
            solver.addRow(-inf, inf, len(costs), self.columns, costs)
        for row in model["rows"]:
            columns, weights = zip(*row["terms"], strict=True)
            solver.addRow(*_limits(row["low"], row["high"]), len(columns), columns, weights)
        for column in self.integers if integral else ():
            solver.setInteger(int(column))

    def least(self, weights: Pair) -> Any:
        """The values of an optimum, or None."""
        costs = np.dot(weights, self.costs) / sum(weights)
        self.solver.changeColsCost(len(costs), self.columns, costs)
        self.solver.run()
        status = self.solver.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended as {status}")
        return np.array(self.solver.getSolution().col_value)

    def chain(self, values: Any) -> list[Pair]:
        """The corners of the front that these integers leave, from left to right."""
        whole = values[self.integers].round()
        self.solver.changeColsBounds(len(whole), self.integers, whole, whole)
        done, ahead = ([tuple(self.costs @ self.least(weights))] for weights in _ENDS)
        while ahead:
            (x, y), (next_x, next_y) = done[-1], ahead[-1]
            normal = y - next_y, next_x - x
            if min(normal) > _NOISE:
                corner = self.costs @ self.least(normal)
                if np.dot(normal, (x, y) - corner) > _NOISE * sum(normal):
                    ahead.append(tuple(corner))
                    continue
                done.append(ahead[-1])
            ahead.pop()
        return done


def _limits(low: float | None, high: float | None) -> Pair:
    return -inf if low is None else low, inf if high is None else high


def _lowered(pieces: list[Piece], corners: list[Pair]) -> list[Piece]:
    """The lower of the pieces and a chain, over the pieces' widths. Both go from left to right."""
    links = [Piece(*a, *b) for a, b in pairwise([*corners, (inf, corners[-1][1])])]
    lefts = [link.left for link in links]
    spans: list[tuple[Piece, float, float]] = []

    def take(source: Piece, left: float, right: float) -> None:
        if spans and spans[-1][0] is source and spans[-1][2] == left:
            left = spans.pop()[1]
        if right > left:
            spans.append((source, left, right))

    for piece in pieces:
        reached, first = piece.left, max(0, bisect_right(lefts, piece.left) - 1)
        for link in links[first : bisect_left(lefts, piece.right)]:
            left, right = max(link.left, piece.left), min(link.right, piece.right)
            gain, last_gain = (piece.at(x) - link.at(x) - _NOISE for x in (left, right))
            if max(gain, last_gain) <= 0:
                continue
            if min(gain, last_gain) < 0:
                crossing = left + (right - left) * gain / (gain - last_gain)
                left, right = (left, crossing) if gain > 0 else (crossing, right)
            take(piece, reached, left)
            take(link, left, right)
            reached = right
        take(piece, reached, piece.right)
    return [source.between(left, right) for source, left, right in spans]


def front(model: Any) -> Iterator[Piece]:
    """Proven pieces, the widest first. A level piece stands for its left end."""
    mixed, linear = _Program(model, integral=True), _Program(model, integral=False)
    first, last = (linear.chain(mixed.least(weights)) for weights in _ENDS)
    step = _RESOLUTION * np.maximum(1, np.abs(np.subtract(first[0], last[-1])))
    edge = last[-1][0] + step[0]
    unproven = [Piece(first[0][0], first[0][1], edge, first[0][1])]
    unproven = _lowered(_lowered(unproven, first), last)
    while unproven:
        piece = max(unproven, key=lambda each: each.right - each.left)
        for row, limit in enumerate((piece.right, piece.top) - step):
            mixed.solver.changeRowBounds(row, -inf, limit)
        drop = piece.top - piece.bottom
        normal = (drop, piece.right - piece.left) if drop else (step[1], step[0])
        # What could lie under a sliver lies under the piece before it too.
        is_sliver = piece.right - piece.left < 1e-3 * step[0] and drop < 1e-3 * step[1]
        values = None if is_sliver else mixed.least(normal)
        if values is not None and (
            not drop or np.dot(normal, piece[:2] - mixed.costs @ values - step) > 0
        ):
            unproven = _lowered(unproven, linear.chain(values))
        else:
            unproven.remove(piece)
            yield piece
