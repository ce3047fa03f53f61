"""An entry of [variables], declared in the model."""

import ast
import re
from collections.abc import Callable
from decimal import Decimal
from math import prod
from typing import Any

from paretosat.errors import ModelError
from paretosat.formats.toml.interpreter import Interpreter
from paretosat.formats.toml.loop_sizes import DryRun
from paretosat.formats.toml.syntax import LOOP, parse
from paretosat.formats.toml.values import (
    NUMBERS,
    Value,
    advice,
    described,
    from_toml,
    keyed,
    label,
    sequence,
    whole,
)
from paretosat.model.model import Model, check_capacity
from paretosat.model.numbers import as_decimal, exact

_KEYS = ("min", "max", "step", "options", "type", "size", "over", "for")
_FORMS = 'write "bool", a list of options, or { min = ..., max = ... }'


def declare(model: Model, name: str, entry: Any, interpreter: Interpreter) -> Value:
    """The variable, or a list of them for a `size`, or a table of them for `over` or `for`."""
    if not isinstance(entry, dict):
        entry = {"options" if isinstance(entry, list) else "type": entry}
    for key in entry:
        if key not in _KEYS:
            raise ModelError(f"the key {described(key)} is not known: {advice(key, _KEYS)}")
    if "for" in entry:
        return _family(model, name, entry, interpreter)

    def read(written: Any) -> Value:
        if isinstance(written, str):
            tree = parse(written, interpreter.noise)
            if LOOP.search(written):
                DryRun(interpreter).count(tree)
            return interpreter.value(tree)
        return from_toml(written, interpreter.words, interpreter.noise)

    def each(key: str) -> list[Value]:
        return list(map(read, entry[key] if isinstance(entry[key], list) else [entry[key]]))

    one, many, domain = _kind(model, entry, read)
    if "size" in entry and "over" in entry:
        raise ModelError("write size or over, not both")
    if "size" in entry:
        return many(name, tuple(whole(size, "a size") for size in each("size")), **domain)
    axes = list(map(sequence, each("over"))) if "over" in entry else []
    check_capacity(model, name, tuple(map(len, axes)))
    interpreter.budget.spend(prod(map(len, axes)) * len(domain.get("options", ())))

    def table(title: str, depth: int) -> Value:
        if depth == len(axes):
            return one(title, **domain)
        keys = keyed((key, key) for key in axes[depth])
        return {key: table(f"{title}[{label(shown)}]", depth + 1) for key, shown in keys.items()}

    return table(name, 0)


def _family(model: Model, name: str, entry: dict[str, Any], interpreter: Interpreter) -> Value:
    """One declaration for each pass of a loop, whose names the other keys may use."""
    rest = dict(entry)
    clauses = rest.pop("for")
    loop = (
        parse(f"0 for {clauses}", interpreter.noise) if re.search(r"\bin\b", str(clauses)) else None
    )
    if not isinstance(loop, ast.ListComp):
        raise ModelError('write a loop, such as for = "s in satellites"')
    check_capacity(model, name, (DryRun(interpreter).passes(loop),))
    family: dict[Any, Value] = {}
    depths = set()
    for picked, guard in interpreter.passes(loop):
        if guard is not True:
            raise ModelError("which variables there are cannot depend on variables")
        depths.add(len(picked))
        if len(depths) > 1:
            raise ModelError("the loop's items must be alike: all keys, or all lists of keys")
        title = name + "".join(f"[{label(each)}]" for each in picked)
        *path, last = (key for each in picked for key in keyed([(each, each)]))
        table = family
        for key in path:
            table = table.setdefault(key, {})
        if last in table:
            raise ModelError(f"the loop gives {title} twice")
        try:
            table[last] = declare(model, title, rest, interpreter)
        except ModelError as error:
            raise ModelError(f"{title}: {str(error).removeprefix(f'{title}: ')}") from None
    return family


def _kind(
    model: Model, entry: dict[str, Any], read: Callable[[Any], Value]
) -> tuple[Callable[..., Value], Callable[..., Value], dict[str, Any]]:
    """The model's calls for one variable and for an array, and the arguments of both."""
    given = entry.keys() - {"size", "over"}
    if given == {"type"} and str(entry["type"]).strip().lower() == "bool":
        return model.bool, model.bools, {}
    if str(entry.get("type")).strip().lower() == "real":
        if extra := sorted(given - {"type", "min", "max"}):
            raise ModelError(f"a real takes min and max, and no {extra[0]}: leave one of them out")
        ends = {
            end: _fixed(read(entry[key]), key)
            for key, end, infinite in (("min", "low", "-inf"), ("max", "high", "inf"))
            if key in entry and not _is_infinite(entry[key], infinite)
        }
        return model.real, model.reals, ends
    if given == {"options"}:
        options = sequence(read(entry["options"]))
        check_capacity(model, "its options", (len(options),))
        shown = [each if isinstance(each, str) else _fixed(each, "an option") for each in options]
        return model.choice, model.choices, {"options": shown}
    if given - {"step"} == {"min", "max"}:
        low, high, step = (_fixed(read(entry.get(key, 1)), key) for key in ("min", "max", "step"))
        return model.integer, model.integers, {"low": low, "high": high, "step": step}
    if given and given <= {"min", "max", "step"}:
        raise ModelError(
            'write both min and max, as every variable must be bounded unless it has type = "real"'
        )
    raise ModelError(
        _FORMS + '; for an array of bools, write { type = "bool", size = ... }'
        '; for a continuous variable, { type = "real", min = 0 }'
    )


def _is_infinite(written: Any, infinite: str) -> bool:
    return isinstance(written, float | Decimal) and written == float(infinite)


def _fixed(value: Value, role: str) -> Value:
    if type(value) not in NUMBERS:
        raise ModelError(f"{role} must be a fixed number, not {described(value)}")
    return value if isinstance(value, bool) else as_decimal(exact(value))
