"""CP-SAT's parameters: ours for many small calls, and its stock ones for a few hard calls."""

from collections.abc import Iterator
from typing import Any

from ortools.sat.python import cp_model_helper

from paretosat.backends.cpsat.limits import SMALL
from paretosat.lowering.builder import Poll

Settings = dict[str, float]

# Exact, repeatable, and no signal handler. A gap is measured in floats, so none is allowed.
ALWAYS: Settings = {"absolute_gap_limit": 0, "catch_sigint_signal": False, "num_workers": 1}
FOR_LARGE_NUMBERS: Settings = {
    # Presolve can report a wrong optimum with large coefficients (OR-Tools issue 5293).
    "cp_model_presolve": False,
    # This can call a model infeasible, given conditional rows of two terms with numbers near 1e9.
    "auto_detect_greater_than_at_least_one_of": False,
}
# Presolve loses solutions of small models too, in several of its steps, and not all have a switch.
STOCK: Settings = {"cp_model_presolve": False}
# Where calls are many and small, set-up does not pay, but the whole linear relaxation does.
LIGHT: Settings = FOR_LARGE_NUMBERS | {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "cut_level": 0,
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
}
# A hard call repays cuts. Those for routes and circuits need the whole relaxation too.
CUTTING: Settings = LIGHT | {"cut_level": 1}
# Checking a front takes a few hard calls, with no turns, so this has the strengths of both.
CHECKING: Settings = CUTTING | {
    "auto_detect_greater_than_at_least_one_of": True,
    "cp_model_probing_level": 2,
}
# Some formulas take many times longer to check without presolve. Its known faults on linear rows
# are in the search for inclusions, and in the steps that drop a solution for one that is as good.
CHECKING_A_FORMULA: Settings = CHECKING | {
    "cp_model_presolve": True,
    "presolve_inclusion_work_limit": 0,
    "keep_all_feasible_solutions_in_presolve": True,
}
# The disjunctions that exclude points slow the relaxation more than they tighten it.
EXCLUDING: Settings = {"linearization_level": 1}
LISTING: Settings = LIGHT | {"enumerate_all_solutions": True, "linearization_level": 0}
# A finder proves nothing, so it may presolve. One round of that removes what is fixed.
FINDING: Settings = {
    "max_presolve_iterations": 1,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "find_big_linear_overlap": False,
    "merge_at_most_one_work_limit": 1e5,
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
    "root_lp_iterations": 100_000,
    "cut_level": 0,
}
# On the whole model, its own local searches and neighbourhoods take turns on the one thread.
FINDING_LOCALLY: Settings = FINDING | {
    "linearization_level": 1,
    "interleave_search": True,
    "use_lns_only": True,
    "interleave_batch_size": 1,
}

# For each kind of constraint, the fields that hold one sum, and those that hold a list of sums.
_SUMS = {
    "interval": (("start", "size", "end"), ()),
    **dict.fromkeys(("lin_max", "int_prod", "int_div", "int_mod"), (("target",), ("exprs",))),
    **dict.fromkeys(("all_diff", "table", "automaton"), ((), ("exprs",))),
    "element": (("linear_index", "linear_target"), ("exprs",)),
    "cumulative": (("capacity",), ("demands",)),
}


def parameters(settings: Settings) -> Any:
    message = cp_model_helper.SatParameters()
    for name, value in (ALWAYS | settings).items():
        setattr(message, name, value)
    return message


def has_small_numbers(proto: Any, poll: Poll) -> bool:
    """Whether no variable, and no partial sum in a constraint, can pass `SMALL`."""
    reach = [max(1, *map(abs, variable.domain)) for variable in proto.variables]
    if max(reach, default=0) > SMALL:
        return False
    for constraint in proto.constraints:
        poll()
        for linear, constant in _sums(constraint):
            terms = zip(linear.vars, linear.coeffs, strict=True)
            if sum([abs(weight) * reach[max(v, ~v)] for v, weight in terms], abs(constant)) > SMALL:
                return False
    return True


def _sums(constraint: Any) -> Iterator[tuple[Any, int]]:
    # Merely reading a field of another kind would turn the constraint into that kind.
    if constraint.has_linear():
        yield constraint.linear, 0
    elif not constraint.has_bool_or():
        for kind, (singles, lists) in _SUMS.items():
            if getattr(constraint, f"has_{kind}")():
                # A copy, since reading a field that is absent would add it.
                body = type(original := getattr(constraint, kind))()
                body.copy_from(original)
                sums = [getattr(body, field) for field in singles]
                sums += [each for field in lists for each in getattr(body, field)]
                yield from ((each, each.offset) for each in sums)
