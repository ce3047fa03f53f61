"""Piecewise functions, against the value of every function at every point of the grid."""

import json
from fractions import Fraction
from itertools import combinations, product
from operator import mul
from random import Random

import pytest

import paretosat as ps
from paretosat.model.fingerprint import fingerprint
from paretosat.problems.rings import rings
from tests.support.dominance import undominated
from tests.support.piecewise import inside, piece, random_pieces, value


def table(functions, domain):
    grid = product(*[range(low, high + 1) for low, high in domain])
    values = {at: tuple(value(pieces, at) for pieces in functions) for at in grid}
    return {at: point for at, point in values.items() if None not in point}


def points(result):
    return sorted(tuple(map(Fraction, point.objectives)) for point in result.points)


def load(folder, **document):
    path = folder / "model.json"
    path.write_text(json.dumps({"problem": "piecewise", **document}))
    return ps.load(path)


def instance(seed, folder, *, scale=1, length=9, count=12):
    random = Random(seed)
    lows = [random.randint(-4, 2) for _ in range(1 + seed % 3)]
    domain = [[low, low + random.randint(0, length)] for low in lows]
    functions = [random_pieces(random, domain, count, scale) for _ in range(random.randint(1, 4))]
    signs = [random.choice([-1, 1]) for _ in functions]
    sense = ["min" if sign > 0 else "max" for sign in signs]
    model = load(folder, domain=domain, functions=functions, sense=sense)
    return model, table(functions, domain), signs


@pytest.mark.parametrize("seed", range(45))
def test_auto_gives_the_front_its_solutions_and_the_best_decision(seed, tmp_path):
    scale = [1, 0.25, 10**9, 10**17, 10**30][seed % 5]
    model, values, signs = instance(seed, tmp_path, scale=scale)
    expected = undominated(values.values(), signs)
    result = ps.solve(model, all_solutions=True, workers=1).result()
    assert result.header.backend == "piecewise"
    assert result.status == ("complete" if values else "infeasible")
    solutions = sorted(tuple(point.solution["x"]) for point in result.points)
    assert solutions == [at for at in values if values[at] in expected]
    weights = [10 ** (seed % 4 * 6) + 1, 0, 3, 2][: len(signs)]
    signed = [-weight * sign for weight, sign in zip(weights, signs, strict=True)]
    best = points(ps.solve(model, weights=weights, workers=1).result())
    assert set(best) <= set(expected)
    sums = sorted(sum(map(mul, signed, point)) for point in expected)
    assert [sum(map(mul, signed, point)) for point in best] == sums[-1:]


@pytest.mark.parametrize(
    ("algorithm", "backend"),
    [
        *product(["gia", "oia", "aem", "box", "tpa"], ["piecewise"]),
        *product(["box", "gia"], ["sat", "cpsat", "native"]),
        ("bnb", "native"),
    ],
)
def test_every_driver_and_back_end_gives_the_front(algorithm, backend, tmp_path):
    for seed in range(6):
        model, values, signs = instance(seed, tmp_path, length=3, count=4)
        result = ps.solve(model, algorithm=algorithm, backend=backend, workers=1).result()
        assert points(result) == undominated(values.values(), signs)


@pytest.mark.parametrize("backend", ["auto", "sat", "cpsat"])
@pytest.mark.parametrize("seed", range(12))
def test_arguments_may_be_stepped_repeated_or_any_expression(seed, backend):
    random, model = Random(seed), ps.Model()
    x, y = model.integer("x", -1.25, 2.25, step=0.5), model.integer("y", 1, 7, step=2)
    f, g, h = (random_pieces(random, [[-9, 9]] * 2, 8) for _ in range(3))
    arguments = [
        lambda x, y, first: [y, y],
        lambda x, y, first: [x - y + 1, 2],
        lambda x, y, first: [abs(x), x * y / 2],
        lambda x, y, first: [first / 4, x],
    ][seed % 4]
    first = ps.piecewise([x, y], f)
    model.maximize(first + x)
    model.minimize(ps.piecewise(arguments(x, y, first), g) - 2 * first)
    model.add(ps.piecewise([y, x], h) + y >= -8)
    values = []
    for a, b in product([Fraction(n, 4) for n in range(-5, 10, 2)], range(1, 8, 2)):
        one, three = value(f, [a, b]), value(h, [b, a])
        two = None if one is None else value(g, arguments(a, Fraction(b), one))
        if None not in (two, three) and three + b >= -8:
            values.append((one + a, two - 2 * one))
    assert points(ps.solve(model, backend=backend, workers=1).result()) == undominated(
        values, [-1, 1]
    )


def test_rings_cover_the_domain_and_their_run_resumes_and_verifies(tmp_path):
    document = rings(Random(1), 40, 2, high=24)
    values = table(document["functions"], document["domain"])
    assert (len(values), list(map(len, document["functions"]))) == (25 * 25, [40, 40])
    model, path = load(tmp_path, **document), tmp_path / "run.jsonl"
    assert ps.solve(model, max_points=2, output=path).result().status == "stopped"
    result = ps.solve(model, output=path, resume=True).result()
    assert points(result) == undominated(values.values(), [-1, -1])
    assert ps.verify(model, result).status == "verified"


def test_a_function_that_a_constraint_never_needs_still_rules_out_its_holes():
    model = ps.Model()
    x = model.integer("x", 0, 9)
    model.add(ps.implies(x > 9, ps.piecewise(x, [piece([[2, 5]], [1], 0)]) <= 1))
    model.maximize(x)
    assert points(ps.solve(model).result()) == [(5,)]


@pytest.mark.parametrize("far", [10**9, 10**17])
def test_a_vast_domain_is_not_walked(far):
    model = ps.Model()
    x = model.integer("x", -far, far)
    tent = [piece([[-far, 6]], [1000], 0), piece([[8, far]], [-1000], 14_001)]
    model.maximize(ps.piecewise(x, tent))
    model.maximize(-x)
    assert points(ps.solve(model, weights=[1, 0]).result()) == [(6001, -8)]
    assert points(ps.solve(model, bound="f1 >= 5000").result()) == [
        (5000, -5),
        (6000, -6),
        (6001, -8),
    ]


def test_functions_that_share_no_point_conflict_with_no_constraint():
    model = ps.Model()
    x = model.integer("x", 0, 9)
    for side in [0, 3], [4, 9]:
        model.maximize(ps.piecewise(x, [piece([side], [1], 0)]))
    model.add(x <= 8)
    result = ps.solve(model).result()
    assert (result.status, result.conflict) == ("infeasible", ps.Conflict((), (), True))
    assert ps.verify(model, result).status == "verified"


def test_a_conflict_takes_the_cover_as_given():
    model = ps.Model()
    x = model.integer("x", 0, 9)
    model.maximize(ps.piecewise(x, [piece([[0, 3]], [1], 0)]))
    model.add(x >= 5, name="far")
    model.add(x <= 8, name="near")
    result = ps.solve(model).result()
    assert result.conflict == ps.Conflict(("far",), (), True)
    assert ps.verify(model, result).status == "verified"


def test_overlap_is_refused_exactly_when_two_pieces_share_a_point():
    x = ps.Model().integers("x", 2, 0, 9)
    for random in map(Random, range(200)):
        boxes = [[sorted(random.choices(range(9), k=2)) for _ in x] for _ in range(3)]
        pieces = [piece(box, [0, 0], 0) for box in boxes]
        clashes = [
            f"pieces {i} and {j} "
            for i, j in combinations(range(3), 2)
            if any(
                inside(boxes[i], at) and inside(boxes[j], at) for at in product(range(9), repeat=2)
            )
        ]
        if clashes:
            with pytest.raises(ps.ModelError, match=clashes[0]):
                ps.piecewise(x, pieces)
        else:
            ps.piecewise(x, pieces)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        (piece([[17, 17]], [0], 0), r"functions\[0\]: pieces 17 and 3000 .* in \[\[17, 17\]\]"),
        (piece([[5, 4]], [0], 0), r"piece 3000: the box \[\[5, 4\]\] is empty"),
        (piece([[-1, -1]], [0, 1], 0), r"functions\[0\]\[3000\].slopes: expected 1 entry"),
        (piece([[-1, -1]], [0], True), r"intercept: expected a number"),
    ],
)
def test_a_bad_piece_is_named(last, message, tmp_path):
    pieces = [*(piece([[at, at]], [0], at) for at in range(3000)), last]
    with pytest.raises(ps.InputError, match=message):
        load(tmp_path, domain=[[0, 9]], functions=[pieces])


def test_toml_has_the_same_function_and_the_order_of_pieces_plays_no_part(tmp_path):
    (tmp_path / "model.toml").write_text(
        "[variables]\nx = { min = 0, max = 9 }\n[tables]\n"
        "p = [{ box = [[0, 3]], slopes = [0.5], intercept = 1 },"
        " { box = [[5, 9]], slopes = [-1], intercept = 7 }]\n"
        '[maximize]\nf1 = "piecewise(x, p)"\n'
    )
    hashes = []
    for intercept in 7, 8:
        model = ps.Model()
        pieces = [piece([[5, 9]], [-1], intercept), piece([[0, 3]], [0.5], 1)]
        model.maximize(ps.piecewise(model.integer("x", 0, 9), pieces))
        hashes.append(fingerprint(model))
    assert fingerprint(ps.load(tmp_path / "model.toml")) == hashes[0] != hashes[1]


def test_the_piecewise_back_end_refuses_other_models():
    model = ps.Model()
    model.maximize(model.integer("x", 0, 9))
    with pytest.raises(ps.UnsupportedError, match="piecewise"):
        ps.solve(model, backend="piecewise").result()
