"""What a lowered problem with reals allows, by asking HiGHS directly."""

import highspy
import numpy as np


def least_objectives(problem, values):
    """Each objective's least value with the decisions fixed, or None if that is infeasible."""
    lows, highs, count = problem.lows.copy(), problem.highs.copy(), len(problem.lows)
    given = np.array(values, float)
    if (given < lows[: len(given)]).any() or (given > highs[: len(given)]).any():
        return None
    lows[: len(given)] = highs[: len(given)] = given
    solver, columns = highspy.Highs(), np.arange(count, dtype=np.int32)
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    solver.addVars(count, lows, highs)
    solver.changeColsIntegrality(count, columns, problem.integer.astype(np.uint8))
    matrix = problem.starts[:-1], problem.columns, problem.coefficients
    sides = problem.row_lows, problem.row_highs
    solver.addRows(len(problem.row_lows), *sides, len(problem.columns), *matrix)
    found = []
    for cost, constant in zip(problem.objectives, problem.constants, strict=True):
        solver.changeColsCost(count, columns, cost)
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return None
        found.append(solver.getObjectiveValue() + constant)
    return found
