"""`python -m benchmarks.ours.limited ROWS SEED LIMIT CAP`: what a run holds at its time limit."""

import json
import sys
from random import Random

import paretosat as ps


def table(rows: int, seed: int) -> ps.Model:
    random, model = Random(seed), ps.Model()
    take = model.bools("take", rows)
    value, risk, cost = (
        ps.dot([random.randint(*span) for _ in take], take)
        for span in ((1, 100), (1, 20), (10, 200))
    )
    model.add(cost <= 5 * rows // 2)
    model.maximize(value, "value")
    model.minimize(risk, "risk")
    return model


def main(rows: str, seed: str, limit: str, cap: str) -> None:
    # A small table goes first, so that compiling is unlikely to use up the limit.
    ps.solve(table(40, int(seed)), workers=1).result()
    result = ps.solve(table(int(rows), int(seed)), workers=1, time_limit=float(limit)).result()
    record = {"points": len(result), "candidates": len(result.candidates), "gap": result.gap}
    print(json.dumps({"seconds": result.stats.seconds, **record}))


if __name__ == "__main__":
    main(*sys.argv[1:])
