"""The instances that are compared with a peer, whose measurements other sections use again."""

from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.sections import knapsacks


def compared_instances(bench: Bench) -> list[Path]:
    return [
        *bench.named(knapsacks.INSTANCES),
        *bench.instances("paper"),
        *bench.instances("scuttle"),
    ]
