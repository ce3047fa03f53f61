import json
from itertools import chain

import pytest

import paretosat as ps
from paretosat.errors import InputError
from paretosat.problems.recipes import generate
from tests.support.dominance import undominated
from tests.support.instances import all_points
from tests.support.paths import ROOT

INSTANCES = sorted((ROOT / "instances").glob("*.json"))


@pytest.mark.parametrize("sense", [["max", "max"], ["min", "max"]])
@pytest.mark.parametrize(
    ("problem", "size"),
    [("knapsack", 1), ("knapsack", 7), ("queens", 1), ("queens", 3), ("queens", 6), ("rooks", 4)],
)
def test_an_instance_gives_the_solutions_that_brute_force_does(tmp_path, problem, size, sense):
    instance = generate(problem, size, 2, seed=5) | {"sense": sense}
    signs = [1 if word == "min" else -1 for word in sense]
    solutions = dict(all_points(instance))
    front = undominated(solutions.values(), signs)

    path = tmp_path / "instance.json"
    path.write_text(json.dumps(instance))
    run = ps.solve(ps.load(path), backend="sat", all_solutions=True)
    name = "take" if problem == "knapsack" else "column"
    found = sorted((tuple(point.solution[name]), point.objectives) for point in run)
    assert found == sorted(pair for pair in solutions.items() if pair[1] in front)
    assert run.status == ("complete" if solutions else "infeasible")


def test_a_knapsack_follows_the_recipe():
    instance = generate("knapsack", 500, 3, seed=1)
    for key in ("profits", "weights"):
        assert [len(row) for row in instance[key]] == [500] * 3
        assert set(chain(*instance[key])) == set(range(10, 101))
    assert instance["capacities"] == [sum(row) // 2 for row in instance["weights"]]


@pytest.mark.parametrize("problem", ["queens", "rooks"])
def test_a_board_scores_each_square_from_zero_to_its_size(problem):
    scores = generate(problem, 8, 3, seed=1)["scores"]
    assert [[len(row) for row in board] for board in scores] == [[8] * 8] * 3
    assert set(chain(*chain(*scores))) == set(range(9))


def test_seeds_differ():
    assert generate("knapsack", 9, 2, seed=1) != generate("knapsack", 9, 2, seed=2)


def test_an_enormous_instance_is_refused():
    with pytest.raises(InputError, match="more than 10,000,000 numbers"):
        generate("queens", 10**6, 2, seed=0)


@pytest.mark.parametrize("path", INSTANCES, ids=lambda path: path.stem)
def test_seed_zero_still_gives_each_shipped_instance(path):
    problem, shape = path.stem.split("-")
    size, objectives = map(int, shape.split("x"))
    assert json.loads(path.read_text()) == generate(problem, size, objectives, seed=0)
