import random
from decimal import Decimal
from itertools import combinations

import pytest

from paretosat.analysis.supported import supported


def determinant(rows):
    if not rows:
        return 1
    return sum(
        (-1) ** at * entry * determinant([row[:at] + row[at + 1 :] for row in rows[1:]])
        for at, entry in enumerate(rows[0])
    )


def brute_force(point, points):
    """The weights that rank it first form a cone. Its edges must together weigh every objective."""
    axes = range(len(point))
    walls = [[q[j] - point[j] for j in axes] for q in points]
    walls += [[int(i == j) for j in axes] for i in axes]
    weighed = set()
    for tight in combinations(walls, len(point) - 1):
        edge = [(-1) ** j * determinant([w[:j] + w[j + 1 :] for w in tight]) for j in axes]
        for sign in 1, -1:
            if all(sign * sum(edge[j] * wall[j] for j in axes) >= 0 for wall in walls):
                weighed |= {j for j in axes if edge[j]}
    return len(weighed) == len(point)


@pytest.mark.parametrize("scale", [1, 10**30], ids=["ties", "near ties beyond floats"])
@pytest.mark.parametrize(("objectives", "size"), [(1, 4), (2, 14), (3, 12), (4, 7)])
def test_agrees_with_brute_force(objectives, size, scale):
    chance, seen = random.Random(objectives), set()
    for _ in range(15):
        heads = [[chance.randrange(4) for _ in range(objectives - 1)] for _ in range(size)]
        costs = [
            [v * scale + (chance.random() < 0.2) for v in [*head, chance.randrange(2) - sum(head)]]
            for head in heads
        ]
        signs = [chance.choice([1, -1]) for _ in range(objectives)]
        points = [[v * sign for v, sign in zip(cost, signs, strict=True)] for cost in costs]
        expected = [brute_force(cost, costs) for cost in costs]
        assert supported(points, ["min" if sign > 0 else "max" for sign in signs]) == expected
        seen.update(expected)
    assert seen == {True, False}


@pytest.mark.parametrize(("middle", "found"), [("0.2", True), ("0.2" + "0" * 40 + "1", False)])
def test_a_tie_counts_and_a_constant_objective_makes_none(middle, found):
    points = [(0, Decimal("0.3"), 7), (1, Decimal(middle), 7), (2, Decimal("0.1"), 7)]
    assert supported(points, ["min"] * 3) == [True, found, True]


def test_ten_thousand_points_on_and_just_off_a_bowl():
    # The bowl has a tangent plane everywhere. An odd x lies 1 above the chord of its neighbours.
    bowl = [(2 * x, 2 * y) for x in range(50) for y in range(100)]
    points = [
        (x + d, y, (x + d - 200) ** 2 + (y - 400) ** 2 + 2 * d) for d in (0, 1) for x, y in bowl
    ]
    expected = [x % 2 == 0 or x == 99 for x, _, _ in points]
    assert supported(points, ["min"] * 3) == expected


@pytest.mark.parametrize("scale", [1, 10**30])
@pytest.mark.parametrize(("objectives", "size"), [(3, 16), (4, 9)])
def test_many_small_blocks_agree_with_brute_force(monkeypatch, objectives, size, scale):
    monkeypatch.setattr("paretosat.analysis.blocks._SIZE", 3)
    chance = random.Random(size)
    for _ in range(4):
        points = [
            [chance.randrange(4) * scale + chance.randrange(2) for _ in range(objectives)]
            for _ in range(size)
        ]
        expected = [brute_force(point, points) for point in points]
        assert supported(points, ["min"] * objectives) == expected
