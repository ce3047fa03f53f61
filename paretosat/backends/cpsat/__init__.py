"""The back end over OR-Tools CP-SAT."""

from paretosat.backends.cpsat.solver import CpSatSolver

__all__ = ["CpSatSolver"]
