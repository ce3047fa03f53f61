"""Turns an expression's tree into a value, one allowed node at a time."""

import ast
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from paretosat.errors import ModelError
from paretosat.formats.toml import operations
from paretosat.formats.toml.budget import StepCount
from paretosat.formats.toml.functions import OVER_ITEMS, call
from paretosat.formats.toml.syntax import names_in, size
from paretosat.formats.toml.values import (
    LISTS,
    NUMBERS,
    Cases,
    Filtered,
    Value,
    advice,
    condition,
    described,
    keyed,
    label,
    number,
    sequence,
    whole,
)
from paretosat.model.expressions import Sum
from paretosat.model.noise import NoiseFilter

Loop = ast.ListComp | ast.GeneratorExp | ast.DictComp
Pass = tuple[tuple[Value, ...], Value]
"""What each `for` has picked, and the condition that the `if`s leave open, or True."""


class UnknownNameError(ModelError):
    """Keeps the name, as it may be that of an objective which is not read yet."""

    name: str


class Interpreter:
    """`names` is what an expression may mention, and `words` every text that the model holds."""

    def __init__(self) -> None:
        self.names: dict[str, Value] = {"true": True, "false": False}
        self.words: set[str] = set()
        self.budget = StepCount()
        self.noise = NoiseFilter()
        self._sizes: dict[ast.AST, int] = {}
        self._rules: dict[type, Callable[[Any], Value]] = {
            ast.Constant: lambda node: node.value,
            ast.Name: self._name,
            ast.List: self._list,
            ast.Tuple: self._list,
            ast.Attribute: lambda node: self._entry(node.value, self.value(node.value), node.attr),
            ast.Subscript: self._subscript,
            ast.Slice: self._stray_slice,
            ast.BinOp: self._arithmetic,
            ast.UnaryOp: self._unary,
            ast.BoolOp: self._junction,
            ast.Compare: self._comparison,
            ast.IfExp: self._either,
            ast.Call: self._call,
            ast.ListComp: self._comprehension,
            ast.GeneratorExp: self._comprehension,
            ast.DictComp: self._table,
        }

    def value(self, node: ast.expr) -> Value:
        return self._rules[type(node)](node)

    def members(self, node: ast.ListComp | ast.GeneratorExp) -> Iterator[tuple[str, Value]]:
        """Each item of a loop as a Filtered, with a subscript such as "[2027][north]"."""
        for picked, guard in self.passes(node):
            item = Filtered([(guard, self.value(node.elt))])
            self.budget.refund_items(1)
            yield "".join(f"[{label(each)}]" for each in picked), item

    def _name(self, node: ast.Name) -> Value:
        try:
            return self._used(self.names[node.id])
        except KeyError:
            known = [name for name in self.names if name not in ("true", "false")]
            if node.id in self.words:
                hint = f"if it is an option or a key, write '{node.id}' in quotes"
            else:
                hint = advice(node.id, known)
            error = UnknownNameError(f"the name {node.id[:40]!r} is not known: {hint}")
            error.name = node.id
            raise error from None

    def _used(self, value: Value) -> Value:
        """A defined sum or look-up is written out again wherever it is mentioned."""
        if type(value) is Sum:
            self.budget.spend(len(value.children()))
        elif type(value) is Cases:
            self.budget.spend(value.size)
        return value

    def _list(self, node: ast.List | ast.Tuple) -> Value:
        return list(map(self.value, node.elts))

    def _entry(self, node: ast.expr, table: Value, index: Value) -> Value:
        return self._used(operations.entry(table, index, lambda: _title(node), self.budget))

    def _subscript(self, node: ast.Subscript) -> Value:
        table = self.value(node.value)
        if isinstance(node.slice, ast.Slice):
            return self._slice(table, node.slice)
        for index in node.slice.elts if isinstance(node.slice, ast.Tuple) else (node.slice,):
            table = self._entry(node.value, table, self.value(index))
        return table

    def _slice(self, items: Value, node: ast.Slice) -> Value:
        if not isinstance(items, LISTS) or node.step:
            raise ModelError("only a list can be sliced, as in x[1:4]")
        ends = []
        for end in node.lower, node.upper:
            ends.append(place := None if end is None else whole(self.value(end), "a slice's end"))
            # x[:-1] is meant to count from the back; x[i - 1:] is not.
            if place is not None and place < 0 and not isinstance(end, ast.UnaryOp):
                raise ModelError(f"a slice's end comes to {place}: write max(0, ...)")
        self.budget.spend(len(part := items[ends[0] : ends[1]]))
        return part

    def _stray_slice(self, node: ast.Slice) -> Value:
        raise ModelError("a slice stands alone in its brackets: for a column, write a loop")

    def _arithmetic(self, node: ast.BinOp) -> Value:
        chain = [node]
        while isinstance(first := chain[-1].left, ast.BinOp):
            chain.append(first)
        result = self.value(first)
        for link in reversed(chain):
            result = operations.arithmetic(type(link.op), result, self.value(link.right))
        return result

    def _unary(self, node: ast.UnaryOp) -> Value:
        operand = self.value(node.operand)
        if isinstance(node.op, ast.Not):
            return operations.negated(operand)
        return -number(operand) if isinstance(node.op, ast.USub) else +number(operand)

    def _junction(self, node: ast.BoolOp) -> Value:
        return operations.junction(isinstance(node.op, ast.And), map(self.value, node.values))

    def _comparison(self, node: ast.Compare) -> Value:
        sides = [node.left, *node.comparators]
        values = list(map(self.value, sides))
        if len(values) == 2 and type(values[0]) is type(values[1]) is int:  # as in most `if`s
            return operations.compare(type(node.ops[0]), values[0], values[1], self.budget)
        truths = [
            operations.compare(type(relation), left, right, self.budget)
            for relation, left, right in zip(node.ops, values, values[1:], strict=False)
        ]
        for side in sides:
            for word in texts(side):
                # A misspelt text would just never be equal.
                if word not in self.words:
                    hint = advice(word, sorted(self.words))
                    raise ModelError(f"{described(word)} is in no table or choice: {hint}")
        return operations.junction(True, truths)

    def _either(self, node: ast.IfExp) -> Value:
        test = condition(self.value(node.test))
        if isinstance(test, bool):
            return self.value(node.body if test else node.orelse)
        return Cases(test, {0: self.value(node.orelse), 1: self.value(node.body)})

    def _call(self, node: ast.Call) -> Value:
        if isinstance(node.func, ast.Name):
            arguments = list(map(self.value, node.args))
            if node.func.id in OVER_ITEMS:
                for argument, value in zip(node.args, arguments, strict=True):
                    if isinstance(argument, ast.ListComp | ast.GeneratorExp):
                        self.budget.refund_items(len(getattr(value, "pairs", value)))
            return call(node.func.id, arguments, self.budget)
        if isinstance(node.func, ast.Attribute) and not node.args:
            table, method = self.value(node.func.value), node.func.attr
            if isinstance(table, dict) and method in ("keys", "values", "items"):
                self.budget.spend(len(table))
                if method == "items":
                    return list(map(list, table.items()))
                return list(table if method == "keys" else table.values())
        raise ModelError(
            f"{_title(node.func)} cannot be called: write * to multiply, "
            "or a function, or a table's .keys(), .values() or .items()"
        )

    def _comprehension(self, node: ast.ListComp | ast.GeneratorExp) -> Value:
        pairs = [(guard, self.value(node.elt)) for _, guard in self.passes(node)]
        if all(guard is True for guard, _ in pairs):
            return [item for _, item in pairs]
        return Filtered(pairs)

    def _table(self, node: ast.DictComp) -> Value:
        pairs = []
        for _, guard in self.passes(node):
            if guard is not True:
                raise ModelError("a table's keys cannot depend on variables")
            pairs.append((self.value(node.key), self.value(node.value)))
        return keyed(pairs)

    def passes(
        self, node: Loop, level: int = 0, picked: tuple[Value, ...] = (), guard: Value = True
    ) -> Iterator[Pass]:
        """Binds the loop's names for each pass that its `if`s do not rule out."""
        clause, innermost = node.generators[level], level + 1 == len(node.generators)
        items = sequence(self.value(clause.iter))
        self.words.update(texts(clause.iter))
        if node not in self._sizes:
            self._sizes[node] = size(node)
        self.budget.spend(len(items) * self._sizes[node])
        for place, keys in enumerate(self.bindings(clause.target, items)):
            rest = guard
            if clause.ifs:
                rest = self.guard(clause)
                if guard is not True:
                    rest = operations.junction(True, [guard, rest])
            if rest is False:
                continue
            here = picked + (keys or (place,))
            if innermost:
                yield here, rest
            else:
                yield from self.passes(node, level + 1, here, rest)

    def guard(self, clause: ast.comprehension) -> Value:
        return operations.junction(True, map(self.value, clause.ifs))

    def bindings(self, target: ast.expr, items: Iterable[Value]) -> Iterator[tuple[Value, ...]]:
        """Binds the target to each item, and restores the names that it shadowed at the end."""
        own = {target.id} if isinstance(target, ast.Name) else names_in(target)
        hidden = {name: self.names[name] for name in own if name in self.names}
        for item in items:
            yield self._bind(target, item)
        for name in own:
            self.names.pop(name, None)
        self.names.update(hidden)

    def _bind(self, target: ast.expr, item: Value) -> tuple[Value, ...]:
        """Returns the numbers and texts bound, which tell this pass from the others."""
        if isinstance(target, ast.Name):
            self.names[target.id] = item
            return (item,) if type(item) in NUMBERS or isinstance(item, str) else ()
        if not isinstance(target, ast.Tuple | ast.List):
            raise ModelError('write a name after "for"')
        if not isinstance(item, LISTS) or len(item) != len(target.elts):
            raise ModelError(f"the loop needs lists of {len(target.elts)}, not {described(item)}")
        pairs = zip(target.elts, item, strict=True)
        return tuple(each for name, part in pairs for each in self._bind(name, part))


def texts(node: ast.AST) -> list[str]:
    """The texts that are written out here, alone or in lists."""
    if isinstance(node, ast.List | ast.Tuple):
        return [text for item in node.elts for text in texts(item)]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def _title(node: ast.expr) -> str:
    if isinstance(node, ast.Subscript):
        return f"{_title(node.value)}[...]"
    if isinstance(node, ast.Attribute):
        return f"{_title(node.value)}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else "this value"
