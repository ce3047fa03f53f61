"""The registry's entry for `enumerate`."""

from functools import partial
from importlib import import_module

from paretosat.backends.enumerate.limits import check_supported
from paretosat.backends.enumerate.tree_size import tree_bits
from paretosat.backends.offer import Backend, Factory, Facts, Offer, Request


def _offers(request: Request) -> list[Offer]:
    problem = request.problem
    check_supported(problem)
    costs = request.clock.load(partial(import_module, "paretosat.backends.enumerate.costs"))
    sweeper, facts = costs.sweeper_for(problem), Facts(bits=tree_bits(problem))
    return [Offer("enumerate", _load, sweeper=sweeper, quick_nearest=True, facts=facts)]


def _load() -> Factory:
    from paretosat.backends.enumerate.solver import EnumerateSolver, warm

    warm()
    return EnumerateSolver


BACKEND = Backend(_offers, sweeps=True)
