import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import pytest

import paretosat as ps
from paretosat.model.preference import read_order, read_weights
from tests.support.results import losses, random_front, result_of_rows


def ranges(result):
    columns = zip(*(losses(result, point) for point in result), strict=True)
    return [max(column) - min(column) for column in columns]


def coverage_errors(result, subsets):
    sizes, vectors = ranges(result), {p.objectives: losses(result, p) for p in result}

    def distance(one, other):
        parts = zip(vectors[one], vectors[other], sizes, strict=True)
        return max((abs(a - b) / size for a, b, size in parts if size), default=0)

    return [
        max(min(distance(p, c.objectives) for c in subset) for p in vectors) for subset in subsets
    ]


@pytest.mark.parametrize("seed", range(40))
def test_each_way_to_pick_agrees_with_its_definition(seed):
    result, rng = random_front(seed), random.Random(seed)
    names, sizes = result.header.names, ranges(result)

    def best(key):
        return [min(result, key=lambda p: (key(losses(result, p)), losses(result, p)))]

    weights = [rng.choice([0, 1, Fraction(3, 10)]) for _ in names[1:]] + [2]
    expected = best(lambda loss: sum(map(Fraction.__mul__, loss, weights)))
    assert list(ps.pick(result, weights=weights)) == expected

    order = rng.sample(range(len(names)), rng.randint(1, len(names)))
    expected = best(lambda loss: [loss[place] for place in order])
    assert list(ps.pick(result, order=[names[place] for place in order])) == expected

    aim = ps.Point(tuple(rng.choice(result.points).objectives[j] for j in range(len(names))), {})

    def shortfall(loss):
        parts = zip(loss, losses(result, aim), sizes, strict=True)
        shares = [(value - wanted) / size for value, wanted, size in parts if size]
        return max(shares, default=0), sum(shares)

    assert list(ps.pick(result, reference=aim.objectives)) == best(shortfall)
    for point in result:
        assert list(ps.pick(result, reference=point.objectives)) == [point]


@pytest.mark.parametrize("seed", range(24))
def test_a_small_front_is_represented_with_the_least_error(seed):
    result = random_front(seed)
    for count in 1, 2, 3:
        picked = ps.pick(result, represent=count)
        size = min(count, len(result))
        assert len({point.objectives for point in picked}) == size
        own, *others = coverage_errors(result, [picked, *combinations(result, size)])
        assert picked.coverage_error == own == min(others)


def test_a_line_of_points_is_cut_into_equal_runs():
    result = result_of_rows([(x, x) for x in range(1005)], ["min", "max"])
    picked = ps.pick(result, represent=5)
    assert [point.objectives[0] for point in picked] == [100, 301, 502, 703, 904]
    assert picked.coverage_error == Fraction(100, 1004)


@pytest.mark.parametrize("unit", [1, 10**40 + 1])
def test_a_large_front_gets_its_exact_error_and_a_centre_in_each_cluster(unit):
    rows = [
        ((x + a) * unit, (y + b) * (unit + 2), 500 - x - y - a - b)
        for x, y in [(0, 0), (100, 0), (0, 100), (100, 100)]
        for a, b in product(range(-4, 5), repeat=2)
    ]
    result = result_of_rows(rows, ["min"] * 3)
    picked = ps.pick(result, represent=4)
    assert len(picked) == 4
    assert [picked.coverage_error] == coverage_errors(result, [picked])
    assert Fraction(4, 108) <= picked.coverage_error <= Fraction(8, 108)


def test_weights_are_exact():
    result = result_of_rows([(0, 1), (3, 0)], ["max", "max"])
    assert ps.pick(result, weights=[0.1, 0.3])[0].objectives == (3, 0)  # a tie
    assert ps.pick(result, weights="0.1, 0.300000000000000000001")[0].objectives == (0, 1)
    assert ps.pick(result, weights={"f2": 4, "f1": 1})[0].objectives == (0, 1)


def test_the_summary_counts_every_solution_of_a_point():
    half = Decimal("0.5")
    rows = [(10, 9), (6, 3), (6, 3), (0, half)]
    takes = [[1, 0, 1], [1, 0, 0], [1, 1, 0], [1, 0, 0]]
    solutions = [{"take": take, "engine": "solid"} for take in takes]
    result = result_of_rows(rows, ["max", "min"], solutions=solutions)
    summary = ps.pick(result).summary
    assert (summary.ideal, summary.nadir) == ((10, half), (0, 9))
    assert summary.best == {"f1": result.points[0], "f2": result.points[3]}
    assert summary.compromise == result.points[1]
    assert summary.shared == {"take[0]": 1, "engine": "solid"}
    assert len(ps.pick(result, represent=4)) == 3


@pytest.mark.parametrize(
    "way", [{}, {"weights": "1,1"}, {"order": "f2"}, {"reference": "1,1"}, {"represent": 2}]
)
def test_empty_and_partial_results_say_what_they_are(way):
    senses = ["min", "min"]
    assert ps.pick(result_of_rows([], senses), **way) == ps.Selection((), partial=False)
    assert ps.pick(result_of_rows([], senses, status="stopped"), **way) == ps.Selection(
        (), partial=True
    )
    assert ps.pick(result_of_rows([(1, 2)], senses, status="stopped"), **way).partial
    assert ps.pick(result_of_rows([(1, 2)], senses, query={"weights": [1, 1]}), **way).partial
    assert not ps.pick(result_of_rows([(1, 2)], senses), **way).partial


@pytest.mark.parametrize(
    ("way", "message"),
    [
        ({"weights": "1"}, "1 given and 2 needed"),
        ({"weights": "1,-1"}, "'f2' is negative"),
        ({"weights": [0, 0.0]}, "all are 0"),
        ({"weights": "1,nan"}, "'nan' is not a number"),
        ({"weights": 3}, "expected a list"),
        ({"reference": [1, float("inf")]}, "reference: Infinity is not a finite"),
        ({"order": "f1,f1"}, "named twice"),
        ({"order": "cost"}, "no objective is named 'cost'"),
        ({"order": []}, "at least one"),
        ({"represent": 0}, "1 or more"),
        ({"represent": 2, "order": "f1"}, "give only one"),
    ],
)
def test_a_bad_preference_is_refused_even_with_no_points(way, message):
    with pytest.raises(ps.InputError, match=message):
        ps.pick(result_of_rows([], ["min", "min"]), **way)


def test_preferences_are_read_from_text():
    assert read_order("risk, cost, EUR", ["cost", "cost, EUR", "risk"]) == (2, 1)
    assert read_weights("2, .5,1e-1", "abc") == (2, Fraction(1, 2), Fraction(1, 10))
