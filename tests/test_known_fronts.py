import pytest

import paretosat as ps
from tests.support.answers import points
from tests.support.known import instance
from tests.support.pairs import every_pair


@every_pair
@pytest.mark.parametrize("name", ["knapsack-11x3", "queens-7x3", "rooks-5x4"])
def test_every_driver_and_back_end_gives_the_known_front(name, algorithm, backend):
    path, front = instance(f"{name}.json")
    result = ps.solve(ps.load(path), algorithm=algorithm, backend=backend).result()
    assert (result.status, points(result)) == ("complete", front)


@pytest.mark.parametrize(
    "name",
    [
        "knapsack-16x5",
        "knapsack-18x3",
        "queens-9x4",
        "rooks-11x3",
        "paper/knapsack-12x3",
        "paper/knapsack-20x3",
        "paper/knapsack-20x4",
        "paper/knapsack-25x3",
        "paper/knapsack-30x2",
        "paper/queens-8x3",
        "paper/queens-12x3",
        "paper/rooks-6x3",
        "paper/rooks-8x5",
        "paper/rooks-14x3",
        "mobkp/random-50x3",
        "tamby/tamby-200x2",
    ],
)
def test_with_no_options_native_gives_the_known_front(name):
    path, front = instance(f"{name}.json")
    result = ps.solve(ps.load(path)).result()
    assert (result.header.backend, result.status, points(result)) == ("native", "complete", front)


@pytest.mark.parametrize("backend", ["auto", "sat", "cpsat", "enumerate", "simplex"])
@pytest.mark.parametrize("name", ["mill.lp", "masts.opb", "talks.toml"])
def test_a_model_file_gives_its_known_front(name, backend):
    path, front = instance(name)
    result = ps.solve(ps.load(path), backend=backend).result()
    assert (result.status, points(result)) == ("complete", front)
