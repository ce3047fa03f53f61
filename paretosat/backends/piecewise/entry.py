"""The registry's entry for `piecewise`."""

from paretosat.backends.offer import Backend, Factory, Offer, Request
from paretosat.backends.structure import is_only_piecewise
from paretosat.errors import UnsupportedError


def _offers(request: Request) -> list[Offer]:
    if not is_only_piecewise(request.problem):
        raise UnsupportedError(
            "the piecewise back end takes only piecewise functions of variables, "
            "with linear constraints; use backend auto"
        )
    return [Offer("piecewise", _load)]


def _load() -> Factory:
    from paretosat.backends.piecewise.solver import PiecewiseSolver

    return PiecewiseSolver


BACKEND = Backend(_offers)
