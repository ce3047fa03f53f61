"""The one incremental SAT solver of a run: a clause sink that also solves."""

from collections import deque
from collections.abc import Callable
from functools import partial
from math import inf
from threading import Lock
from typing import TypeVar

from pysat.solvers import Glucose4, pysolvers

from paretosat.backends.meter import Meter, OutOfWork
from paretosat.encodings.sink import FALSE, TRUE
from paretosat.errors import SolverError

Answer = TypeVar("Answer")

_NO_LIMIT = -1
# The work of each thing that is counted.
_CLAUSE = 1.3e-6
_CLAUSE_IN_BULK = 8e-7
_PROPAGATION = 4e-8
# A propagation visits the clauses that watch its literal, so it is slower in a dense formula.
_CLAUSE_PER_VARIABLE = 5e-9
_DENSEST = 60
_CONFLICT = 1.5e-5
_CALL = 2e-5
_VARIABLE_OF_A_MODEL = 4e-8
_POLL = 4e-6
_STEP = 1.5e-8
# With a deadline, the clock is read after so much work.
_SLICE = 0.05


class Oracle:
    """Glucose, since it can be interrupted, releases the GIL and gives cores."""

    def __init__(self, poll: Callable[[], None], meter: Meter | None = None) -> None:
        self.meter = meter or Meter(poll)
        self.written = self.conflicts = self._propagations = 0
        self._may_pause = False
        self._later: deque[Callable[[], list[int]]] = deque()
        self._poll = poll
        self._solver = Glucose4()
        # PySAT's own method around this function would double the cost of a clause.
        self._add_clause = partial(pysolvers.glucose41_add_cl, self._solver.glucose)
        self._add_clause([TRUE])
        self._variables = self._declared = TRUE
        self._freeing = Lock()

    def new_literal(self) -> int:
        self._variables += 1
        return self._variables

    def add(self, clause: list[int]) -> None:
        self._poll()
        meter = self.meter
        if self._may_pause and meter.spent >= meter.limit:
            raise OutOfWork
        self._add_clause(clause or [FALSE])
        self.written += 1
        meter.spent += _CLAUSE

    def add_all(self, clauses: list[list[int]]) -> None:
        """It never pauses. No clause is empty."""
        self._poll()
        deque(map(self._add_clause, clauses), maxlen=0)
        self.written += len(clauses)
        self.meter.spent += _CLAUSE_IN_BULK * len(clauses)

    def add_later(self, clause: Callable[[], list[int]]) -> None:
        self._later.append(clause)

    def catch_up(self) -> None:
        """Add the clauses that were put off. After `OutOfWork`, it goes on when next called."""
        while self._later:
            self.add(self.pausable(self._later[0]))
            self._later.popleft()

    def pausable(self, write: Callable[[], Answer]) -> Answer:
        """Run something that stays sound if any `add` in it raises `OutOfWork`."""
        self._may_pause = True
        try:
            return write()
        finally:
            self._may_pause = False

    def poll(self, steps: int = 0) -> None:
        self.meter.spent += _POLL + _STEP * steps
        self._poll()

    def prefer(self, literals: list[int]) -> None:
        """Try these first, until the search has learnt better."""
        self._solver.set_phases(literals)

    def solve(self, assumptions: list[int]) -> list[int] | None:
        """A model, or None if there is none. After `OutOfWork`, what was learnt is kept."""
        satisfiable = self.decide(assumptions)
        if satisfiable is None:
            raise SolverError("the SAT solver ended without an answer")
        return self.model() if satisfiable else None

    def decide(self, assumptions: list[int], conflicts: int = _NO_LIMIT) -> bool | None:
        """As `attempt`, but it raises `OutOfWork` if the call's limit comes first."""
        self.catch_up()
        last = inf if conflicts == _NO_LIMIT else self.conflicts + conflicts
        while True:
            self.meter.spend(0)
            if self.meter.left == inf:
                return self.attempt(assumptions, conflicts)
            # Conflicts and propagations both count, so each may take half of what is left.
            share = min(self.meter.left / 2, _SLICE if self.meter.deadline < inf else inf)
            most = int(min(1 + share / _CONFLICT, last - self.conflicts))
            satisfiable = self.attempt(assumptions, most, 1 + int(share / self._propagation_work))
            if satisfiable is not None or self.conflicts >= last:
                return satisfiable

    def attempt(
        self, assumptions: list[int], conflicts: int, propagations: int = _NO_LIMIT
    ) -> bool | None:
        """Whether there is a model, or None if a search of about this length did not settle it."""
        self.catch_up()
        if self._declared < self._variables:
            # A model would leave out the variables that no clause has mentioned yet.
            self._declared = self._variables
            self.add([TRUE, self._variables])
        # Each assumption opens a decision level, and Glucose writes past the end of an array
        # once there are as many levels as variables. Without repeats and TRUE, there are fewer.
        distinct = [literal for literal in dict.fromkeys(assumptions) if literal != TRUE]
        self._poll()
        # Lifting either budget lifts both, so that is done first.
        self._solver.conf_budget(_NO_LIMIT)
        if conflicts != _NO_LIMIT:
            self._solver.conf_budget(conflicts)
        if propagations != _NO_LIMIT:
            self._solver.prop_budget(propagations)
        satisfiable: bool | None = self._solver.solve_limited(distinct, expect_interrupt=True)
        self._poll()
        counts = self._solver.accum_stats()
        self.meter.spent += (
            _CALL
            + _CONFLICT * (counts["conflicts"] - self.conflicts)
            + self._propagation_work * (counts["propagations"] - self._propagations)
            + _VARIABLE_OF_A_MODEL * self._variables * bool(satisfiable)
        )
        self.conflicts, self._propagations = counts["conflicts"], counts["propagations"]
        return satisfiable

    def model(self) -> list[int]:
        """Of the last call. Variable `v` is entry `v - 1`, and positive if true."""
        model: list[int] = self._solver.get_model()
        return model

    def core(self) -> list[int]:
        """Assumptions of the last call that cannot hold together."""
        return self._solver.get_core() or []

    def stop(self) -> None:
        """Stop this search and every later one, from any thread. Harmless after `close`."""
        with self._freeing:
            self._solver.interrupt()

    def close(self) -> None:
        with self._freeing:
            self._add_clause = self._solver.add_clause  # which does nothing once it is freed
            self._solver.delete()

    @property
    def _propagation_work(self) -> float:
        return _PROPAGATION + _CLAUSE_PER_VARIABLE * min(self.written / self._variables, _DENSEST)
