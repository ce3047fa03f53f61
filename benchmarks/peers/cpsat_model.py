"""What the CP-SAT peers share: the model, which minimises the objectives' sum, and a call."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from benchmarks.peers.boxes import FAR
from benchmarks.peers.program import Point, Program, Terms, span


def build(program: Program) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    model = cp_model.CpModel()
    variables = [model.new_bool_var(f"x{index}") for index in range(program.size)]

    def literals(numbers: list[int]) -> list[cp_model.LiteralT]:
        return [variables[x - 1] if x > 0 else ~variables[-x - 1] for x in numbers]

    def total(terms: Terms) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(
            literals([x for _, x in terms]), [weight for weight, _ in terms]
        )

    for clause in program.clauses:
        model.add_bool_or(literals(clause))
    for terms, bound in program.at_most:
        model.add(total(terms) <= bound)
    for group in program.at_most_one:
        model.add_at_most_one(literals(group))
    for group in program.exactly_one:
        model.add_exactly_one(literals(group))
    values = [model.new_int_var(*span(terms), "") for terms in program.objectives]
    for value, terms in zip(values, program.objectives, strict=True):
        model.add(value == total(terms))
    model.minimize(sum(total(terms) for terms in program.objectives))
    return model, values


def minimise_sum(
    model: cp_model.CpModel, objectives: Sequence[cp_model.LinearExprT]
) -> list[cp_model.IntVar]:
    """Set the model's objective, and give a variable that equals each of these."""
    values = [model.new_int_var(-FAR, FAR, "") for _ in objectives]
    for value, objective in zip(values, objectives, strict=True):
        model.add(value == objective)
    model.minimize(sum(objectives))
    return values


def best(
    solver: cp_model.CpSolver, model: cp_model.CpModel, values: list[cp_model.IntVar]
) -> Point | None:
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return None
    if status != cp_model.OPTIMAL:
        raise RuntimeError(f"CP-SAT ended as {solver.status_name(status)}")
    return tuple(solver.value(value) for value in values)
