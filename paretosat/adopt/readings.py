"""A Pyomo or PuLP model has two readings: restored, and plain as in release 0.1.0.

Saved results hold the hash of the plain one. So that one is used wherever the front is sure to be
the same, and elsewhere its hash is kept, for `model/earlier.py`.
"""

from collections.abc import Callable
from dataclasses import replace
from math import isclose

from paretosat.adopt.algebraic import AlgebraicModel
from paretosat.adopt.doubts import over_integers, rows_and_bounds
from paretosat.errors import ParetosatError, UnsupportedError
from paretosat.formats.linear.program import InputRow
from paretosat.lowering.discretise import discretised
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import Model, origin, set_origin
from paretosat.model.numbers import Number, common_unit
from paretosat.model.reals import has_reals

# Relative, and far below any tolerance to which a model with reals is solved.
_UNFELT = 1e-10

_Pair = tuple[Number | None, Number | None]


def adopt(title: str, read: Callable[[AlgebraicModel], None]) -> Model:
    """`read` puts the user's model into the parts that it is given."""
    parts = AlgebraicModel(title, restores=True)
    read(parts)
    if not parts.has_restored:
        return parts.warned(parts.model())
    plain = AlgebraicModel(title, restores=False)
    try:
        read(plain)
        parts.drop_chance_restorations(plain)
        changes = _changes(plain, parts)
        earlier = plain.model()
    except ParetosatError:
        return parts.warned(parts.model())
    was_exact = not _has_tolerance(earlier)
    if changes == [] or (changes and not was_exact and all(map(_is_close, changes))):
        return plain.warned(earlier)
    try:
        model = parts.model(exactly=was_exact)
    except UnsupportedError:
        if not changes:
            raise
        model = None
    if model is None or (changes and was_exact and _has_tolerance(model)):
        plain.program.warn(
            "quotients beside continuous variables are read as the floats that they print, to "
            "keep the model discrete; this can break ties, so multiply through to whole numbers"
        )
        return plain.warned(earlier)
    set_origin(model, replace(origin(model), earlier_hash=fingerprint(earlier)))
    return parts.warned(model)


def _changes(plain: AlgebraicModel, parts: AlgebraicModel) -> list[_Pair] | None:
    """The numbers that differ where a tolerance could cover it. None if anything else does."""
    old, new = plain.program, parts.program
    if plain.fixed != parts.fixed or plain.nonlinear_rows != parts.nonlinear_rows:
        return None
    if old.sets != new.sets:
        return None
    if parts.has_long_limit and not all(column.integer for column in new.columns.values()):
        return None
    pairs: list[_Pair] = []
    for before, after in zip(rows_and_bounds(old), rows_and_bounds(new), strict=True):
        if before == after:
            continue
        if over_integers(new, before.terms | after.terms):
            if before.terms != after.terms or _steps(before) != _steps(after):
                return None
        else:
            pairs += [(before.low, after.low), (before.high, after.high)]
            names = before.terms | after.terms
            pairs += [(before.terms.get(name), after.terms.get(name)) for name in names]
    for first, second in zip(plain.goals, parts.goals, strict=True):
        pairs += [(first.get(names), second.get(names)) for names in first | second]
    return [pair for pair in pairs if pair[0] != pair[1]]


def _steps(row: InputRow) -> list[Number]:
    """All that its limits mean for integers: the most whole steps that each side allows."""
    step = common_unit(row.terms.values())
    return [limit // step if step else limit >= 0 for _, limit in row.inequalities()]


def _is_close(pair: _Pair) -> bool:
    before, after = pair
    return before is not None and after is not None and isclose(before, after, rel_tol=_UNFELT)


def _has_tolerance(model: Model) -> bool:
    return has_reals(model) and discretised(model, all_solutions=False) is None
