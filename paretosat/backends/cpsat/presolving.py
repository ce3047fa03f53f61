"""CP-SAT set for a few hard calls on a large formula, rather than for many easy ones."""

from collections.abc import Callable

from paretosat.backends.cpsat.engine import Engine, tuned_parameters
from paretosat.backends.cpsat.solver import CpSatSolver
from paretosat.model.problem import Problem


class _PresolvingEngine(Engine):
    def __init__(self, poll: Callable[[], None]) -> None:
        super().__init__(poll)
        self._solving = tuned_parameters(
            cp_model_presolve=True,
            # This is the part of presolve that can report a wrong optimum (OR-Tools issue 5293).
            presolve_inclusion_work_limit=0,
            cp_model_probing_level=2,
            cut_level=1,
        )


class PresolvingSolver(CpSatSolver):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._engine = _PresolvingEngine(self.poll)
