"""Other ways to an exact front, written as their users would. None imports paretosat."""

from importlib.util import find_spec

# Module here: its name in a table, and the package that it needs.
PYTHON_PEERS = {
    "cpsat_boxes": ("CP-SAT boxes", "ortools"),
    "z3_pareto": ("Z3", "z3"),
    "cpsat_loop": ("CP-SAT loop", "ortools"),
    "rc2_bound": ("RC2", "pysat"),
}
# These have a `read` of their own, for instances that are not of 0-1 variables alone.
MODEL_PEERS = {
    "cpsat_program": ("CP-SAT boxes", "ortools"),
    "highs_program": ("HiGHS boxes", "highspy"),
    "highs_mixed": ("HiGHS chains", "highspy"),
    "cpsat_kind": ("CP-SAT boxes", "ortools"),
    "cpsat_sweep": ("CP-SAT sweep", "ortools"),
}


def installed(peer: str) -> bool:
    return find_spec((PYTHON_PEERS | MODEL_PEERS)[peer][1]) is not None
