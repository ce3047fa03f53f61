"""The registry's entry for `enumerate`."""

from functools import partial
from importlib import import_module

from paretosat.backends.enumerate.limits import check_supported
from paretosat.backends.enumerate.tree_size import tree_bits
from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability
from paretosat.lowering.problem import Problem

# Sizes of trees, as powers of two. The search visits a few million nodes a second, and its bounds
# usually spare it all but a small part of the tree.
_SECONDS, _WITH_GOOD_BOUNDS, _HOPELESS = 28, 42, 80


def _expect(request: Request) -> Suitability:
    problem = request.problem
    if problem.piecewise:
        return Suitability.UNSUITED
    if _decisions_interact(problem):
        return Suitability.IDEAL
    # Costs that each depend on one decision leave `native` with much the better bounds.
    return Suitability.FAIR if problem.lookups or problem.all_different else Suitability.POOR


def _decisions_interact(problem: Problem) -> bool:
    """Whether some product or look-up, or a term of an objective, is of several decisions."""
    if problem.products or any(lookup.index >= problem.decisions for lookup in problem.lookups):
        return True
    entries = {lookup.target for lookup in problem.lookups}
    if len(problem.bounds) == problem.decisions + len(entries):
        return False
    return bool(entries or problem.all_different) or any(
        variable >= problem.decisions for terms in problem.objectives for variable, _ in terms
    )


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    problem = request.problem
    check_supported(problem)
    bits = tree_bits(problem)
    if bits <= _SECONDS:
        suitability = expected
    elif bits <= _WITH_GOOD_BOUNDS and expected == Suitability.IDEAL:
        suitability = Suitability.FAIR
    else:
        suitability = Suitability.POOR if bits <= _HOPELESS else Suitability.UNSUITED
    costs = request.clock.load(partial(import_module, "paretosat.backends.enumerate.costs"))
    sweeper = costs.sweeper_for(problem)
    return [Offer("enumerate", _load, min(expected, suitability), sweeper, quick_nearest=True)]


def _load() -> Factory:
    from paretosat.backends.enumerate.solver import EnumerateSolver, warm

    warm()
    return EnumerateSolver


BACKEND = Backend(_expect, _offers, sweeps=True)
