"""The base solver's questions, answered by searches."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from paretosat.backends.meter import Meter, MeteredSolver
from paretosat.backends.native.descent import COMPARE, CUT, TIES
from paretosat.backends.native.detect import LARGEST_SUM, detect
from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.multipliers import Lagrangian
from paretosat.backends.native.search import (
    ENDLESS,
    STEPS_IN_A_UNIT,
    DepthFirstSearch,
    exact_problem,
)
from paretosat.backends.native.subtrees import Branch, Branches
from paretosat.backends.native.table import BoundTable, tabulate, work_of
from paretosat.backends.native.weight_vectors import WeightVectors, central_scalarisation
from paretosat.backends.sweep import BoxGroup, Subtree, Sweep
from paretosat.errors import Interrupted
from paretosat.geometry.ray import Ray
from paretosat.kernels.simd import LANES
from paretosat.lazy import lazy
from paretosat.lowering.problem import Problem, Solution, Vector

# With more, boxes multiply far faster than points, so nodes are compared with the points instead.
_MOST_OBJECTIVES_FOR_BOXES = 4
# About the work of building a table. A search that takes longer gets a table for its own boxes.
_STEPS_OF_A_TABLE = 3_000_000
# In the meter's units.
_WORK_OF_WEIGHTS_BY_CHOICE = 5e-5
# A group of fewer is still wide, so it gets a dive in every scalarisation and not just one.
_MANY_BOXES = 100
# The kernel allocates nothing, so it is given room for this many solutions at a time.
_BATCH = 1024
# The solutions of a stopped sweep that become candidates: more would hold up the stop.
_MOST_SALVAGED = 2000
# The other workers are idle until the root is split.
_WORK_BEFORE_A_SPLIT = 0.005
# The index suits the points that it was built on. Geometric growth keeps rebuilding it cheap.
_GROWTH_BEFORE_A_NEW_INDEX = 1.25
# A dive only looks for a good first solution, so it is given up if it backtracks much.
_DIVE_STEPS_BY_LAYER = 100


class SearchFactory:
    """Starts searches, and keeps what they share for one set of layers."""

    def __init__(self, layers: Layers, meter: Meter, *, every_solution: bool = False) -> None:
        self.layers, self._meter = layers, meter
        self._lagrangian = Lagrangian(layers)
        self._exact = exact_problem(layers, every_solution=every_solution)
        self._weight_vectors = WeightVectors(layers, self._lagrangian)
        self._tree: tuple[list[int], BoundTable] | None = None
        meter.spent += _WORK_OF_WEIGHTS_BY_CHOICE * len(layers.layer)

    @lazy
    def _shared_table(self) -> BoundTable:
        return tabulate(self.layers, self._lagrangian, self._weight_vectors.everywhere(), None)

    def search(
        self, corners: Array, mode: int, *, local: bool = False
    ) -> tuple[DepthFirstSearch, int]:
        """A search, and the scalarisation in which its first box is tightest."""
        table = self._shared_table
        if local:
            table = tabulate(
                self.layers, self._lagrangian, self._weight_vectors.towards(corners), corners
            )
            self._meter.spend(work_of(table))
        graph = table.graph
        low, high, base = graph.band[0]
        root = graph.root >> graph.shift
        bound = table.best[base + min(root, high) if root >= low else 0]
        slack = corners[0] @ table.weights + table.dual_constant - bound
        guide = int(np.argmin(slack / (self._weight_vectors.extent @ table.weights)))
        return DepthFirstSearch(self._exact, table, corners, mode, self._meter), guide

    def is_local(self, corners: Array) -> bool:
        return len(corners) != 1 or corners[0].tolist() != list(self.layers.span)

    def tree_search(self, corner: Array) -> tuple[DepthFirstSearch, Array]:
        """A search of one box that is not cut, and the order in which it takes the layers."""
        corners, vectors = corner[None], self._weight_vectors
        if self._tree is None or self._tree[0] != corner.tolist():
            local = corners if self.is_local(corners) else None
            weights = vectors.everywhere() if local is None else vectors.towards(local)
            table = tabulate(self.layers, self._lagrangian, weights, local, for_ideals=True)
            self._tree = corner.tolist(), table
            self._meter.spent += work_of(table)
        table = self._tree[1]
        order = self.layers.layer[table.graph.choices[table.graph.start[:-1]]]
        return DepthFirstSearch(self._exact, table, corners, COMPARE, self._meter), order

    def improve_repeatedly(
        self, corner: Array, better: Callable[[Array], Array], guide: int | None = None
    ) -> Iterator[Array]:
        """Find a solution, then one in the boxes that `better` makes of it, and so on."""
        corners, local, allowed = corner[None], False, _STEPS_OF_A_TABLE
        # Smaller boxes get tighter tables, so a long search is worth beginning again.
        while len(corners := corners[(corners >= 0).all(axis=1)]):
            search, tightest = self.search(corners, TIES, local=local)
            scalarisation = tightest if guide is None else guide
            picks = search.advance(scalarisation, 1, ENDLESS if local else allowed)
            local, allowed = True, max(allowed, 2 * search.work)
            while len(picks):
                yield picks
                corners = better(self.layers.cost[picks[0]].sum(axis=0))
                search.narrow(corners)
                picks = search.advance(scalarisation, 1, allowed - search.work)
            if search.finished:
                break
            allowed *= 2


class NativeSolver(MeteredSolver):
    def __init__(self, problem: Problem, layers: Layers | None = None) -> None:
        super().__init__(problem)
        self._given = layers
        self._excluded_costs = np.empty((0, len(problem.objectives)), np.int64)
        self._outer: _PausedFind | None = None
        self._weighted: tuple[Vector, SearchFactory] | None = None

    @lazy
    def layers(self) -> Layers:
        return self._given or detect(self.problem, self.poll)

    @lazy
    def _engine(self) -> SearchFactory:
        return SearchFactory(self.layers, self.meter)

    @lazy
    def _engine_for_ties(self) -> SearchFactory:
        return SearchFactory(self.layers, self.meter, every_solution=True)

    def find(self, box: Vector) -> Solution | None:
        self.poll()
        if fresh := self.excluded[len(self._excluded_costs) :]:
            self._excluded_costs = np.vstack(
                [self._excluded_costs, [self._costs(point) for point in fresh]]
            )
        # GIA and OIA ask for one box again and again, so that search goes on where it stopped.
        paused = self._outer
        if not (
            paused and paused.box == box and paused.last in self.excluded[paused.exclusions_added :]
        ):
            corners = np.array([self.layers.corner(box)])
            mode = CUT if len(box) <= _MOST_OBJECTIVES_FOR_BOXES else COMPARE
            paused = _PausedFind(box, *self._engine.search(corners, mode))
            if self._outer is None or all(map(int.__ge__, box, self._outer.box)):
                self._outer = paused
        paused.search.know(self._excluded_costs[paused.exclusions_added :])
        paused.exclusions_added, paused.last = len(self._excluded_costs), None
        found = self._solution(paused.search.advance(paused.guide, 1))
        paused.last = found.point if found else None
        if found and self.layers.wide:
            return self.undominated(found.point)  # or a driver might gain only 1 per call
        return found

    def undominated(self, box: Vector) -> Solution | None:
        self.poll()
        steps = np.eye(len(box), dtype=np.int64)
        corner = np.array(self.layers.corner(box))
        return self._last(self._engine.improve_repeatedly(corner, lambda costs: costs - steps))

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        self.poll()
        layers, engine, corner = self.layers, self._engine, self.layers.corner(box)
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        if len(weighted) == 1:
            goal = weighted[0]
        else:
            most = sum(w * max(1, span) for w, span in zip(weights, layers.span, strict=True))
            if most >= LARGEST_SUM:
                return super().optimise(box, weights)
            goal, engine, corner = 0, self._with_goal(weights), [most, *corner]

        def better(costs: Array) -> Array:
            return np.array([[*corner[:goal], costs[goal] - 1, *corner[goal + 1 :]]])

        guide = goal if goal < central_scalarisation(len(corner)) else None
        return self._last(engine.improve_repeatedly(np.array(corner), better, guide))

    def nearest(self, ray: Ray) -> Solution | None:
        self.poll()
        layers = self.layers

        def nearer(costs: Array) -> Array:
            return np.array([layers.corner(ray.nearer_than(*layers.points(costs[None])))])

        found = self._last(
            self._engine.improve_repeatedly(np.array(layers.corner(ray.box)), nearer)
        )
        return found and self.undominated(found.point)

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        corners = np.array([self.layers.corner(point)])
        search, guide = self._engine_for_ties.search(corners, TIES)
        while found := self._solution(search.advance(guide, 1)):
            if found.point == point:
                yield found

    def sweep(self, boxes: BoxGroup) -> Sweep:
        corners = boxes.corners
        search = self._engine.search(corners, CUT, local=self._engine.is_local(corners))[0]
        found = self._dives(search, LANES if len(corners) < _MANY_BOXES else 1)
        deadline, count = search.work + int(boxes.work * STEPS_IN_A_UNIT), 0
        while not search.finished and count < boxes.points and search.work < deadline:
            found.append(self._advance(search, min(boxes.points - count, _BATCH), deadline))
            count += len(found[-1])
            if count > len(corners) // 4 and search.work > _STEPS_OF_A_TABLE:
                break  # the boxes have shrunk so much that a new table will pay
        return self._swept(found, search)

    def sweep_subtree(self, subtree: Subtree) -> Sweep:
        """A node is a list of branches. Only the table is kept from one call to the next."""
        self.poll()
        search, order = self._engine.tree_search(subtree.corner)
        branches, depth = Branches(self.layers, order), np.argsort(order)[self.layers.layer]
        waiting: list[Branch] = list(reversed(subtree.node or [()]))
        share, work = branches.share(waiting), subtree.work
        if subtree.node is None and subtree.ways > 1:
            work = min(work, _WORK_BEFORE_A_SPLIT)
        search.know_only(subtree.known, _BATCH)
        found = self._dives(search, 0 if subtree.node else LANES)
        deadline, indexed = search.work + max(1, int(work * STEPS_IN_A_UNIT)), len(subtree.known)
        try:
            while waiting and search.work < deadline:
                forced = np.array(waiting.pop(), np.int64)
                search.confine(depth[forced], forced)
                # However short the call, it must not hand back the branch that it was given.
                while not search.finished and (search.work < deadline or not search.has_chosen):
                    if len(search.known) > _GROWTH_BEFORE_A_NEW_INDEX * indexed:
                        search.know_only(search.known, _BATCH)
                        indexed = len(search.known)
                    found.append(self._advance(search, min(1 + indexed, _BATCH), deadline))
            sweep = self._swept(found, search)
        except Interrupted:
            self.meter.seen += self.layers.solutions(np.concatenate(found)[-_MOST_SALVAGED:])
            raise
        rest = search.remainder() + waiting[::-1]
        return sweep._replace(
            finished=not rest,
            rest=branches.split(rest, subtree.ways),
            share=max(0.0, share - branches.share(rest)),
        )

    def _dives(self, search: DepthFirstSearch, count: int) -> list[Array]:
        """Good solutions from all over the boxes. Found first, they prune much of the search."""
        found = [np.empty((0, len(self.layers.start) - 1), np.int32)]
        for guide in range(count):
            found.append(search.advance(guide, 1, _DIVE_STEPS_BY_LAYER * len(self.layers.start)))
            if search.finished:
                break
            search.restart()
        return found

    def _advance(self, search: DepthFirstSearch, points: int, deadline: int) -> Array:
        guide = central_scalarisation(len(self.layers.offset))
        return search.advance(guide, points, min(_STEPS_OF_A_TABLE, max(1, deadline - search.work)))

    def _swept(self, found: list[Array], search: DepthFirstSearch) -> Sweep:
        picks = np.concatenate(found)
        return Sweep(self.layers.costs(picks), picks, search.finished, self.meter.spent)

    def _with_goal(self, weights: Vector) -> SearchFactory:
        """An engine whose first objective is the weighted sum."""
        if self._weighted is None or self._weighted[0] != weights:
            layers = self.layers
            cost = np.column_stack([layers.cost @ np.array(weights, np.int64), layers.cost])
            widened = replace(layers, cost=cost, offset=(0, *layers.offset))
            self._weighted = (weights, SearchFactory(widened, self.meter))
        return self._weighted[1]

    def _costs(self, point: Vector) -> list[int]:
        """The point as costs, clipped to their range. It still covers the same solutions."""
        return [
            max(0, min(value - offset, span + 1))
            for value, offset, span in zip(point, self.layers.offset, self.layers.span, strict=True)
        ]

    def _last(self, improving: Iterator[Array]) -> Solution | None:
        """The last of these solutions. If the call is cut short, the run still hears of it."""
        best = None
        try:
            for picks in improving:
                best = picks
        finally:
            if found := self._solution(best):
                self.meter.seen.append(found)
        return found

    def _solution(self, picks: Array | None) -> Solution | None:
        return self.layers.solutions(picks)[0] if picks is not None and len(picks) else None


class _PausedFind:
    def __init__(self, box: Vector, search: DepthFirstSearch, guide: int) -> None:
        self.box, self.search, self.guide = box, search, guide
        self.exclusions_added = 0
        self.last: Vector | None = None
