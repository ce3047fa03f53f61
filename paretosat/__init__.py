"""The exact Pareto front of a discrete problem with several objectives.

The names in `__all__` are the public interface. Every module below is internal.
"""

from paretosat.backends.base import BaseSolver
from paretosat.errors import (
    InputError,
    Interrupted,
    ModelError,
    ParetosatError,
    SolverError,
    UnsupportedError,
)
from paretosat.formats.dispatch import load
from paretosat.formats.result_reader import read_result
from paretosat.model.expressions import Expression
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
from paretosat.model.linearise import linearise
from paretosat.model.model import Model
from paretosat.model.problem import Problem, Solution
from paretosat.result import Point, Result
from paretosat.search import Run, solve

__all__ = [
    "BaseSolver",
    "Expression",
    "InputError",
    "Interrupted",
    "Model",
    "ModelError",
    "ParetosatError",
    "Point",
    "Problem",
    "Result",
    "Run",
    "Solution",
    "SolverError",
    "UnsupportedError",
    "all_different",
    "all_of",
    "any_of",
    "dot",
    "implies",
    "linearise",
    "load",
    "lookup",
    "maximum",
    "minimum",
    "read_result",
    "solve",
]
