"""Reads a decimal such as 0.3333333333333333 as a fraction, but only inside constraints."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from typing import Any

from paretosat.formats.toml.interpreter import Interpreter
from paretosat.formats.toml.values import Value
from paretosat.lazy import lazy
from paretosat.model.model import Model
from paretosat.model.noise import without_noise
from paretosat.model.numbers import any_fractions, exact


class ConstraintNumbers:
    """Changes the interpreter's tables and definitions as constraints mention them.

    It changes the trees too, so a definition's tree must have been evaluated before.
    """

    def __init__(
        self, model: Model, interpreter: Interpreter, definitions: Mapping[str, ast.expr]
    ) -> None:
        self._model, self._interpreter, self._definitions = model, interpreter, definitions
        self._plain = dict(interpreter.names)
        self._is_changed: dict[str, bool] = {}
        self._changed_trees: set[ast.expr] = set()

    @contextmanager
    def applied_to(self, tree: ast.expr) -> Iterator[None]:
        """Apply the fractions to this constraint while it is counted or evaluated."""
        if self._change(tree):
            self._changed_trees.add(tree)
        with any_fractions() if tree in self._changed_trees else nullcontext():
            yield

    def _change(self, tree: ast.expr) -> bool:
        changed = False
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant):
                written, node.value = node.value, self._denoised(node.value)
                changed |= node.value != written
            elif isinstance(node, ast.Name) and node.id in self._plain:
                changed |= self._change_name(node.id)
        return changed

    def _change_name(self, name: str) -> bool:
        if name not in self._is_changed:
            self._is_changed[name] = False
            names, noise = self._interpreter.names, self._interpreter.noise
            if name not in self._definitions:
                before = noise.count
                names[name] = self._denoised(names[name])
                self._is_changed[name] = noise.count > before
            elif self._change(self._definitions[name]):
                with any_fractions():
                    names[name] = self._interpreter.value(self._definitions[name])
                self._is_changed[name] = True
        return self._is_changed[name]

    def _denoised(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self._denoised, value))
        if isinstance(value, dict):
            return {key: self._denoised(entry) for key, entry in value.items()}
        if type(value) is not Fraction or without_noise(value, in_constraint=True) == value:
            return value
        if abs(value) in self._fixed:
            return value
        return self._interpreter.noise(value, in_constraint=True)

    @lazy
    def _fixed(self) -> set[Value]:
        """Keys and the values of variables are decimals, and must still equal their mentions."""
        fixed = list(_keys(list(self._plain.values())))
        for each in self._model.variables:
            if each.kind != "real":
                fixed += each.low, each.high, each.step, *each.options
        return {abs(exact(value)) for value in fixed if not isinstance(value, str)}


def _keys(value: Value) -> Iterator[Value]:
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _keys(item)
