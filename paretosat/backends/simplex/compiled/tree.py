"""A depth-first search for solutions in several boxes at once, on an explicit stack of nodes."""

import numpy as np

from paretosat.backends.simplex.compiled import dual
from paretosat.backends.simplex.compiled.branching import choose, learn, round_solution
from paretosat.backends.simplex.compiled.certificate import certify, fix
from paretosat.backends.simplex.compiled.layout import (
    AT_ROOT,
    EXHAUSTED,
    FOUND,
    FULL,
    NEEDS_RESCALING,
    PAUSED,
    Record,
    node_bytes,
    place_bounds,
    place_tableau,
    tableau_bytes,
)
from paretosat.backends.simplex.compiled.memory import WORD, copy, floats, integers, routine
from paretosat.backends.simplex.compiled.propagation import is_new_solution, propagate
from paretosat.backends.simplex.compiled.shrinking import shrink
from paretosat.kernels.jit import Array, inlined, kernel

# The simplex method stops this far past the box, so that the certificate has room to spare.
_CLEARLY = 1e-6
# Bounds on wide columns can creep for ever, so after this many rounds a node is split.
_MOST_ROUNDS = 30
# The kernel cannot grow the stack, so it returns while there is still room for a split.
_SPARE_NODES = 4
# Shrinking costs several copies, so it waits until this share of the columns is fixed.
_FIXED_SHARE = 0.25


@inlined
def _aim(search: Record, node: Record) -> float:
    """Limit the objectives to the focus. Gives what the cost row says at its corner."""
    corner, baseline = floats(search.corners + WORD * node.focus * search.objectives), 0.0
    for objective in range(search.objectives):
        limit = corner[objective]
        baseline += floats(search.tilt)[objective] * limit
        if limit >= floats(search.ceiling)[objective]:
            limit += floats(search.loosening)[objective]
        floats(node.high)[objective] = limit - floats(node.shift)[objective]
    return baseline


@routine
def _bound(search: Record, node: Record) -> None:
    """Solve the node for one box after another, until one may hold a solution or none is left."""
    allowance = np.inf if search.probing else _CLEARLY  # a probe also measures a negative gap
    while node.live:
        outcome = dual.CUT_OFF
        search.row, search.step = 0, 0.0
        aimed = node.focus >= 0 and node.live >> node.focus & 1 == 1
        if aimed:
            cutoff = _aim(search, node) + allowance
            dual.settle(search, node)
            outcome = dual.solve(search, node, cutoff)
            if outcome == dual.UNFINISHED:
                return
        share = 0.0 if outcome == dual.INFEASIBLE else 1.0
        node.gap = certify(search, node, share, search.row, search.step)
        if not (aimed and node.live >> node.focus & 1):
            node.focus, node.pivots, allowance = search.widest, 0, _CLEARLY
        elif outcome == dual.CUT_OFF and allowance < np.inf:
            allowance = np.inf
        else:
            if outcome != dual.OPTIMAL:
                search.doubts += 1
                node.rounds = _MOST_ROUNDS
            node.solved, node.pivots = 1, 0
            if not search.at_root:
                fix(search, node, node.gap)
            return


@routine
def _copy_bounds(child: Record, parent: Record) -> None:
    place_bounds(child)
    copy(child.low, parent.low, WORD * parent.variables)
    copy(child.high, parent.high, WORD * parent.variables)


@routine
def _is_disturbed(search: Record, node: Record) -> bool:
    """Whether tighter bounds have cut off the node's point or its focus."""
    dual.settle(search, node)
    return not node.live >> node.focus & 1 or dual.leaving_row(search, node) > 0


@inlined
def _is_worth_shrinking(search: Record, node: Record) -> bool:
    low, high, fixed = floats(node.low), floats(node.high), -node.fixed
    for variable in range(node.constraints, node.variables):
        fixed += low[variable] == high[variable]
    worth: bool = fixed > _FIXED_SHARE * (node.variables - node.constraints)
    return worth and node.end < search.shrinking_end


@inlined
def _lose_patience(search: Record, node: Record, child: Record) -> None:
    search.patience -= 1
    node.needs_rescaling = child.needs_rescaling = search.patience < 0


@routine
def _split(search: Record, node: Record, child: Record, variable: int, at: float, up: bool) -> None:
    """`child` begins as the same record, and takes the side above `at`, or else up to it."""
    _copy_bounds(child, node)
    lower, upper = (node, child) if up else (child, node)
    floats(lower.high)[variable] = at
    floats(upper.low)[variable] = at + floats(node.grid)[variable]
    node.solved = child.solved = node.rounds = child.rounds = 0
    if floats(node.grid)[variable] < 1:
        _lose_patience(search, node, child)
    search.depth += 1
    search.branches += 1
    search.work += 100 + node.variables // 2


@inlined
def _branch(search: Record, nodes: Array, variable: int, value: float, lean: float) -> None:
    """Solve both sides, and leave the better on top. The copy is for the side that may well end."""
    depth = search.depth
    node, child, parent = nodes[depth], nodes[depth + 1], nodes[depth + 2]
    nodes[depth + 1] = nodes[depth + 2] = node
    unit = floats(node.grid)[variable]
    at = np.floor(value / unit) * unit
    copying = node.end < search.copies_end
    up = (lean > 0) == copying
    _split(search, node, child, variable, at, up)
    if not copying:
        return
    place_tableau(child)
    copy(child.tableau, node.tableau, tableau_bytes(node))
    search.work += tableau_bytes(node) // 32
    moved = 1 - (value - at) / unit if up else (value - at) / unit
    _bound(search, child)
    learn(search, child, variable, up, parent, moved)
    _bound(search, node)
    learn(search, node, variable, not up, parent, 1 - moved)
    if not child.live:
        search.depth = depth
    elif not node.live:  # move the child down, or a chain of such branches would fill the arena
        copy(node.tableau, child.tableau, tableau_bytes(node))
        copy(node.low, child.low, 2 * WORD * node.variables)
        node.live, node.focus, node.solved = child.live, child.focus, child.solved
        node.gap, node.focus_gap, node.rounds = child.gap, child.focus_gap, child.rounds
        search.depth = depth
    elif node.gap > child.gap:
        node.end = child.end
        nodes[depth + 2] = node
        nodes[depth] = child
        nodes[depth + 1] = parent


@inlined
def _visit_whole_point(search: Record, nodes: Array) -> bool:
    """Say whether the node's point is a solution. The rest of the node is still searched."""
    depth = search.depth
    node = nodes[depth]
    variable = round_solution(search, node)
    testing = variable < 0 or not search.every_solution
    found = testing and is_new_solution(search, nodes[0], node.live)
    if variable < 0:
        node.live = 0
    elif not found:
        low, high = floats(node.low)[variable], floats(node.high)[variable]
        unit = floats(node.grid)[variable]
        middle = low + np.floor((high - low) / unit / 2) * unit
        up = floats(search.values)[integers(node.origin)[variable]] > middle
        nodes[depth + 1] = node
        _split(search, node, nodes[depth + 1], variable, middle, up)
        if testing:
            _lose_patience(search, node, nodes[depth + 1])
    return found


@inlined
def _leave_root(search: Record, nodes: Array) -> None:
    nodes[1] = nodes[0]
    search.at_root, search.depth = 0, 1
    _copy_bounds(nodes[1], nodes[0])
    if nodes[1].live:
        fix(search, nodes[1], nodes[1].gap)
        dual.settle(search, nodes[1])


@kernel
def advance(searches: Array, nodes: Array) -> int:
    """Search until there is a solution, or another reason to return."""
    search = searches[0]
    while search.work <= search.deadline:
        depth = search.depth
        node = nodes[depth]
        if depth == 0 and not search.at_root:
            return EXHAUSTED
        if depth + _SPARE_NODES > len(nodes) or node.end + 2 * node_bytes(node) > search.arena_end:
            return FULL
        if node.live and node.needs_rescaling:
            return NEEDS_RESCALING
        if node.live and not node.solved:
            before = search.pivots
            _bound(search, node)
            search.root_pivots += (search.pivots - before) * search.at_root
            continue
        if search.at_root:
            if search.probing:
                return AT_ROOT
            _leave_root(search, nodes)
            continue
        if not node.live:
            search.depth -= 1
            continue
        tightening = node.rounds < _MOST_ROUNDS
        node.rounds += 1
        if tightening and node.fixed >= 0:
            propagate(search, node)
            if not node.live or _is_disturbed(search, node):
                node.solved = 0
                continue
        if node.fixed < 0 or _is_worth_shrinking(search, node):
            fresh = node.fixed < 0
            nodes[depth + 1] = node
            shrink(search, node, nodes[depth + 1])
            nodes[depth] = nodes[depth + 1]
            if fresh or not node.live:
                continue
        variable, value, lean, forced = choose(search, node, tightening)
        if forced and (not node.live or _is_disturbed(search, node)):
            node.solved = 0
        elif variable >= 0 and floats(node.low)[variable] < value < floats(node.high)[variable]:
            _branch(search, nodes, variable, value, lean)
        elif _visit_whole_point(search, nodes):
            return FOUND
    return PAUSED
