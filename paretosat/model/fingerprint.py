"""The hash that ties a result to its model. Saved results hold it, so it must never change.

The canonical form is lines of text: the declarations in order, the constraints as a sorted set,
and the objectives in order. A variable is written by its index, a number in hexadecimal, and
any other node as the hash of its own text. Constraints' names, and the order of operands (but for
a division's and a piecewise function's), play no part.
"""

import json
from collections.abc import Iterable
from functools import lru_cache
from hashlib import sha256
from math import gcd
from operator import neg

from paretosat.model.choice import option_key
from paretosat.model.collector import collector_paused
from paretosat.model.expressions import (
    Absolute,
    Comparison,
    Distinct,
    Division,
    Expression,
    Greatest,
    Junction,
    Not,
    PiecewiseFunction,
    Sum,
    Table,
    Times,
    linear_rows,
)
from paretosat.model.model import Declaration, Model, piecewise_functions, scalars
from paretosat.model.numbers import Number, quotient
from paretosat.model.opaque import Opaque
from paretosat.model.walk import post_order

Tokens = dict[int, str]

# Past either, weights seldom repeat, so their texts are not kept. No hash depends on them.
_MOST_FACTORS, _LONG_DENOMINATOR = 2**15, 10**12


@collector_paused()
def fingerprint(model: Model) -> str:
    conditions = [constraint.condition for constraint in model.constraints]
    goals = [objective.expression for objective in model.objectives]
    variables = scalars(model)
    names = [f"v{variable.index}" for variable in variables]
    tokens: Tokens = dict(zip(map(id, variables), names, strict=True))
    factors: dict[int, _Factors] = {}
    roots = [*goals, *piecewise_functions(model)]
    for condition in conditions:
        for row in linear_rows(condition):
            tokens[id(row)] = _row_token(row, names, factors)
        if id(condition) not in tokens:
            roots.append(condition)
    for node in post_order(roots, _operands, set(tokens)):
        tokens[id(node)] = _token(node, tokens)
    lines = ["paretosat model 1", *map(_declaration, model.variables)]
    lines += map("require ".__add__, sorted({tokens[id(each)] for each in conditions}))
    lines += sorted({f"cover {tokens[id(function)]}" for function in piecewise_functions(model)})
    lines += [
        f"{o.sense} {json.dumps(o.name)} {tokens[id(o.expression)]}" for o in model.objectives
    ]
    return "sha256:" + _digest("\n".join(lines))


def _operands(node: Expression) -> Iterable[Expression]:
    return node.difference.children() if isinstance(node, Comparison) else node.children()


class _Factors(dict[int, str]):
    """By the numerator of a weight over one denominator, the text that stands before a variable."""

    def __init__(self, below: int) -> None:
        self._below = below

    def __missing__(self, above: int) -> str:
        self[above] = f" {_number(quotient(above, self._below))}*"
        return self[above]


@lru_cache(maxsize=1024)
def _over(below: int) -> str:
    return "*" if below == 1 else f"/{below:x}*"


def _row_token(row: Comparison, names: list[str], known: dict[int, _Factors]) -> str:
    """What `_token` gives for a linear row, in far less time."""
    weights, constant, below = row.difference.scaled()
    own = [names[at] for at in row.difference.indices() or ()]
    order = sorted(range(len(own)), key=own.__getitem__)
    if row.relation in ("==", "!=") and (weights[order[0]] if order else constant) < 0:
        weights, constant = tuple(map(neg, weights)), -constant
    if below not in known:
        known[below] = _Factors(below)
    factors = known[below]
    if below < _LONG_DENOMINATOR and len(factors) < _MOST_FACTORS:
        written = "".join([factors[weights[at]] + own[at] for at in order])
    else:  # Such weights are unlikely to come again. `hex` is far quicker than a format.
        terms = [
            f" {hex(weights[at] // by)}{_over(below // by)}{own[at]}"
            for at in order
            for by in [gcd(weights[at], below)]
        ]
        written = "".join(terms).replace("0x", "")
    side = f"{constant:x}" if below == 1 else _number(quotient(constant, below))
    return "#" + _digest(f"{row.relation} {side}{written}")


@lru_cache(maxsize=256)
def _domain(shape: tuple[int, ...], *numbers: Number | float) -> str:
    words = ["none" if isinstance(value, float) else _number(value) for value in numbers]
    return " ".join([json.dumps(shape), *words])


def _declaration(declared: Declaration) -> str:
    domain = _domain(declared.shape, declared.low, declared.high, declared.step)
    words = [declared.kind, json.dumps(declared.name), domain]
    for key in map(option_key, declared.options):
        words.append(json.dumps(key) if isinstance(key, str) else _number(key))
    return " ".join(words)


def _token(node: Expression, tokens: Tokens) -> str:
    match node:
        case Sum():
            terms, constant = _terms(node, tokens)
            if not terms:
                return _number(constant)
            if len(terms) == 1 and terms[0][1] == 1 and not constant:
                return terms[0][0]
            return _linear("sum", terms, constant)
        case Comparison():
            terms, constant = _terms(node.difference, tokens)
            if node.relation in ("==", "!=") and (terms[0][1] if terms else constant) < 0:
                terms, constant = [(token, -weight) for token, weight in terms], -constant
            return _linear(node.relation, terms, constant)
        case Division():
            return _hashed(node.kind, [tokens[id(operand)] for operand in node.children()])
        case Opaque():
            return _hashed("opaque", [node.canonical()])
        case PiecewiseFunction():
            return _hashed("piecewise", [node.digest, *[tokens[id(o)] for o in node.operands]])
        case Table():
            entries = [
                f"{_number(key)}:{tokens[id(e)] if isinstance(e, Expression) else _number(e)}"
                for key, e in node.entries.items()
            ]
            return _hashed("lookup", [tokens[id(node.index)], *entries])
    operands = sorted(tokens[id(operand)] for operand in node.children())
    if isinstance(node, Junction):
        return _hashed("all" if node.every else "any", dict.fromkeys(operands))
    words = {Times: "times", Absolute: "abs", Greatest: "max", Not: "not", Distinct: "distinct"}
    return _hashed(words[type(node)], operands)


def _terms(node: Sum, tokens: Tokens) -> tuple[list[tuple[str, Number]], Number]:
    """Merged by token, so that it does not matter whether equal operands are one object."""
    operands, weights, constant = node.flattened()
    merged: dict[str, Number] = {}
    for operand, weight in zip(operands, weights, strict=True):
        token = tokens[id(operand)]
        merged[token] = merged[token] + weight if token in merged else weight
    return sorted(term for term in merged.items() if term[1]), constant


def _linear(word: str, terms: list[tuple[str, Number]], constant: Number) -> str:
    return _hashed(word, [_number(constant), *[f"{_number(w)}*{token}" for token, w in terms]])


def _number(value: Number) -> str:
    if value.denominator == 1:
        return f"{value.numerator:x}"
    return f"{value.numerator:x}/{value.denominator:x}"


def _hashed(word: str, operands: Iterable[str]) -> str:
    return "#" + _digest(" ".join([word, *operands]))


def _digest(text: str) -> str:
    return sha256(text.encode("ascii")).hexdigest()
