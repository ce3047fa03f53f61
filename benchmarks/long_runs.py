"""Generated instances that take one worker several seconds."""

import json
from pathlib import Path
from random import Random


def knapsack(folder: Path, seed: int, items: int, rows: int) -> Path:
    """With three objectives."""
    random = Random(seed)
    drawn = [[random.randint(1, 300) for _ in range(items)] for _ in range(rows + 3)]
    weights, profits = drawn[:rows], drawn[rows:]
    data = {"profits": profits, "weights": weights, "capacities": [sum(w) // 2 for w in weights]}
    path = folder / f"generated-{'md' * (rows > 1)}knapsack-{items}x3.json"
    path.write_text(json.dumps({"problem": "knapsack", **data}))
    return path


def tour(folder: Path, seed: int, stops: int) -> Path:
    random, path = Random(seed), folder / f"generated-tour-{stops}x2.toml"
    tables, objectives = "", ""
    for table in "hours", "fare":
        legs = [[random.randint(1, 99) * (a != b) for b in range(stops)] for a in range(stops)]
        tables += f"{table} = {legs}\n"
        leg = f"{table}[stop[i]][stop[(i + 1) % {stops}]]"
        objectives += f'{table}_in_all = "sum({leg} for i in range({stops}))"\n'
    path.write_text(
        f"[tables]\n{tables}"
        f"[variables]\nstop = {{ min = 0, max = {stops - 1}, size = {stops} }}\n"
        '[constraints]\nonce = "all_different(stop)"\nhome = "stop[0] == 0"\n'
        f"[minimize]\n{objectives}"
    )
    return path
