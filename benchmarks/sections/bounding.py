"""Nodes visited under a single bounding vector, and under a bounding front."""

from benchmarks.bench import Bench, name
from benchmarks.report import figure

TITLE = "Bounding vector and bounding front"

INSTANCES = (
    "paper/knapsack-30x2",
    "paper/knapsack-25x3",
    "random-50x3",
    "random-40x4",
    "paper/rooks-10x3",
)


def run(bench: Bench) -> None:
    import numpy as np

    import paretosat as ps
    from paretosat.backends.meter import Meter
    from paretosat.backends.native.descent import COMPARE, CUT
    from paretosat.backends.native.detect import detect
    from paretosat.backends.native.solver import SearchFactory
    from paretosat.backends.native.weight_vectors import central_scalarisation
    from paretosat.lowering.builder import never_stop
    from paretosat.lowering.lower import lower

    bench.report.table("instance", "nodes, by vector", "nodes, by front", "ratio")
    for path in bench.named(INSTANCES):
        lowered, nodes = lower(ps.load(path)), []
        layers = detect(lowered.problem)
        for mode in COMPARE, CUT:
            search, _ = SearchFactory(layers, Meter(never_stop)).search(
                np.array([layers.span]), mode
            )
            found = set()
            while not search.finished:
                picks = search.advance(central_scalarisation(len(layers.span)), 1024)
                for point in layers.points(layers.costs(picks)):
                    found.add(
                        tuple(s.to_user(v) for s, v in zip(lowered.scales, point, strict=True))
                    )
            if not found.issuperset(bench.known_front(path) or ()):
                bench.report.faults.append(f"{name(path)}: a search missed a point")
            nodes.append(search.nodes)
        ratio = figure(nodes[0] / nodes[1])
        bench.report.row(f"`{name(path)}`", *(f"{count:,}" for count in nodes), ratio)
