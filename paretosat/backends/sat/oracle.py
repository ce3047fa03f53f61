"""The one incremental SAT solver of a run: a clause sink that also solves."""

from collections.abc import Callable
from threading import Lock

from pysat.solvers import Glucose4

from paretosat.encodings.sink import FALSE, TRUE
from paretosat.errors import SolverError

_NO_LIMIT = -1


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
        """A model, or None if there is none."""
        satisfiable = self.attempt(assumptions, _NO_LIMIT)
        if satisfiable is None:
            raise SolverError("the SAT solver ended without an answer")
        return self.model() if satisfiable else None

    def attempt(self, assumptions: list[int], conflicts: int) -> bool | None:
        """Whether there is a model, or None if about this many conflicts did not settle it."""
        if self._declared < self._variables:
            # A model would leave out the variables that no clause has mentioned yet.
            self._declared = self._variables
            self.add([TRUE, self._variables])
        # Each assumption opens a decision level, and Glucose writes past the end of an array
        # once there are as many levels as variables. Without repeats and TRUE, there are fewer.
        distinct = [literal for literal in dict.fromkeys(assumptions) if literal != TRUE]
        self._poll()
        self._solver.conf_budget(conflicts)
        satisfiable: bool | None = self._solver.solve_limited(distinct, expect_interrupt=True)
        self._poll()
        return satisfiable

    def model(self) -> list[int]:
        """Of the last call. Variable `v` is entry `v - 1`, and positive if true."""
        model: list[int] = self._solver.get_model()
        return model

    def core(self) -> list[int]:
        """Assumptions of the last call that cannot hold together."""
        return self._solver.get_core() or []

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    def stop(self) -> None:
        """Stop this search and every later one, from any thread. Harmless after `close`."""
        with self._freeing:
            self._solver.interrupt()

    def close(self) -> None:
        with self._freeing:
            self._solver.delete()
