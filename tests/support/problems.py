"""Lowered problems to try solvers on."""

from itertools import combinations

from paretosat.lowering.problem import Linear, Lookup, Maximum, Problem, Product, Row
from tests.support.lowered import value


def random_problem(rng, scale):
    bools = rng.randint(2, 5)
    bounds = [rng.choice([(0, 1)] * 10 + [(0, 0), (1, 1)]) for _ in range(bools)]
    kind = rng.choice(["plain", "wide", "lookup", "product", "maximum", "different"])
    bounds.append((-2, 1))
    bounds.append((-30, 45) if kind == "wide" else (1, 3))
    decisions, parts = len(bounds), {}

    def terms():
        chosen = rng.sample(range(len(bounds)), rng.randint(0, len(bounds)))
        return tuple((v, rng.randint(-5, 5) * scale + rng.randint(-2, 2) or 1) for v in chosen)

    def literal():
        return rng.choice([variable := rng.randrange(bools), ~variable])

    def row():
        chosen = terms()
        middle = value(chosen, [rng.randint(*ends) for ends in bounds])
        low = rng.choice([None, None, -(10**30), middle, middle - 3 * scale])
        high = rng.choice([None, 10**30, middle, middle + 3 * scale, middle - 1])
        return Row(chosen, low, high, rng.choice([None, literal()]))

    first, second = Linear(((bools, 1),)), Linear(((bools + 1, -1), (0, 1)), 1)
    if kind == "lookup":
        table = tuple(rng.randint(-3, 3) for _ in range(4))
        bounds.append((min(table), max(table)))
        parts["lookups"] = (Lookup(decisions, bools, table),)
    elif kind == "product":
        bounds.append((-2, 4))
        parts["products"] = (Product(decisions, first, rng.choice([first, second])),)
    elif kind == "maximum":
        bounds.append((-2, 1))
        parts["maxima"] = (Maximum(decisions, (first, second)),)
    elif kind == "different":
        parts["all_different"] = ((first, second, Linear((), 0)),)
    rows = [row() for _ in range(rng.randint(0, 2))]
    for _ in range(rng.randint(0, 2)):
        group = rng.sample(range(bools), rng.randint(2, bools))
        weight, low, high = rng.choice([(1, 1, 1), (1, None, 1), (-2, -3, None), (1, 1, None)])
        rows.append(Row(tuple((variable, weight) for variable in group), low, high))
    sizes = rng.choices([0, 1, 2, 3], [1, 5, 15, 15], k=rng.randint(0, 2))
    clauses = tuple(tuple(literal() for _ in range(size)) for size in sizes)
    objectives = [terms() for _ in range(rng.randint(1, 3))]
    objectives += objectives[: rng.random() < 0.2]
    return Problem(tuple(bounds), decisions, tuple(objectives), tuple(rows), clauses, **parts)


def structured_problem(rng, scale=1):
    """Packing, covering, partitioning and knapsack rows, equations, and copies of rows."""
    size = rng.randint(4, 8)
    bounds = [(0, 1)] * size
    for variable in rng.sample(range(size), rng.choice([0, 0, 1, 2])):
        low = rng.choice([0, 0, -2, scale])
        bounds[variable] = (low, low + rng.randint(2, 3))
    inside = [rng.choice([low, low, high]) for low, high in bounds]
    kinds = rng.sample(
        ["pack", "cover", "one", "knapsack", "equation", "switch"], rng.randint(1, 2)
    )
    flip, rows = rng.choice([0, 0, 0.3]), []
    for _ in range(rng.choice([1, 2, 3, 5, 9])):
        kind = rng.choice(kinds)
        length = size if kind == "knapsack" else rng.choice([2, 2, 3, 4])
        weights = {"knapsack": [scale * w + 1 for w in range(6)], "equation": [1, 1, 2, 3 * scale]}
        terms = [
            (v, rng.choice(weights.get(kind, [1])) * (-1 if rng.random() < flip else 1))
            for v in rng.sample(range(size), length)
        ]
        if kind == "switch":
            terms[0] = terms[0][0], -rng.choice([2, 3, 50 * scale])
        least, greatest = Problem(tuple(bounds), size, ()).span(terms)
        reached = value(terms, inside)
        low, high = {
            "pack": (None, least + 1),
            "cover": (least + 1, None),
            "one": (least + 1, least + 1),
            "knapsack": rng.choice([(None, (2 * least + greatest) // 3), (reached, None)]),
            "equation": (reached, reached),
            "switch": (None, reached),
        }[kind]
        rows.append(Row(tuple(terms), low, high))
        if rng.random() < 0.1:
            rows.append(Row(tuple((v, -2 * c) for v, c in terms), None, -2 * reached + 1))
    costs = rng.choice([[1, 2, 3, 9], [-1, -2, -3], [-2, -1, 0, 1, 2], [0, 1]])
    objectives = [
        tuple((v, cost * scale) for v in range(size) if (cost := rng.choice(costs)))
        for _ in range(rng.randint(1, 3))
    ]
    return Problem(tuple(bounds), size, tuple(objectives), tuple(rows))


def pigeons(count):
    """No solution, and no short proof of that by resolution or by a linear relaxation."""
    holes = count - 1
    clauses = [tuple(range(pigeon * holes, (pigeon + 1) * holes)) for pigeon in range(count)]
    spare = count * holes
    for hole in range(holes):
        for first, second in combinations(range(hole, spare, holes), 2):
            clauses += [(~first, ~second, spare), (~first, ~second, ~spare)]
    return Problem(((0, 1),) * (spare + 1), spare + 1, (((0, 1),),), clauses=tuple(clauses))
