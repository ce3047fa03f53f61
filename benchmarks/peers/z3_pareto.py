"""Z3's optimiser in Pareto mode: each check gives one more point."""

from collections.abc import Iterator

import z3

from benchmarks.peers.program import Point, Program


def front(program: Program) -> Iterator[Point]:
    literal = {variable: z3.Bool(f"x{variable}") for variable in range(1, program.size + 1)}
    literal |= {-variable: z3.Not(value) for variable, value in literal.items()}
    solver = z3.Optimize()
    solver.set(priority="pareto")
    for clause in program.clauses:
        solver.add(z3.Or([literal[x] for x in clause]))
    for terms, bound in program.at_most:
        solver.add(z3.PbLe([(literal[x], weight) for weight, x in terms], bound))
    for group in program.at_most_one:
        solver.add(z3.PbLe([(literal[x], 1) for x in group], 1))
    for group in program.exactly_one:
        solver.add(z3.PbEq([(literal[x], 1) for x in group], 1))
    totals = [
        z3.Sum([z3.If(literal[x], weight, 0) for weight, x in terms])
        for terms in program.objectives
    ]
    for total in totals:
        solver.minimize(total)
    while (answer := solver.check()) == z3.sat:
        model = solver.model()
        yield tuple(model.eval(total, model_completion=True).as_long() for total in totals)
    if answer != z3.unsat:
        raise RuntimeError(f"Z3 gave up: {solver.reason_unknown()}")
