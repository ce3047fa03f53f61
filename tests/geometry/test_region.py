from itertools import product
from random import Random

import pytest

from paretosat.geometry.dominance import Vectors
from paretosat.geometry.region import Region
from tests.support.dominance import undominated, within


@pytest.mark.parametrize("scale", [1, 2**62, 2**70])
def test_vectors_compare_as_a_plain_set_does(scale):
    random = Random(0)
    vectors, plain = Vectors(3), set()
    for _ in range(600):
        vector = tuple(random.randint(-3, 3) * scale + random.randint(0, 1) for _ in range(3))
        assert sorted(vectors.above(vector)) == sorted(v for v in plain if within(vector, v))
        assert sorted(vectors.below(vector)) == sorted(v for v in plain if within(v, vector))
        assert (vector in vectors) == (vector in plain)
        vectors.add(vector)
        plain.add(vector)
        if random.random() < 0.3:
            gone = random.choice([*sorted(plain), (9, 9, 9)])
            vectors.discard(gone)
            plain.discard(gone)


@pytest.mark.parametrize(("size", "top"), [(1, 5), (2, 8), (3, 4), (4, 3), (5, 2)])
def test_the_boxes_are_the_largest_that_hold_nothing_dominated(size, top):
    for seed in range(20):
        random = Random(seed)
        left = set(product(range(top + 1), repeat=size))
        region = Region((0,) * size, (top,) * size)
        for _ in range(8):
            point = tuple(random.randint(0, top) for _ in range(size))
            assert region.add(point) == (point in left)
            left = {cell for cell in left if not within(point, cell)}
        # What is left is closed downwards, so a corner is a cell with no neighbour above it.
        corners = [
            cell
            for cell in left
            if not any((*cell[:i], cell[i] + 1, *cell[i + 1 :]) in left for i in range(size))
        ]
        assert sorted(iter(region.take, None)) == sorted(corners)


@pytest.mark.parametrize("workers", [1, 4])
@pytest.mark.parametrize("size", [1, 2, 3, 4, 5])
def test_searching_the_boxes_in_any_order_finds_each_point_once(size, workers):
    for seed in range(30):
        random = Random(seed)
        cloud = {tuple(random.randint(-2, 4) for _ in range(size)) for _ in range(40)}
        front = undominated(cloud)
        region, busy, found = Region((-2,) * size, (4,) * size), [], []
        while True:
            while len(busy) < workers and (box := region.take()) is not None:
                busy.append(box)
            if not busy:
                break
            box = busy.pop(random.randrange(len(busy)))
            inside = [point for point in front if within(point, box)]
            if not inside:
                region.close(box)
            elif region.add(point := random.choice(inside)):
                found.append(point)
        assert sorted(found) == front


@pytest.mark.parametrize("largest", [9, 10**30])
def test_vectors_compare_alike_whether_few_or_many(largest):
    draw = Random(largest)
    vectors, plain = Vectors(3), set()
    for step in range(400):
        vector = tuple(draw.choice([-3, 0, 1, 2, 5, largest * (step > 60)]) for _ in range(3))
        assert set(vectors.above(vector)) == {v for v in plain if within(vector, v)}
        assert set(vectors.below(vector)) == {v for v in plain if within(v, vector)}
        (vectors.discard if vector in plain else vectors.add)(vector)
        plain ^= {vector}
