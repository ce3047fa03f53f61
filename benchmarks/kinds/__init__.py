"""Kinds of model that people bring. Each module states one twice, for paretosat and for CP-SAT."""

from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any, Protocol

import paretosat as ps

SIZES = {
    "roster": 20,
    "bins": 11,
    "jobshop": 7,
    "network": 12,
    "frequencies": 11,
    "project": 20,
    "siting": 20,
    "diet": 12,
    "routing": 10,
    "seating": 10,
}
"""Each kind's module, and a size at which CP-SAT over boxes takes a few seconds."""

SUFFIX = ".kind"


class Instance(Protocol):
    """Every objective is minimised."""

    def model(self) -> "ps.Model":
        """The model for paretosat."""

    def cpsat(self, model: Any) -> list[Any]:
        """Fill an empty `CpModel`, and give its objectives."""


def generate(kind: str, seed: int, size: int | None = None) -> Instance:
    build = getattr(import_module(f"benchmarks.kinds.{kind}"), kind.title())
    instance: Instance = build(size or SIZES[kind], Random(seed))
    return instance


def path(kind: str, seed: int, size: int | None = None) -> Path:
    """Stands for an instance wherever the benchmark takes a file. No such file exists."""
    return Path(f"{kind}-{size or SIZES[kind]}.{seed}{SUFFIX}")


def at(path: Path) -> Instance:
    name, seed = path.stem.split(".")
    kind, size = name.split("-")
    return generate(kind, int(seed), int(size))
