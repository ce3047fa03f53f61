"""The registry's entry for `sat`. It takes every problem."""

from paretosat.backends.offer import Backend, Factory, Offer, Request


def _offers(request: Request) -> list[Offer]:
    return [Offer("sat", _load, slow_to_set_up=True)]


def _load() -> Factory:
    from paretosat.backends.sat.solver import SatSolver

    return SatSolver


BACKEND = Backend(_offers, general=True)
