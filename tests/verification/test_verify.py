"""`verify` accepts true results, and refutes each kind of false one with the reason."""

import json
import random
from dataclasses import replace
from decimal import Decimal
from itertools import product
from operator import le

import pytest

import paretosat as ps
from paretosat.model.evaluate import Evaluator
from paretosat.verification import cover
from tests.support.command import paretosat
from tests.support.paths import ROOT

KNAPSACK = ROOT / "instances" / "knapsack-8x2.json"


def small(objectives=3, seed=0):
    """A model with mixed senses, decimals and ties, and all its solutions by brute force."""
    rng, model = random.Random(seed), ps.Model()
    take = model.bools("take", 5)
    model.bool("idle")
    model.add(sum(take) <= 3, "room")
    rows = [[Decimal(rng.randint(-2, 9)) / 2 for _ in take] for _ in range(objectives)]
    for place, row in enumerate(rows):
        (model.minimize if place % 2 else model.maximize)(ps.dot(row, take) + 7)
    solutions = [
        ps.Point(
            tuple(7 + sum(c * bit for c, bit in zip(row, bits, strict=True)) for row in rows),
            {"take": list(bits), "idle": idle},
        )
        for bits in product((0, 1), repeat=5)
        for idle in (0, 1)
        if sum(bits) <= 3
    ]
    return model, solutions


def costs(point):
    return tuple(v if place % 2 else -v for place, v in enumerate(point.objectives))


def dominates(first, second):
    return all(map(le, costs(first), costs(second))) and first.objectives != second.objectives


def solved(model, **options):
    return ps.solve(model, backend="sat", workers=1, **options).result()


def refuted(model, result, words, **changes):
    verdict = ps.verify(model, replace(result, **changes))
    assert verdict.status == "refuted"
    assert not verdict
    assert words in verdict.message
    return verdict.witness


def asking(result, **query):
    return replace(result, header=replace(result.header, query=query))


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_the_boxes_hold_just_what_no_point_covers(size):
    rng, grid = random.Random(size), list(product(range(4), repeat=size))
    for _ in range(40):
        points = set(rng.choices(grid, k=rng.randint(0, 7)))
        boxes = cover.uncovered(points, (3,) * size, lambda: None)
        for cell in grid:
            covered = any(all(map(le, point, cell)) for point in points)
            assert any(all(map(le, cell, box)) for box in boxes) != covered
        pairs = [(a, b) for a in points for b in points if a != b and all(map(le, a, b))]
        assert cover.dominated_pair(points, lambda: None) in (pairs or [None])


@pytest.mark.parametrize("objectives", [2, 3, 6])
@pytest.mark.parametrize("backend", ["auto", "sat", "cpsat", "native"])
def test_the_front_is_verified_and_any_point_removed_is_shown(objectives, backend):
    model, _ = small(objectives)
    result = solved(model)
    verdict = ps.verify(model, result, backend=backend)
    assert verdict
    assert verdict.independent == (backend != "sat")
    for lost in result.points[:4]:
        rest = tuple(point for point in result if point is not lost)
        verdict = ps.verify(model, replace(result, points=rest), backend=backend)
        assert verdict.status == "refuted"
        assert not any(all(map(le, costs(point), costs(verdict.witness))) for point in rest)
        assert objectives > 5 or verdict.witness.objectives == lost.objectives


def test_a_stopped_result_is_true_just_if_its_point_is_on_the_front():
    model, solutions = small()
    no_gaps = dict.fromkeys(["gap", "candidate_gap", "candidate_margins"])
    result = replace(solved(model), status="stopped", reason="time", **no_gaps)
    for point in solutions[::2]:
        verdict = ps.verify(model, replace(result, points=(point,)))
        assert bool(verdict) != any(dominates(other, point) for other in solutions)
        assert verdict or dominates(verdict.witness, point)


def test_a_point_made_worse_is_shown_what_dominates_it():
    model, solutions = small()
    result = solved(model)
    better, worse = next((a, b) for a in result for b in solutions if dominates(a, b))
    swapped = tuple(worse if point is better else point for point in result)
    for points in swapped, (*result.points, worse):
        assert dominates(refuted(model, result, "is dominated by", points=points), worse)


def test_each_record_is_checked_on_the_model():
    model, _ = small()
    result = solved(model)
    first, *rest = result.points
    wrong = {
        "reaches": replace(first, objectives=(99, *first.objectives[1:])),
        "breaks constraint 'room'": replace(first, solution={"take": [1] * 5, "idle": 0}),
        "no value for idle": replace(first, solution={"take": first.solution["take"]}),
        "which is no variable": replace(first, solution={**first.solution, "more": 1}),
        "outside its domain": replace(first, solution={**first.solution, "idle": 2}),
        "a list of 5": replace(first, solution={"take": [0], "idle": 0}),
    }
    for words, record in wrong.items():
        refuted(model, result, words, points=(record, *rest))
        refuted(model, result, words, status="stopped", candidates=(record,))
    refuted(model, result, "given twice", points=(first, *rest, first))
    twin = replace(first, solution=first.solution | {"idle": 1 - first.solution["idle"]})
    refuted(model, result, "given twice", points=(first, *rest, twin))
    refuted(model, result, "and holds a solution", status="infeasible")
    refuted(small(seed=1)[0], result, "another model")
    for change in {"names": ("a", "b", "c")}, {"senses": ("max",) * 3}:
        refuted(model, result, "objectives are", header=replace(result.header, **change))


def test_records_of_plain_integers_are_checked_too():
    model = ps.Model()
    x, y = model.integer("x", -2, 3), model.bool("y")
    model.add(x + y >= 0, "floor")
    model.minimize(x)
    result = solved(model)
    assert ps.verify(model, result)
    wrong = {
        "reaches": {"x": 0, "y": 1},
        "breaks constraint 'floor'": {"x": -1, "y": 0},
        "no value for y": {"x": -1, "z": 1},
        "which is no variable": {"x": -1, "y": 1, "z": 1},
        "y outside its domain": {"x": -1, "y": 2},
        "1.5, outside its domain": {"x": -1, "y": Decimal("1.5")},
    }
    for words, solution in wrong.items():
        refuted(model, result, words, points=(ps.Point((-1,), solution),))


def test_values_undo_solution():
    model = ps.Model()
    model.bools("grid", (2, 1))
    model.integer("dose", -1.25, 0, step=0.5)
    model.choice("kind", ["a", 0.1, 3])
    evaluator = Evaluator(model)
    for values in product((0, 1), (0, 1), (-3, -2, -1), (0, 1, 2)):
        assert evaluator.values(evaluator.solution(values)) == values
    for change in {"dose": Decimal(-1)}, {"dose": "x"}, {"kind": "b"}, {"kind": None}:
        with pytest.raises(ps.InputError, match="outside its domain"):
            evaluator.values(evaluator.solution((0, 0, -1, 0)) | change)


def test_bounds_are_honoured():
    model, _ = small()
    whole = solved(model)
    bound = sorted(point.objectives[1] for point in whole)[len(whole) // 2]
    bounded = solved(model, bound=f"f2 <= {bound}")
    assert ps.verify(model, bounded)
    refuted(model, bounded, "outside the bound", points=whole.points)
    refuted(model, asking(bounded), "missing")
    least = min(point.objectives[0] for point in whole)
    refuted(model, solved(model, bound=f"f1 >= {least + 1}"), "bound on f1", points=whole.points)


def test_all_solutions_are_there_once():
    model, _ = small()
    result = solved(model, all_solutions=True)
    first, *rest = result.points
    assert ps.verify(model, result)
    assert refuted(model, result, "is missing", points=tuple(rest)) == first
    refuted(model, result, "given twice", points=(first, *rest, first))
    assert ps.verify(model, replace(result, points=tuple(rest), status="stopped"))


@pytest.mark.parametrize(
    ("query", "key"),
    [
        ({"weights": [2, Decimal("0.5"), 1]}, lambda c: 2 * c[0] + c[1] / 2 + c[2]),
        ({"weights": [0, 1, 0]}, lambda c: c[1]),
        ({"order": ["f3", "f2"]}, lambda c: (c[2], c[1])),
    ],
)
def test_only_the_best_point_passes_for_the_best(query, key):
    model, solutions = small()
    result, best = asking(solved(model), **query), min(key(costs(each)) for each in solutions)
    for point in solutions[::2]:
        true = key(costs(point)) == best and not any(dominates(s, point) for s in solutions)
        assert bool(ps.verify(model, replace(result, points=(point,)))) == true
    refuted(model, result, "one best point")


@pytest.mark.parametrize("query", [{"weights": [1, 0]}, {"order": ["f1"]}])
def test_a_dominated_point_that_ties_with_the_best_is_refuted(query):
    model = ps.Model()
    x, y = model.bool("x"), model.bool("y")
    model.minimize(x)
    model.minimize(y)
    tied = ps.Point((0, 1), {"x": 0, "y": 1})
    witness = refuted(model, asking(solved(model), **query), "dominated", points=(tied,))
    assert witness.objectives == (0, 0)


def test_infeasible_and_its_conflict_are_proven():
    model, _ = small()
    assert refuted(model, solved(model), "says infeasible", status="infeasible", points=())
    x = model.integer("x", 0, 5)
    model.add(x >= 4, "high")
    model.add(x <= 2, "low")
    result = solved(model)
    assert ps.verify(model, result)
    refuted(model, result, "should say infeasible", status="complete")
    for words, names in ("can be met", ("high",)), ("not minimal", ("high", "low", "room")):
        refuted(model, result, words, conflict=ps.Conflict(names, (), True))
    refuted(model, result, "not asked", conflict=ps.Conflict(("high", "low", "absent"), (), False))


def test_a_model_that_only_one_back_end_can_run_is_not_checked_independently():
    model = ps.Model()
    x = model.bools("x", 3)
    model.add(model.integer("wide", 0, 2**70) * x[0] != 5)
    model.maximize(ps.dot([2**70, 2**69 + 1, 3], x))
    model.minimize(ps.dot([2**66, 5, 2**68 + 1], x))
    verdict = ps.verify(model, ps.solve(model).result())
    assert (verdict.status, verdict.backend, verdict.independent) == ("verified", "sat", False)


def test_a_large_formula_is_checked_on_cpsat():
    model = ps.Model()
    x = model.bools("x", 402)
    model.add([ps.any_of([~x[i + 1], x[i]]) for i in range(401)])
    model.add([ps.any_of([~x[i + 2], x[i]]) for i in range(400)])
    model.maximize(x[0] + x[200] + x[401])
    model.minimize(sum(x))
    result = solved(model)
    assert {point.objectives for point in result} == {(0, 0), (1, 1), (2, 201), (3, 402)}
    assert ps.verify(model, result).backend == "cpsat"
    assert ps.verify(model, result)
    assert refuted(model, result, "missing", points=result.points[1:]) == result.points[0]


def test_an_unknown_query_is_refused():
    model, _ = small()
    with pytest.raises(ps.InputError, match="cannot verify"):
        ps.verify(model, asking(solved(model), flavour=1))


def write(path, records):
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


@pytest.fixture(scope="module")
def records():
    done = paretosat("solve", KNAPSACK, "--backend", "sat", "--format", "jsonl")
    every = map(json.loads, done.stdout.splitlines())
    return [record for record in every if record["type"] in ("start", "point", "end")]


def test_the_command_exits_by_the_verdict(records, tmp_path):
    start, lost, *rest = records
    whole, cut = write(tmp_path / "whole", records), write(tmp_path / "cut", [start, *rest])
    assert paretosat("verify", KNAPSACK, whole, "--backend", "sat").returncode == 0
    assert paretosat("verify", KNAPSACK, whole, "--time-limit", 0).returncode == 3
    assert paretosat("verify", KNAPSACK, KNAPSACK).returncode == 2
    done = paretosat("verify", KNAPSACK, cut, "--backend", "sat")
    assert done.returncode == 1
    assert json.dumps(lost["solution"]) in done.stdout


def test_the_count_and_the_searched_boxes_are_checked(records, tmp_path):
    start, point, *rest, end = records
    path = write(tmp_path / "run", [start, point, *rest, end | {"points": 99}])
    assert "counts 99" in ps.verify(KNAPSACK, path).message
    f1, f2 = point["objectives"]
    assert ps.verify(KNAPSACK, write(path, [start, {"type": "empty", "boxes": [[f1 + 1, f2]]}]))
    verdict = ps.verify(KNAPSACK, write(path, [start, {"type": "empty", "boxes": [[f1, f2]]}]))
    assert (verdict.status, verdict.witness.objectives) == ("refuted", (f1, f2))


def test_a_table_is_read_with_the_flags_of_its_result(tmp_path):
    table, path = ROOT / "examples" / "projects.csv", tmp_path / "run.jsonl"
    flags = [
        "--maximize",
        "value",
        "--minimize",
        "risk",
        "--require",
        "cost<=250",
        "--require",
        "count>=1",
    ]
    assert paretosat("solve", table, *flags, "--backend", "sat", "--output", path).returncode == 0
    assert ps.verify(table, path)
