"""Whether the numbers of a problem are too large for CP-SAT. This does not import OR-Tools."""

from paretosat.backends.structure import reaches
from paretosat.lowering.builder import Poll, never_stop
from paretosat.lowering.linearise import one_hot, without_simple_lookups
from paretosat.lowering.problem import Problem

LIMIT = 2**60
"""CP-SAT needs sums under 2^62. The margin is for the variables that stand for sums."""
SMALL = 10**7
"""Its known faults with large numbers need ones a hundred times as large as this."""


def refusal(problem: Problem, poll: Poll = never_stop) -> str | None:
    """Why `cpsat` cannot solve this problem exactly, or None if it can."""
    return overflow(one_hot(without_simple_lookups(problem, poll), poll))


def overflow(problem: Problem) -> str | None:
    """`refusal`, for a problem that has been through `one_hot`."""
    for cause, size in reaches(problem):
        if size > LIMIT:
            advice = "use backend sat, which holds integers of any size"
            if problem.opaque is not None:
                advice = "narrow the domains, or use smaller coefficients"
            return (
                f"{cause} can pass 2^60, which would overflow the 64-bit integers of cpsat; "
                + advice
            )
    return None
