"""The order of the decisions: first those that settle most of the objectives' ranges."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from paretosat.lowering.bits import each_bit
from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Problem, Terms


def decision_order(
    problem: Problem, objectives: Sequence[Terms], support: Sequence[int], poll: Poll
) -> list[int]:
    """Each term's portion of its objective's range is shared among its decisions not yet placed."""
    portions: defaultdict[int, float] = defaultdict(float)
    for terms in objectives:
        least, most = problem.span(terms)
        for variable, weight in terms:
            low, high = problem.bounds[variable]
            portions[support[variable]] += abs(weight) * (high - low) / max(1, most - least)
    score = np.zeros(problem.decisions)
    waiting: list[list[tuple[list[int], float]]] = [[] for _ in score]
    for bits, portion in portions.items():
        poll()
        for decision in (unplaced := list(each_bit(bits))):
            score[decision] += portion / len(unplaced)
            waiting[decision].append((unplaced, portion))
    order = []
    for _ in score:
        poll()
        order.append(chosen := int(score.argmax()))
        score[chosen] = -np.inf
        for unplaced, portion in waiting[chosen]:
            unplaced.remove(chosen)
            if unplaced:
                score[unplaced] += portion / len(unplaced) - portion / (len(unplaced) + 1)
    return order
