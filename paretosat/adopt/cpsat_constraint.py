"""A whole CP-SAT model as one constraint. It holds only plain data, so it can be pickled."""

import json
from collections.abc import Collection, Sequence
from copy import copy
from typing import Any

from paretosat.adopt.cpsat_check import Check, within
from paretosat.adopt.cpsat_repairs import clear_constraint, repair
from paretosat.adopt.cpsat_rows import written_out
from paretosat.adopt.cpsat_rules import Rule
from paretosat.adopt.cpsat_sums import PlainSums
from paretosat.errors import SolverError
from paretosat.lazy import lazy
from paretosat.lowering.problem import Problem
from paretosat.model.opaque import Opaque

# How many of a rule's first arguments are lists of intervals.
_LISTS_OF_INTERVALS = {"no_overlap": 1, "no_overlap_2d": 2, "cumulative": 1}


class CpSatConstraint(Opaque):
    """CP-SAT solves `text`, its own form of the model. The check reads `rules`."""

    def __init__(
        self, text: str, gapped: dict[int, tuple[int, ...]], rules: list[Rule], names: list[str]
    ) -> None:
        """`gapped` has the domain of each variable that is more than one range."""
        self._text, self._gapped, self._rules, self._names = text, gapped, rules, names
        self._dropped: set[int] = set()

    @property
    def parts(self) -> Sequence[str]:
        return self._names

    def only(self, parts: Collection[int]) -> Opaque:
        relaxed = copy(self)
        relaxed._dropped = set(range(len(self._rules))).difference(parts)
        return relaxed

    def broken_part(self, values: Sequence[int]) -> str | None:
        for variable, domain in self._gapped.items():
            if not within(values[variable], domain):
                return f"the domain of variable #{variable}"
        check = Check(self._rules, self._dropped, values)
        places = self._sums.others if self._sums.hold(values) else range(len(self._names))
        return next((self._names[at] for at in places if not check.holds(at)), None)

    def canonical(self) -> str:
        rules = {json.dumps(self._with_intervals(rule)) for rule in self._rules}
        return "\n".join(["cpsat", json.dumps(sorted(self._gapped.items())), *sorted(rules)])

    def write(self, proto: Any, variables: Sequence[tuple[int, int]]) -> None:
        if not proto.parse_text_format(self._text):
            raise SolverError("this version of OR-Tools cannot read the adopted model")
        for bounds in variables[len(proto.variables) :]:
            proto.variables.add().domain.extend(bounds)
        if self._dropped:
            self._drop(proto)
        repair(proto, self._rules, self._dropped)

    def written_out(self, problem: Problem) -> Problem | None:
        return None if self._gapped or self._dropped else written_out(problem, self._rules)

    @lazy
    def _sums(self) -> PlainSums:
        return PlainSums(self._rules)

    def _drop(self, proto: Any) -> None:
        never = len(proto.variables)
        proto.variables.add().domain.extend([0, 0])
        for place in self._dropped:
            clear_constraint(proto, place)
            if self._rules[place].kind == "interval":  # Others refer to it, so keep it as absent.
                constraint = proto.constraints[place]
                constraint.enforcement_literal.append(never)
                for part in "start", "size", "end":
                    getattr(constraint.interval, part).offset = 0

    def _with_intervals(self, rule: Rule) -> Rule:
        """Replace interval indices, which depend on the order of constraints, by the intervals."""
        count = _LISTS_OF_INTERVALS.get(rule.kind, 0)
        lists = [[self._rules[place] for place in places] for places in rule.arguments[:count]]
        return Rule(rule.kind, rule.enforcement, (*lists, *rule.arguments[count:]))
