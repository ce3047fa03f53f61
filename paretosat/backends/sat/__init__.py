"""The back end over PySAT."""

from paretosat.backends.sat.solver import SatSolver

__all__ = ["SatSolver"]
