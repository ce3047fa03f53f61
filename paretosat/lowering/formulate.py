"""A problem as an integer program, as small and as tight as is quick to get."""

from dataclasses import dataclass, replace

from paretosat.lazy import lazy
from paretosat.lowering.builder import Poll
from paretosat.lowering.linearise import one_hot, without_all_different, without_simple_lookups
from paretosat.lowering.milp.definitions import Definition, GreatestOperand, Multiplication
from paretosat.lowering.milp.polarity import write_needed_halves
from paretosat.lowering.milp.program import Array, Program, Sums
from paretosat.lowering.milp.truths import comparisons, conjunctions
from paretosat.lowering.milp.writer import ProgramWriter, implications_of
from paretosat.lowering.presolve import presolve
from paretosat.lowering.presolve.reduction import composed
from paretosat.lowering.problem import Linear, Problem, Solution


def formulate(problem: Problem, poll: Poll, *, every_solution: bool) -> Program:
    """With `every_solution`, the program's solutions and the problem's match one to one.

    Without it, a solution may be left out if one that stays is as good in every objective. The
    program's objectives may then also overstate a dominated solution's point, which
    `Program.solutions` gives exactly.
    """
    problem = without_all_different(one_hot(without_simple_lookups(problem, poll), poll), poll)
    writer = ProgramWriter(problem, poll)
    pending = _write(problem, writer, every_solution)
    rows, objectives = writer.rows, problem.objectives
    program = presolve(writer.bounds, rows, objectives, poll, every_solution=every_solution)
    variables = program.decisions[: len(problem.bounds)]
    decisions = list(variables[: problem.decisions])
    for variable, linear in problem.definitions:
        decisions[variable] = composed(linear, variables)
    program = replace(program, decisions=tuple(decisions))
    if not pending:
        return program
    fields = program.widths, program.rows, program.objectives, program.decisions
    return _OneSidedProgram(*fields, problem, variables, tuple(pending))


def _write(problem: Problem, writer: ProgramWriter, every_solution: bool) -> list[Definition]:
    """Write every constraint. Returns the definitions that a point needs evaluated."""
    poll = writer.poll
    definitions: list[Definition] = [GreatestOperand(m.target, m.operands) for m in problem.maxima]
    definitions += [Multiplication(p.target, p.left, p.right) for p in problem.products]
    implications, clauses = implications_of(problem.rows, poll), list(problem.clauses)
    if not every_solution and len(problem.bounds) > problem.decisions:
        compared, implications = comparisons(implications, problem.decisions, poll)
        conjoined, clauses = conjunctions(problem.clauses, problem.decisions, poll)
        definitions += [*compared, *conjoined]
    writer.implications(implications)
    for clause in clauses:
        writer.clause(clause)
    if definitions and not every_solution:
        return write_needed_halves(problem, definitions, writer)
    for definition in definitions:
        definition.write(writer, at_least=True, at_most=True, one_to_one=True)
    return []


@dataclass(frozen=True)
class _OneSidedProgram(Program):
    """Its objectives hold variables that the rows bound from one side only."""

    problem: Problem
    variables: tuple[Linear, ...]
    pending: tuple[Definition, ...]

    def solutions(self, values: Array) -> list[Solution]:
        """Objectives that were added after the problem's own are given as the program has them."""
        found, count = [], len(self.variables)
        for sums in self._sums.at(values).tolist():
            for definition in self.pending:
                sums[definition.target] = definition.value(sums)
            exact = self.problem.solution(sums)
            found.append(Solution((*exact.point, *sums[count:]), exact.values))
        return found

    @lazy
    def _sums(self) -> Sums:
        added = self.objectives[len(self.problem.objectives) :]
        return Sums((*self.variables, *added), self.widths)
