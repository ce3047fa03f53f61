"""Which driver and back end solve a problem. `auto` goes by the problem alone, never by time."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from paretosat.backends.base import BaseSolver
from paretosat.backends.limits import refusal
from paretosat.backends.structure import (
    has_small_sums,
    is_clause_heavy,
    is_mostly_pieces,
    is_piecewise,
    is_placement,
    is_small_formula,
)
from paretosat.budget import Budget
from paretosat.crew import Crew
from paretosat.errors import UnsupportedError
from paretosat.model.problem import Problem, Solution, Vector
from paretosat.pool import Factory, Load, Pool

if TYPE_CHECKING:
    from paretosat.backends.native.layers import Layers

Driver = Callable[[Crew, Vector], Iterator[Solution]]

# With more objectives than this, boxes multiply far faster than points.
_MOST_OBJECTIVES_FOR_BOXES = 5
# Clauses over no more variables than this may spell out a board, which native solves better.
_MOST_CELLS_OF_A_BOARD = 400
_ONE_CALL_AT_A_TIME = ("gia", "oia", "aem", "tpa")


@dataclass(frozen=True)
class Plan:
    algorithm: str
    backend: str
    load: Load
    """Imports the back end, which may take seconds."""
    alone: bool = False
    """Whether one thread does better than several."""

    def driver(self) -> Driver:
        driver: Driver = getattr(import_module(f"paretosat.{self.algorithm}"), self.algorithm)
        return driver

    def cluster(self, scheduler: Any) -> Callable[[Problem, Load], Pool]:
        """The crew's workers, given the address of a Dask scheduler or a client of one."""
        from paretosat.cluster.roster import Cluster

        if self.algorithm in _ONE_CALL_AT_A_TIME:
            logging.getLogger("paretosat").warning(
                "%s makes one call at a time, so it uses one worker of the cluster; box uses all",
                self.algorithm,
            )
        return partial(Cluster, scheduler)


def plan(problem: Problem, algorithm: str, backend: str | type[BaseSolver], budget: Budget) -> Plan:
    general = algorithm
    if algorithm == "auto":
        general = "box" if len(problem.objectives) <= _MOST_OBJECTIVES_FOR_BOXES else "gia"
    if problem.opaque is not None:
        if algorithm == "bnb" or backend not in ("auto", "cpsat"):
            asked = "bnb" if algorithm == "bnb" else getattr(backend, "__name__", backend)
            raise UnsupportedError(f"a model from CP-SAT runs only on cpsat, so not with {asked}")
        backend = "cpsat"
    if algorithm == "bnb":
        if backend not in ("auto", "native"):
            raise UnsupportedError("bnb runs only on the native back end; use box with any other")
        backend = "native"
    if not isinstance(backend, str):
        return Plan(general, backend.__name__, lambda: backend)

    if backend == "piecewise" and not is_piecewise(problem):
        raise UnsupportedError(
            "the piecewise back end takes only piecewise functions of variables, "
            "with linear constraints; use backend auto"
        )
    if backend == "piecewise" or (
        backend == "auto" and is_piecewise(problem) and is_mostly_pieces(problem)
    ):
        return Plan(general, "piecewise", partial(_solver, "piecewise.solver", "PiecewiseSolver"))
    # Two objectives leave one hard box at a time, and a second solver would learn it all again.
    alone = algorithm == "auto" and len(problem.objectives) <= 2
    sat = Plan(general, "sat", partial(_solver, "sat", "SatSolver"), alone)
    clause_heavy = backend == "auto" and is_clause_heavy(problem)
    large = clause_heavy and len(problem.bounds) > _MOST_CELLS_OF_A_BOARD
    suits_sat = backend == "auto" and (is_small_formula(problem) or is_placement(problem))
    if backend == "sat" or large or suits_sat:
        return sat
    if backend in ("auto", "native"):
        with budget.loading():
            from paretosat.backends.native.detect import detect
        try:
            layers = detect(problem, budget.poll)
        except UnsupportedError:
            if backend == "native":
                raise
        else:
            if backend == "native" or (layers.well_bounded and _passes_trial(layers, budget)):
                return Plan(
                    "bnb" if algorithm == "auto" else algorithm,
                    "native",
                    NativeLoad(layers),
                )
    overflow = refusal(problem, budget.poll)
    # GIA adds a disjunction for each solution, which only a solver that keeps its learning bears.
    light = backend == "auto" and general == "gia" and has_small_sums(problem)
    if clause_heavy or light or (backend == "auto" and overflow):
        return sat
    if overflow:
        raise UnsupportedError(overflow)
    return Plan(general, "cpsat", partial(_solver, "cpsat", "CpSatSolver"))


def plan_of_feasibility(problem: Problem, backend: str, budget: Budget) -> Plan:
    """For part of a model that ran on `backend`. A part may lack the structure that it needs."""
    if problem.opaque is None and (backend == "sat" or refusal(problem, budget.poll)):
        return plan(problem, "box", "sat", budget)
    return plan(problem, "box", "cpsat", budget)


@dataclass(frozen=True)
class NativeLoad:
    layers: "Layers"

    def __call__(self) -> Factory:
        from paretosat.backends.native.solver import NativeSolver
        from paretosat.backends.native.warm import warm

        warm()
        return partial(NativeSolver, layers=self.layers)


def _passes_trial(layers: "Layers", budget: Budget) -> bool:
    if not layers.in_doubt:
        return True
    with budget.loading():
        budget.outwait(NativeLoad(layers))
    from paretosat.backends.native.trial import settles_quickly

    return settles_quickly(layers, budget.poll)


def _solver(module: str, name: str) -> Callable[..., BaseSolver]:
    solver: Callable[..., BaseSolver] = getattr(import_module(f"paretosat.backends.{module}"), name)
    return solver
