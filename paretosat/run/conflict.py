"""Why a model has no solution: a minimal set of its constraints and bounds that conflict."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from paretosat.backends import registry
from paretosat.backends.offer import Request
from paretosat.errors import ModelError, ParetosatError
from paretosat.lowering.lower import lower
from paretosat.model.evaluate import Evaluator
from paretosat.model.expressions import Condition, Expression, Variable, children
from paretosat.model.model import Model, origin, piecewise_functions, with_only_variables
from paretosat.model.numbers import as_decimal
from paretosat.model.opaque import Opaque
from paretosat.model.reals import has_reals
from paretosat.model.walk import post_order
from paretosat.result import Conflict
from paretosat.search import selection
from paretosat.search.options import Options
from paretosat.workers.budget import Budget
from paretosat.workers.dispatcher import Dispatcher

# The answer is known already, so the wait for its reason stays in proportion.
LEAST_SECONDS, SHARE_OF_TIME_LIMIT = 5.0, 0.1


@dataclass(frozen=True, slots=True, eq=False)
class _Suspect:
    name: str
    condition: Condition
    is_bound: bool = False
    part: int = 0
    """Its place within the condition, if that is opaque."""


class _Allowance(Budget):
    """A share of a run's time, which also ends when the run must."""

    def __init__(self, run: Budget, seconds: float) -> None:
        super().__init__(seconds)
        self._whole = run
        self.start()

    def poll(self) -> None:
        self._whole.poll()
        super().poll()


class Explainer:
    """Of a model that is proven infeasible. What it keeps conflicts at every moment."""

    def __init__(self, model: Model, options: Options, backend: str, budget: Budget) -> None:
        self._bare, self._run = with_only_variables(model), budget
        # A part of the model may lack the structure that other back ends need.
        general = [name for name in registry.names_with("general") if registry.backend(name).exact]
        self._backends = [backend] if backend in general else general
        share = SHARE_OF_TIME_LIMIT * float(options.time_limit or 0)
        self._budget = _Allowance(budget, max(LEAST_SECONDS, budget.seconds, share))
        self._kept = [*_constraints(model), *_bounds(model, options.bounds)]
        conditions = [constraint.condition for constraint in model.constraints]
        self._opaque = next((each for each in conditions if isinstance(each, Opaque)), None)
        self._minimal = self._undecided = False
        self._suspects, self._bound_reasons = self._kept, origin(model).bound_reasons

    @property
    def conflict(self) -> Conflict:
        kept = self._with_bound_reasons() if self._bound_reasons else self._kept
        constraints = tuple(each.name for each in kept if not each.is_bound)
        bounds = tuple(each.name for each in kept if each.is_bound)
        return Conflict(constraints, bounds, self._minimal and len(kept) == len(self._kept))

    def _with_bound_reasons(self) -> list[_Suspect]:
        """What is kept conflicts within the variables' bounds, so add what those rest on."""
        named = {each.name: each for each in self._suspects}
        kept, waiting, seen = set(self._kept), list(self._kept), set[int]()
        while waiting:
            roots: list[Expression] = [waiting.pop().condition]
            for node in post_order(roots, children, seen):
                names = self._bound_reasons.get(node.name, ()) if isinstance(node, Variable) else ()
                waiting += {named[name] for name in names} - kept
                kept.update(named[name] for name in names)
        return [each for each in self._suspects if each in kept]

    def shrink(self) -> None:
        """Stopped, or failed by a back end, it leaves a conflict that may not be minimal."""
        try:
            self._drop_needless()
        except (ParetosatError, MemoryError):
            return
        self._minimal = not self._undecided

    def _drop_needless(self) -> None:
        """Drop a stretch whole if the rest still conflict, and otherwise try its halves.

        For k of n that is at most about 2k log(n/k) calls. The last `settled` are all needed.
        """
        settled = 0
        # The length of each stretch, and whether it is known to hold one that is needed.
        # Piecewise functions may leave no solution even with no constraint at all.
        stretches = [(len(self._kept), not piecewise_functions(self._bare))] if self._kept else []
        while stretches:
            length, is_needed = stretches.pop()
            end = len(self._kept) - settled
            while is_needed and length > 1:
                half = length // 2
                if self._drop(end - half, end):
                    end, length = end - half, length - half
                else:
                    stretches.append((length - half, False))
                    length = half
            if is_needed:
                settled += 1
            elif not self._drop(end - length, end):
                stretches.append((length, True))

    def _drop(self, start: int, end: int) -> bool:
        rest = self._kept[:start] + self._kept[end:]
        if self._has_solution(rest):
            return False
        self._kept = rest
        return True

    def _has_solution(self, suspects: Sequence[_Suspect]) -> bool:
        budget = self._budget
        budget.poll()
        model = self._model_of(suspects)
        if has_reals(model):
            from paretosat.continuous.search import has_solution

            try:
                return has_solution(model, budget)
            except ModelError:  # a condition may have lost the constraint that bounds its reals
                self._undecided = True
                return True
        problem = lower(model, budget.poll).problem
        offer = next(selection.ranked_offers(Request(problem, budget), self._backends))
        solver = Dispatcher(problem, offer.load, 1, budget)
        try:
            with self._run.loading():
                solver.prepare()
            found = solver.ask(lambda own: own.find(problem.highest))
        finally:
            solver.close()
        if found is not None:
            Evaluator(model).objectives(found.values)
        return found is not None

    def _model_of(self, suspects: Sequence[_Suspect]) -> Model:
        model = self._bare.copy()
        if self._opaque is not None:  # even with no parts, as it holds the gaps in domains
            model.add(self._opaque.only({s.part for s in suspects if s.condition is self._opaque}))
        for each in suspects:
            if each.condition is not self._opaque:
                self._budget.poll()
                model.add(each.condition)
        model.minimize(0)
        return model


def _constraints(model: Model) -> list[_Suspect]:
    suspects = []
    for number, constraint in enumerate(model.constraints, 1):
        condition = constraint.condition
        if isinstance(condition, Opaque):
            names = enumerate(condition.parts)
            suspects += [_Suspect(name, condition, part=part) for part, name in names]
        else:
            suspects.append(_Suspect(constraint.name or f"#{number}", condition))
    return suspects


def _bounds(model: Model, bounds: dict[int, Fraction]) -> list[_Suspect]:
    suspects = []
    for index, value in sorted(bounds.items()):
        objective, number = model.objectives[index], as_decimal(value)
        if objective.sense == "min":
            sign, condition = "<=", objective.expression <= number
        else:
            sign, condition = ">=", objective.expression >= number
        suspects.append(_Suspect(f"{objective.name} {sign} {number}", condition, is_bound=True))
    return suspects
