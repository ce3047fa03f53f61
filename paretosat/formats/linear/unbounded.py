"""Integers that no row bounds: a bound that keeps the front, or else the refusal."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from paretosat.formats.linear.program import InputObjective, InputProgram, Terms
from paretosat.formats.text import counted, quoted
from paretosat.model.ceilings import Push, ceilings
from paretosat.model.numbers import Number

Bounds = dict[tuple[str, bool], int]
"""By a variable's name, and whether this is its upper bound."""


def bound_by_dominance(program: InputProgram, bounds: Bounds) -> set[str]:
    """Bound each variable that no objective wants further out, and return the integers among them.

    Any solution past such a bound is matched, in every objective, by one within it.
    """
    signs = _open_sides(program, bounds)
    pushes: list[Push[str]] = []
    for terms, limit in _inequalities(program, signs):
        targets = [name for name in terms if signs.get(name, 0) * terms[name] < 0]
        sources = [name for name in terms if signs.get(name, 0) * terms[name] > 0]
        ends = {name: bounds.get((name, terms[name] > 0)) for name in terms.keys() - sources}
        most = sum(terms[name] * (end or 0) for name, end in ends.items()) - limit
        for name in targets:
            size = -signs[name] * terms[name]
            need = Fraction(most - terms[name] * (ends[name] or 0), size)
            ratios = {source: Fraction(signs[source] * terms[source], size) for source in sources}
            known = None not in ends.values()
            alone = len(targets) == 1 and program.columns[name].integer
            pushes.append(Push(name, ratios, need if known else None, alone))
    lows = {
        # A real's bound was rounded outwards, by less than 1.
        name: sign * bounds[name, sign < 0] + (not program.columns[name].integer)
        for name, sign in signs.items()
    }
    found = ceilings(lows, pushes, 1)
    for name, ceiling in found.items():
        bounds[name, signs[name] > 0] = signs[name] * ceil(ceiling)
    names = [name for name in signs if name in found and program.columns[name].integer]
    if names:
        program.warn(
            f"bounds that keep the whole front are given to {counted(len(names), 'variable')}, "
            f"starting with {quoted(names[0])} "
            f"({bounds[names[0], False]} to {bounds[names[0], True]})"
        )
    return set(names)


def _open_sides(program: InputProgram, bounds: Bounds) -> dict[str, int]:
    """1 or -1 for each variable that lacks just its upper or lower bound, and may be held back."""
    barred = program.nonlinear_names()
    barred.update(*(row.terms for row in program.rows if row.products or row.link != "->"))
    return {
        name: 1 if upper else -1
        for name in program.columns
        for upper in (False, True)
        if (name, upper) not in bounds and (name, not upper) in bounds and name not in barred
        if not any(_gains(objective, name, upper) for objective in program.objectives)
    }


def _inequalities(program: InputProgram, signs: dict[str, int]) -> Iterator[tuple[Terms, Number]]:
    """Each side of each row that has one of these variables, as `terms <= limit`."""
    for row in program.rows:
        if not signs.keys().isdisjoint(row.terms):
            for sign, limit in row.inequalities():
                yield {name: sign * weight for name, weight in row.terms.items()}, limit


def _gains(objective: InputObjective, name: str, upper: bool) -> bool:
    """Whether the objective improves as the variable goes up, or else down."""
    weight = objective.terms.get(name, 0)
    return weight != 0 and ((weight > 0) == upper) == (objective.maximize != (objective.weight < 0))


def refuse_unbounded(program: InputProgram, bounds: Bounds) -> None:
    """Raise if an integer still lacks a bound."""
    sides = [(name, upper) for name in program.columns for upper in (False, True)]
    missing = [side for side in sides if side not in bounds]
    integers = [side for side in missing if program.columns[side[0]].integer]
    if not integers:
        return
    (name, upper), effect = integers[0], ""
    for count, objective in enumerate(program.objectives, 1):
        if gaining := [side for side in (*integers, *missing) if _gains(objective, *side)]:
            name, upper = gaining[0] if gaining[0] in integers else integers[0]
            effect = f", so the objective {quoted(objective.name or f'f{count}')} may be unbounded"
            break
    raise program.error(
        program.columns[name].place,
        f"the integer {quoted(name)} has no {'upper' if upper else 'lower'} bound, "
        f"and no row implies one{effect}; give it a bound",
    )
