"""From a move and an aim to the job that a worker is sent."""

from math import inf

import numpy as np

from paretosat.backends.finding import Effort
from paretosat.finders.job import BACKEND_OF, COMPILED, Job, Move
from paretosat.lowering.mixed.problem import Floats
from paretosat.lowering.problem import Problem, Vector
from paretosat.search.plans.aims import Aim, whole
from paretosat.search.plans.knowledge import Knowledge
from paretosat.search.plans.pool import Pool

# So many neighbours differ from a plan in more decisions than a call can free.
_MOST_SENT = 12
# A sweep looks among so many plans for each objective. Farther ones are out of its reach.
_WINDOW = 30
# With so few values, one step of an objective is more than a user would call near.
_FEW_VALUES = 50
# An objective that a box holds keeps so much of its weight, to break ties.
_WEIGHT_IN_A_BOX = 0.01
# As a share of a range: a plan nearer than this to another adds nothing.
_LEAST_INSET = 1e-4


def job_for(
    move: Move, aim: Aim, size: int, effort: Effort, pool: Pool, knowledge: Knowledge
) -> Job:
    is_discrete, weights = isinstance(knowledge.problem, Problem), aim.weights
    box, known = np.full(len(weights), inf), pool.points[:0]
    if move.is_boxed:
        box = aim.corner - _inset(pool, aim, effort.seed)
        box = np.ceil(box) - 1 if is_discrete else box
    elif BACKEND_OF[move.method] in COMPILED:
        box = pool.points[aim.nearest[: _WINDOW * len(box)]].max(axis=0)
        box = np.where((box == pool.points.max(axis=0)) | (aim.corner == inf), inf, box)
        known = pool.points[(pool.points <= box).all(axis=1)]
    elif is_discrete and effort.seed % 2:
        box, weights = _on_a_level(pool, aim)
    if move.has_start:
        sent = aim.nearest[: _MOST_SENT if move.neighbourhood == "differing" else 1]
    else:  # a search of the whole model can use the best plan so far, if there is one
        best = (pool.points @ np.array(aim.weights, float)).argsort()
        sent = best[: int(move.neighbourhood == "whole")]
    plans = [knowledge.start(pool.plans[at]) for at in sent]
    return Job(move, weights, box, plans, known, size, effort)


def _on_a_level(pool: Pool, aim: Aim) -> tuple[Floats, Vector]:
    """Weights pass over most values of an objective that has few, so a box picks one instead."""
    has_few = (pool.ranges <= _FEW_VALUES) & (pool.ranges < pool.ranges.max())
    is_held = has_few & (aim.corner < inf)
    weights = np.array(aim.weights, float) * np.where(is_held, _WEIGHT_IN_A_BOX, 1)
    return np.where(is_held, aim.corner - 1, inf), whole(weights) if is_held.any() else aim.weights


def _inset(pool: Pool, aim: Aim, seed: int) -> Floats:
    """A box ends well inside its hole, or the answer would lie beside a plan."""
    least = pool.points[aim.nearest[: len(aim.corner)]].min(axis=0)
    widths = np.where(aim.corner < inf, aim.corner - least, 0)
    share = np.random.default_rng(seed).random() / len(widths)
    inset: Floats = np.maximum(widths * share, _LEAST_INSET * pool.ranges)
    return inset
