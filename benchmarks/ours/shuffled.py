"""A knapsack or a board written through `Model` as 0-1 variables, in no helpful order."""

from pathlib import Path
from random import Random

import paretosat as ps
from benchmarks.peers.program import Terms, read


def shuffled(path: Path, seed: int) -> ps.Model:
    program, random, model = read(path), Random(seed), ps.Model()
    variables = random.sample(list(model.bools("x", program.size)), program.size)

    def total(terms: Terms, sign: int = 1) -> ps.Expression:
        terms = random.sample(terms, len(terms))
        return ps.dot([sign * weight for weight, _ in terms], [variables[x - 1] for _, x in terms])

    rows = [total(terms) <= bound for terms, bound in program.at_most]
    rows += [total([(1, x) for x in group]) <= 1 for group in program.at_most_one]
    rows += [total([(1, x) for x in group]) == 1 for group in program.exactly_one]
    random.shuffle(rows)
    for row in rows:
        model.add(row)
    for index, terms in enumerate(program.objectives, 1):
        model.maximize(total(terms, program.sign), name=f"f{index}")
    return model
