"""What the release read or wrote still opens whole. A result is named MODEL.KIND.jsonl."""

import json
import shutil
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

import paretosat as ps

HERE = Path(__file__).parent
MODELS = sorted(path.name for path in (HERE / "models").iterdir())
RESULTS = sorted(path.stem for path in (HERE / "results").iterdir())
TABLE = {"minimize": "price", "maximize": "bloom", "one_per": "bed", "require": "price <= 20"}
# The options of each kind of run, but for its limits, and the kind that such a run ends as.
QUERIES = {
    "bounds": ({"bound": ["weight <= 4.5", "joy >= 4"]}, "bounds"),
    "bounds-stopped": ({"bound": "waste <= 0.9"}, "bounds-resumed"),
    "bounds-resumed": ({"bound": "waste <= 0.9"}, "bounds-resumed"),
    "infeasible": ({"bound": ["cost <= 3", "fumes <= 5"]}, "infeasible"),
    "all": ({"all_solutions": True}, "all"),
    "all-stopped": ({"all_solutions": True}, "all"),
    "weights": ({"weights": [1, 12.5]}, "weights"),
    "order": ({"order": ["fumes", "cost"]}, "order"),
}

every_result = pytest.mark.parametrize("name", RESULTS)


def load(model):
    return ps.load(HERE / "models" / model, **(TABLE if model.startswith("garden") else {}))


def path_of(name):
    return HERE / "results" / f"{name}.jsonl"


def records(name, kind):
    lines = path_of(name).read_text().splitlines()
    every = [json.loads(line, parse_float=Decimal) for line in lines]
    return [record for record in every if record["type"] == kind]


def written(name, kind="point"):
    return [(tuple(each["objectives"]), each["solution"]) for each in records(name, kind)]


def given(points):
    return [(point.objectives, point.solution) for point in points]


def hash_of(model):
    return ps.solve(model, time_limit=0).header.model


@pytest.mark.parametrize("model", MODELS)
def test_a_file_keeps_its_hash_and_its_front(model):
    result = ps.solve(load(model)).result()
    assert result.header.model == records(f"{model}.complete", "start")[0]["model"]
    front = [point for point, _ in written(f"{model}.complete")]
    assert sorted(point.objectives for point in result) == sorted(front)


def python_model():
    model = ps.Model()
    on, day = model.bools("on", 2), model.integers("day", 2, 0, 2)
    dose, colour = model.integer("dose", -0.5, 1, step=0.25), model.choice("colour", ["red", "tan"])
    model.add(ps.all_different(day), "apart")
    model.add(ps.implies(colour == "red", ps.any_of([on[0] ^ on[1], dose > 0])))
    model.add(ps.all_of([colour.among(["red", "tan"]), ~on[0] | (day[0] != 1)]))
    model.minimize(ps.lookup([3, 1, 2], day[0]) + ps.maximum(dose, day[1]) + 0.1 * on[0], "cost")
    ramp = ps.piecewise(day[1], [{"box": [[0, 2]], "slopes": [1.5], "intercept": 1}])
    model.maximize(ps.dot([2, 3], on) + ps.minimum(day) * dose + abs(dose) + ramp)
    return model


def cpsat_model():
    model = cp_model.CpModel()
    starts = [model.new_int_var(0, 4, name) for name in ("cut", "glue")]
    model.add_no_overlap([model.new_fixed_size_interval_var(start, 2, "") for start in starts])
    model.add(starts[0] + 2 * starts[1] <= 7)
    return ps.from_cpsat(model, minimize=[starts[0]], maximize={"slack": 3 - 0.5 * starts[1]})


def pysat_model():
    return ps.from_pysat([[1, 2], [-1, 4]], {"cost": [(5, [-1])], "risk": [(3, [-2, 4])]})


HASHES = {
    python_model: "b60d3b863b0428399bf4b02e0eca273b0cbc8a00a5f54fec31f8978bb0fa3d63",
    cpsat_model: "0dafe65a24b97002eaa44b6f3c55fc387da8f2f2a5bba1c928e02d33fe83cf2a",
    pysat_model: "523d55ddfbf3b32424a1860b3bcc125dd04740ad642f548b9b18625ec230fba7",
}


@pytest.mark.parametrize("build", HASHES)
def test_a_model_built_in_python_keeps_its_hash(build):
    assert hash_of(build()) == f"sha256:{HASHES[build]}"


@every_result
def test_a_result_opens_whole(name):
    result, (start,) = ps.read_result(path_of(name)), records(name, "start")
    assert (result.header.model, result.header.query) == (start["model"], start["query"])
    assert list(zip(result.header.names, result.header.senses, strict=True)) == [
        (each["name"], each["sense"]) for each in start["objectives"]
    ]
    assert given(result) == written(name)
    if name.endswith("killed"):
        assert result.status == "stopped"
        return
    (end,) = records(name, "end")
    assert given(result.candidates) == written(name, "candidate")
    assert (result.status, result.reason) == (end["status"], end.get("reason"))
    assert result.stats.sat_calls == end["stats"]["sat_calls"]
    if "gap" in end:
        assert result.gap == float(end["gap"])
    if "conflict" in end:
        assert end["conflict"].items() <= json.loads(json.dumps(asdict(result.conflict))).items()


@every_result
def test_a_result_verifies(name):
    verdict = ps.verify(HERE / "models" / name.rpartition(".")[0], path_of(name))
    assert verdict.status == "verified", verdict.message


@every_result
def test_a_result_resumes_to_the_whole_answer(name, tmp_path):
    model, _, kind = name.rpartition(".")
    options, final = QUERIES.get(kind, ({}, "complete"))
    copy = Path(shutil.copy(path_of(name), tmp_path))
    result = ps.solve(load(model), output=copy, resume=True, **options).result()
    whole = written(f"{model}.{final}")
    assert result.status == ("complete" if whole else "infeasible")
    assert given(result)[: len(written(name))] == written(name)
    assert sorted(point.objectives for point in result) == sorted(point for point, _ in whole)
    assert given(ps.read_result(copy)) == given(result)
    assert ps.verify(load(model), copy)
    if kind == final:
        assert copy.read_bytes() == path_of(name).read_bytes()
