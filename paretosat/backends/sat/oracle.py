"""The one incremental SAT solver of a run: a clause sink that also solves."""

from collections.abc import Callable
from threading import Lock

from pysat.solvers import Glucose4

from paretosat.encodings.sink import FALSE, TRUE
from paretosat.errors import SolverError


class Oracle:
    """Glucose, since it can be interrupted, releases the GIL and gives cores."""

    def __init__(self, poll: Callable[[], None]) -> None:
        self._poll = poll
        self._solver = Glucose4()
        self._solver.add_clause([TRUE])
        self._variables = self._declared = TRUE
        self._freeing = Lock()

    def new_literal(self) -> int:
        self._variables += 1
        return self._variables

    def add(self, clause: list[int]) -> None:
        self._poll()
        self._solver.add_clause(clause or [FALSE])

    def poll(self) -> None:
        self._poll()

    def prefer(self, literals: list[int]) -> None:
        """Try these first, until the search has learnt better."""
        self._solver.set_phases(literals)

    def solve(self, assumptions: list[int]) -> list[int] | None:
        """A model, in which variable `v` is entry `v - 1` and positive if true. Or None."""
        if self._declared < self._variables:
            # A model would leave out the variables that no clause has mentioned yet.
            self._declared = self._variables
            self.add([TRUE, self._variables])
        # Each assumption opens a decision level, and Glucose writes past the end of an array
        # once there are as many levels as variables. Without repeats and TRUE, there are fewer.
        distinct = [literal for literal in dict.fromkeys(assumptions) if literal != TRUE]
        self._poll()
        satisfiable = self._solver.solve_limited(distinct, expect_interrupt=True)
        self._poll()
        if satisfiable is None:
            raise SolverError("the SAT solver ended without an answer")
        return self._solver.get_model() if satisfiable else None

    def stop(self) -> None:
        """Stop this search and every later one, from any thread. Harmless after `close`."""
        with self._freeing:
            self._solver.interrupt()

    def close(self) -> None:
        with self._freeing:
            self._solver.delete()
