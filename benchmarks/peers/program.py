"""The benchmark's files as 0-1 programs. A literal is a variable from 1, or its negative."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

Terms = list[tuple[int, int]]
"""Pairs of a coefficient and a literal."""
Point = tuple[int, ...]


@dataclass
class Program:
    """Every objective is minimised; times `sign`, its value is the file's."""

    size: int = 0
    sign: int = 1
    objectives: list[Terms] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)
    at_most: list[tuple[Terms, int]] = field(default_factory=list)
    at_most_one: list[list[int]] = field(default_factory=list)
    exactly_one: list[list[int]] = field(default_factory=list)

    @property
    def only_clauses(self) -> bool:
        return self.sign == 1 and not (self.at_most or self.at_most_one or self.exactly_one)


def span(terms: Terms) -> tuple[int, int]:
    return sum(min(weight, 0) for weight, _ in terms), sum(max(weight, 0) for weight, _ in terms)


def read(path: Path) -> Program:
    text = path.read_text()
    if path.suffix == ".json":
        instance = json.loads(text)
        if "sense" in instance:
            raise ValueError(f"{path}: the peers read only instances that maximise")
        return {"knapsack": _knapsack, "queens": _board, "rooks": _board}[instance["problem"]](
            instance
        )
    return {".mcnf": _mcnf, ".opb": _opb}[path.suffix](text)


def _numbered(row: list[int], sign: int = 1) -> Terms:
    return [(sign * value, variable) for variable, value in enumerate(row, 1)]


def _knapsack(instance: dict[str, Any]) -> Program:
    rows = zip(instance["weights"], instance["capacities"], strict=True)
    return Program(
        size=len(instance["profits"][0]),
        sign=-1,
        objectives=[_numbered(row, -1) for row in instance["profits"]],
        at_most=[(_numbered(row), capacity) for row, capacity in rows],
    )


def _board(instance: dict[str, Any]) -> Program:
    side = len(instance["scores"][0])
    lines, diagonals = defaultdict(list), defaultdict(list)
    for square, (row, column) in enumerate(product(range(side), repeat=2), 1):
        lines["row", row].append(square)
        lines["column", column].append(square)
        if instance["problem"] == "queens":
            diagonals["rising", row + column].append(square)
            diagonals["falling", row - column].append(square)
    return Program(
        size=side * side,
        sign=-1,
        objectives=[
            _numbered([score for row in board for score in row], -1) for board in instance["scores"]
        ],
        exactly_one=list(lines.values()),
        at_most_one=[squares for squares in diagonals.values() if len(squares) > 1],
    )


def _mcnf(text: str) -> Program:
    program, soft = Program(), []
    for kind, *words in filter(None, map(str.split, text.splitlines())):
        if kind == "h":
            program.clauses.append([int(word) for word in words[:-1]])
        elif kind.startswith("o"):
            soft.append((int(kind[1:]), int(words[0]), [int(word) for word in words[1:-1]]))
    clauses = program.clauses + [clause for _, _, clause in soft]
    program.size = max(abs(literal) for clause in clauses for literal in clause)
    program.objectives = [[] for _ in range(max(objective for objective, _, _ in soft))]
    for objective, weight, clause in soft:
        if len(clause) == 1:
            broken = -clause[0]
        else:
            broken = program.size = program.size + 1
            program.clauses.append([*clause, broken])
        program.objectives[objective - 1].append((weight, broken))
    return program


def _opb(text: str) -> Program:
    program = Program()

    def terms(words: list[str]) -> Terms:
        literals = [int(word.replace("~", "-").replace("x", "")) for word in words[1::2]]
        program.size = max([program.size, *map(abs, literals)])
        return list(zip(map(int, words[::2]), literals, strict=True))

    body = " ".join(line for line in text.splitlines() if not line.startswith("*"))
    for words in filter(None, map(str.split, body.split(";"))):
        if words[0] == "min:":
            program.objectives.append(terms(words[1:]))
            continue
        row, bound = terms(words[:-2]), int(words[-1])
        for sign in {"<=": [1], ">=": [-1], "=": [1, -1]}[words[-2]]:
            program.at_most.append(([(sign * weight, x) for weight, x in row], sign * bound))
    return program
