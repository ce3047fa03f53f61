"""The solutions of a JSON instance, straight from its problem's definition."""

from itertools import permutations, product


def all_points(instance):
    """Each solution with its objective values, straight from the problem's definition."""
    if instance["problem"] == "knapsack":
        for take in product((0, 1), repeat=len(instance["profits"][0])):
            loads, profits = (
                [sum(a * b for a, b in zip(row, take, strict=True)) for row in instance[key]]
                for key in ("weights", "profits")
            )
            if all(a <= b for a, b in zip(loads, instance["capacities"], strict=True)):
                yield take, tuple(profits)
        return
    rows = range(len(instance["scores"][0]))
    for column in permutations(rows):
        clash = any(abs(column[a] - column[b]) == a - b for a in rows for b in range(a))
        if instance["problem"] == "rooks" or not clash:
            yield column, tuple(sum(s[r][column[r]] for r in rows) for s in instance["scores"])
