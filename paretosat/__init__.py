"""The exact Pareto front of a problem with several objectives.

The names in `__all__` are the public interface. Every module below is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from paretosat.adopt.assignment import assign
    from paretosat.adopt.cpsat import from_cpsat
    from paretosat.adopt.pulp import from_pulp
    from paretosat.adopt.pyomo import from_pyomo
    from paretosat.adopt.pysat import from_pysat
    from paretosat.analysis.comparison import Score, compare
    from paretosat.analysis.selection import Selection, Summary, pick
    from paretosat.backends.base import BaseSolver
    from paretosat.blackbox.approximation import Approximation, approximate
    from paretosat.errors import (
        InputError,
        Interrupted,
        ModelError,
        ParetosatError,
        SolverError,
        UnsupportedError,
    )
    from paretosat.formats.dispatch import load
    from paretosat.formats.sheets.filtering import undominated
    from paretosat.geometry.ray import Ray
    from paretosat.lowering.linearise import linearise
    from paretosat.lowering.problem import Problem, Row, Solution
    from paretosat.model.choice import Choice
    from paretosat.model.expressions import Condition, Expression
    from paretosat.model.functions import (
        all_different,
        all_of,
        any_of,
        dot,
        implies,
        lookup,
        maximum,
        minimum,
    )
    from paretosat.model.model import Constraint, Declaration, Model, Objective
    from paretosat.model.piecewise import piecewise
    from paretosat.reporting.page import report
    from paretosat.result import Bound, Conflict, Header, Point, Progress, Result, Segment, Stats
    from paretosat.results.reader import read_result
    from paretosat.run.life_cycle import Run
    from paretosat.run.start import solve
    from paretosat.verification.checks import verify
    from paretosat.verification.verdict import Verdict

__all__ = [
    "Approximation",
    "BaseSolver",
    "Bound",
    "Choice",
    "Condition",
    "Conflict",
    "Constraint",
    "Declaration",
    "Expression",
    "Header",
    "InputError",
    "Interrupted",
    "Model",
    "ModelError",
    "Objective",
    "ParetosatError",
    "Point",
    "Problem",
    "Progress",
    "Ray",
    "Result",
    "Row",
    "Run",
    "Score",
    "Segment",
    "Selection",
    "Solution",
    "SolverError",
    "Stats",
    "Summary",
    "UnsupportedError",
    "Verdict",
    "all_different",
    "all_of",
    "any_of",
    "approximate",
    "assign",
    "compare",
    "dot",
    "from_cpsat",
    "from_pulp",
    "from_pyomo",
    "from_pysat",
    "implies",
    "linearise",
    "load",
    "lookup",
    "maximum",
    "minimum",
    "pick",
    "piecewise",
    "read_result",
    "report",
    "solve",
    "undominated",
    "verify",
]

# Names load on first use, so that the command line starts quickly.
_HOMES = {
    "adopt.assignment": "assign",
    "adopt.cpsat": "from_cpsat",
    "adopt.pulp": "from_pulp",
    "adopt.pyomo": "from_pyomo",
    "adopt.pysat": "from_pysat",
    "analysis.comparison": "Score compare",
    "analysis.selection": "Selection Summary pick",
    "backends.base": "BaseSolver",
    "blackbox.approximation": "Approximation approximate",
    "errors": "InputError Interrupted ModelError ParetosatError SolverError UnsupportedError",
    "formats.dispatch": "load",
    "formats.sheets.filtering": "undominated",
    "geometry.ray": "Ray",
    "lowering.linearise": "linearise",
    "lowering.problem": "Problem Row Solution",
    "model.choice": "Choice",
    "model.expressions": "Condition Expression",
    "model.functions": "all_different all_of any_of dot implies lookup maximum minimum",
    "model.model": "Constraint Declaration Model Objective",
    "model.piecewise": "piecewise",
    "reporting.page": "report",
    "result": "Bound Conflict Header Point Progress Result Segment Stats",
    "results.reader": "read_result",
    "run.life_cycle": "Run",
    "run.start": "solve",
    "verification.checks": "verify",
    "verification.verdict": "Verdict",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # so that a type checker still sees a misspelt name

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"paretosat.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'paretosat' has no attribute {name!r}")
