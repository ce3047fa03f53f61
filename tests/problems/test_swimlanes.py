import json
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from itertools import permutations, product
from random import Random

import pytest

import paretosat as ps
from paretosat.backends.structure import is_about_distances
from paretosat.lowering.lower import lower
from paretosat.problems.recipes import generate
from paretosat.reporting.drawings import drawing_of
from tests.support.dominance import undominated

SMALL = {"problem": "swimlanes", "rows": 3, "roles": [0, 1, 0], "connectors": [[0, 1], [1, 2]]}


@pytest.fixture
def load(tmp_path):
    def load(instance):
        path = tmp_path / "diagram.json"
        path.write_text(json.dumps(instance))
        return ps.load(path)

    return load


def scrambled(seed):
    """Connectors may repeat or join a shape to itself; a lane may be empty, or too short."""
    random = Random(seed)
    roles = [random.randrange(3) for _ in range(random.randint(1, 5))]
    connectors = [random.choices(range(len(roles)), k=2) for _ in range(seed % 8)]
    return SMALL | {"rows": random.randint(1, 4), "roles": roles, "connectors": connectors}


def best_layouts(instance):
    """Straight from the paper's definition."""
    roles, layouts = instance["roles"], []
    for x in product(range(instance["rows"]), repeat=len(roles)):
        if len(set(zip(roles, x, strict=True))) < len(roles):
            continue
        for y in permutations(range(max(roles) + 1)):
            length = violations = 0
            for i, j in instance["connectors"]:
                length += abs(x[i] - x[j]) + abs(y[roles[i]] - y[roles[j]])
                violations += (x[i] >= x[j]) + (y[roles[i]] > y[roles[j]])
            layouts.append(((length, violations), {"row": list(x), "lane": list(y)}))
    front = undominated(point for point, _ in layouts)
    return [layout for layout in layouts if layout[0] in front]


@pytest.mark.parametrize("backend", ["auto", "sat", "cpsat"])
def test_the_best_layouts_are_those_of_brute_force(load, backend):
    for instance in [*map(scrambled, range(24)), generate("swimlanes", 5, 2, seed=1)]:
        expected = best_layouts(instance)
        run = ps.solve(load(instance), backend=backend, all_solutions=True, workers=1)
        found = [(point.objectives, dict(point.solution)) for point in run]
        assert sorted(found, key=repr) == sorted(expected, key=repr), instance
        assert run.status == ("complete" if expected else "infeasible")


@pytest.mark.parametrize("backend", ["auto", "cpsat"])
def test_a_role_with_more_shapes_than_rows_is_infeasible(load, backend):
    model = load(SMALL | {"rows": 30, "roles": [0] * 31})
    assert ps.solve(model, backend=backend, time_limit=20).result().status == "infeasible"


def test_a_placement_is_known_by_its_structure():
    model = ps.Model()
    seat = model.integers("seat", 9, 1, 20)  # too many ways to try them all
    model.add(ps.all_different(seat))
    model.minimize(abs(seat[0] - seat[1]) + 3 * abs(seat[1] - seat[2]))
    model.maximize(seat[3] < seat[1])
    assert ps.solve(model).result().header.backend == "sat"
    model.add(sum(seat) <= 20)
    assert not is_about_distances(lower(model).problem)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rows": 0}, "rows: expected a whole number, 1 or more, found 0"),
        ({"rows": 2.5}, "rows: expected a whole number"),
        ({"roles": []}, "roles: the list is empty"),
        ({"roles": [0, -1, 0]}, "roles[1]: expected a whole number, 0 or more"),
        ({"roles": [0, 10**30, 0]}, "lane: the model would pass the limit"),
        ({"connectors": [[0, 3]]}, "connectors[0][1]: expected a shape from 0 to 2, found 3"),
        ({"connectors": [[0, 1, 2]]}, "connectors[0]: expected 2 entries"),
        ({"sense": "max"}, "sense: both objectives of swimlanes are minimised"),
        ({"connector": []}, 'did you mean "connectors"?'),
    ],
)
def test_a_bad_instance_is_refused_with_its_place_and_cause(load, change, message):
    with pytest.raises(ps.InputError) as error:
        load(SMALL | change)
    assert message in str(error.value)


def test_the_recipe_gives_connected_diagrams_of_the_papers_size():
    cyclic = 0
    for seed in range(10):
        instance = generate("swimlanes", 19, 2, seed)
        shapes, connectors = Counter(instance["roles"]), instance["connectors"]
        assert (instance["rows"], len(shapes), len(connectors)) == (19, 6, 21)
        assert min(shapes.values()) >= 2
        assert {end for start, end in connectors if start < end} == set(range(1, 19))
        before = {shape: [a for a, b in connectors if b == shape] for shape in range(19)}
        try:
            TopologicalSorter(before).prepare()
        except CycleError:
            cyclic += 1
    assert cyclic >= 5


def test_the_recipe_serves_every_size_and_only_two_objectives(load):
    for size in range(1, 13):
        assert load(generate("swimlanes", size, 2, seed=size)).variables[0].shape == (size,)
    with pytest.raises(ps.InputError, match="2 objectives, not 3"):
        generate("swimlanes", 5, 3, seed=0)


def test_the_drawing_holds_the_instances_roles_and_connectors(load):
    for instance in [*map(scrambled, range(40)), generate("swimlanes", 19, 2, seed=1)]:
        drawing = drawing_of(load(instance | {"names": ["length", "violations"]}))
        assert drawing["roles"] == instance["roles"]
        drawn = [(a, b) for a, b in instance["connectors"] if a != b]
        assert sorted(drawing["connectors"]) == sorted(drawn)


def test_a_model_that_only_shares_the_names_is_not_drawn():
    model = ps.Model()
    row, lane = model.integers("row", 2, 0, 3), model.integers("lane", 1, 0, 0)
    model.add(ps.all_different(row), name="rows of role 0")
    model.minimize(row[0] + lane[0])
    model.minimize(row[0] >= row[1])
    assert drawing_of(model) is None
