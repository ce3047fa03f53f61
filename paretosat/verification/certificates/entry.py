"""Whether certificates can check a problem. Importing this loads no compiler."""

from functools import partial
from importlib import import_module

from paretosat.backends.offer import Offer, Request
from paretosat.errors import UnsupportedError

NAME = "certificates"


def offer(request: Request) -> Offer | None:
    problem = request.problem
    nonlinear = problem.all_different, problem.lookups, problem.products, problem.maxima
    if any(nonlinear) or problem.piecewise or problem.opaque is not None:
        return None
    solver = request.clock.load(partial(import_module, f"{__package__}.solver"))
    try:
        return Offer(NAME, partial(solver.load, solver.rows_of(problem, request.clock.poll)))
    except UnsupportedError:
        return None
