"""What the back end refuses."""

from paretosat.errors import UnsupportedError
from paretosat.lowering.builder import Poll
from paretosat.lowering.formulate import formulate
from paretosat.lowering.milp.program import Program
from paretosat.lowering.problem import Problem
from paretosat.model.collector import collector_paused

# The tableau is dense: this is 40 MB, and nodes copy it.
MOST_ENTRIES = 5_000_000
# Floats must hold each value of a column, and the sum of two.
_MOST_VALUES = 2**50
# A search has one bit for each box, and it takes a box for each objective to beat a point.
_MOST_OBJECTIVES = 60
# Presolve seldom shrinks a model by more, and writing out a far larger one takes long.
_MOST_BEFORE_PRESOLVE = 50 * MOST_ENTRIES


@collector_paused()
def checked_program(problem: Problem, poll: Poll, *, every_solution: bool = False) -> Program:
    """The problem as a program. Raises `UnsupportedError` if the search cannot take it."""
    if len(problem.objectives) > _MOST_OBJECTIVES:
        raise UnsupportedError(f"simplex takes at most {_MOST_OBJECTIVES} objectives; use cpsat")
    rows = len(problem.rows) + len(problem.clauses)
    check_size(rows, len(problem.bounds), _MOST_BEFORE_PRESOLVE)
    program = formulate(problem, poll, every_solution=every_solution)
    # Listing all solutions presolves less, and must not fail on a model that was taken.
    most = MOST_ENTRIES * (3 if every_solution else 1)
    check_size(len(program.rows) + len(program.objectives), len(program.widths), most)
    if max(program.widths, default=0) >= _MOST_VALUES:
        raise UnsupportedError("a variable has over 2^50 values, too many for simplex; use sat")
    return program


def check_size(rows: int, columns: int, most: int, other: str = "cpsat") -> None:
    if rows * columns > most:
        raise UnsupportedError(
            f"the model has {rows:,} rows and {columns:,} columns, and the dense tableau of "
            f"simplex holds {MOST_ENTRIES:,} entries; use {other}"
        )
