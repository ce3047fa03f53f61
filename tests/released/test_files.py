"""What a release read or wrote still opens whole. A result is named MODEL.KIND.jsonl."""

import json
import shutil
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path

import pulp
import pyomo.environ as pyomo
import pytest
from ortools.sat.python import cp_model

import paretosat as ps

HERE = Path(__file__).parent
RESULTS = sorted(path.stem for path in (HERE / "results").iterdir())
MODELS = [name.removesuffix(".complete") for name in RESULTS if name.endswith(".complete")]
WORKBOOKS = sorted(path.stem for path in (HERE / "workbooks").iterdir())
FLAGS = {
    "garden": {
        "minimize": "price",
        "maximize": "bloom",
        "one_per": "bed",
        "require": "price <= 20",
    },
    "crew": {
        "minimize": "wage",
        "maximize": "tips",
        "require": ["count == 2 where role = waiter", "wage <= 200 per shift", "mean skill >= 2.5"],
    },
    "kiln": {"maximize": "takings", "minimize": "vases"},
}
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
    "highs": ({"backend": "highs"}, "highs"),
    "highs-stopped": ({"backend": "highs"}, "highs"),
}
# The options of each kind of run with continuous variables and two objectives.
HEATING = {
    "bounds": {"bound": "money <= 27"},
    "infeasible": {"bound": ["money <= 17", "smoke <= 10"]},
    "weights": {"weights": [1, 1]},
    "coarse": {"tolerance": 0.01},
    "complete": {},
    "resumed": {},
}
BLENDS = [name for name in RESULTS if name.startswith("blend")]
DISCRETE = [name for name in RESULTS if not name.startswith(("blend", "heating"))]

every_result = pytest.mark.parametrize("name", RESULTS)


def load(model):
    return ps.load(HERE / "models" / model, **FLAGS.get(model.partition(".")[0], {}))


def path_of(name):
    return HERE / "results" / f"{name}.jsonl"


def records(name, kind):
    lines = path_of(name).read_text().splitlines()
    has_floats = json.loads(lines[0])["format"] == 2

    def number(text):
        return float(text) if has_floats and text.endswith("0") else Decimal(text)

    every = [json.loads(line, parse_float=number) for line in lines]
    return [record for record in every if record["type"] == kind]


def written(name, kind="point"):
    return [(tuple(each["objectives"]), each["solution"]) for each in records(name, kind)]


def given(points):
    return [(point.objectives, point.solution) for point in points]


def written_segments(name):
    return [
        [(tuple(end["objectives"]), end["solution"], end["open"]) for end in each["ends"]]
        for each in records(name, "segment")
    ]


def given_segments(result):
    return [
        [(*end, is_open) for end, is_open in zip(given(each.ends), each.open, strict=True)]
        for each in result.segments
    ]


def outline(points, segments):
    """A front's numbers in one list, with 1 after an open end and 0 after a closed one."""
    pieces = [[*point] for point, _ in points]
    pieces += [[n for point, _, is_open in ends for n in (*point, +is_open)] for ends in segments]
    return [float(number) for piece in sorted(pieces) for number in piece]


def hash_of(model):
    return ps.solve(model, time_limit=0).header.model


@pytest.mark.parametrize("model", MODELS)
def test_a_file_keeps_its_hash_and_its_front(model):
    result = ps.solve(load(model)).result()
    assert result.header.model == records(f"{model}.complete", "start")[0]["model"]
    points, segments = written(f"{model}.complete"), written_segments(f"{model}.complete")
    if segments:
        front = pytest.approx(outline(points, segments), abs=1e-5)
        assert outline(given(result), given_segments(result)) == front
    else:
        assert sorted(point.objectives for point in result) == sorted(point for point, _ in points)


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


def mixed_model():
    model = ps.Model()
    flow, spare = model.reals("flow", 2, 0, 7.5), model.real("spare")
    size, parts = model.integer("size", 1, 9), model.integer("parts", 1, 4)
    model.add(ps.implies(size % parts == 0, flow[0] + spare <= size // 2))
    model.add(size / parts <= 3.5)
    model.minimize(abs(spare) + ps.maximum(flow) + round(size / parts, 1), "cost")
    model.maximize(flow[0] + 0.25 * flow[1] * (size > 4))
    return model


def pulp_model():
    problem = pulp.LpProblem("mill")
    bags, hours = problem.add_variable("bags", 0, 5, "Integer"), problem.add_variable("hours", 0, 8)
    problem += 1.5 * bags <= hours + 2, "time"
    return ps.from_pulp(problem, minimize={"wage": 3 * hours + 1}, maximize=[bags])


def pyomo_model():
    model = pyomo.ConcreteModel()
    model.bags = pyomo.Var([1, 2], domain=pyomo.Integers, bounds=(0, 5))
    model.hours = pyomo.Var(bounds=(0, 8))
    model.time = pyomo.Constraint(expr=1.5 * model.bags[1] + model.bags[2] / 4 <= model.hours + 2)
    model.wage = pyomo.Objective(expr=3 * model.hours + 1)
    model.output = pyomo.Objective(expr=model.bags[1] + model.bags[2], sense=pyomo.maximize)
    return ps.from_pyomo(model)


HASHES = {
    mixed_model: "6cf799fcf51b261eb2c46b17f04c4fc8e72c8232f21c2f6c320767f12d47dddc",
    pulp_model: "795131d22fd12e7cce97923234beea7c5d1781fdcf27892f343d7fbd970e8289",
    pyomo_model: "6fb70b0a2e9679b9c332394006135f9f24c0abb9d9e2ac5b8e535d6bbc560419",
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
    assert (given(result), given_segments(result)) == (written(name), written_segments(name))
    assert result.tolerance == (float(start["tolerance"]) if "tolerance" in start else None)
    assert result.header.source == start.get("source")
    assert result.header.limits == start.get("limits", {})
    assert [point.totals for point in result] == [
        each.get("totals", {}) for each in records(name, "point")
    ]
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


@pytest.mark.parametrize("name", DISCRETE)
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


def resumed(name, folder, **options):
    """The result of going on from a copy, which must keep what it held, open and verify."""
    model, copy = load(name.rpartition(".")[0]), Path(shutil.copy(path_of(name), folder))
    result = ps.solve(model, output=copy, resume=True, **options).result()
    points, segments = written(name), written_segments(name)
    assert given(result)[: len(points)] == points
    assert given_segments(result)[: len(segments)] == segments
    saved = ps.read_result(copy)
    assert (given(saved), given_segments(saved)) == (given(result), given_segments(result))
    assert ps.verify(model, copy)
    return result, copy


@pytest.mark.parametrize("kind", HEATING)
def test_a_finished_result_with_reals_is_left_as_it_is(kind, tmp_path):
    result, copy = resumed(name := f"heating.toml.{kind}", tmp_path, **HEATING[kind])
    assert result.status == records(name, "end")[0]["status"]
    assert copy.read_bytes() == path_of(name).read_bytes()


@pytest.mark.parametrize("kind", ["stopped", "interrupted", "killed"])
def test_a_result_with_reals_resumes_to_every_segment(kind, tmp_path):
    result, _ = resumed(f"heating.toml.{kind}", tmp_path)
    assert result.status == "complete"
    whole = outline([], written_segments("heating.toml.complete"))
    assert outline([], given_segments(result)) == pytest.approx(whole, abs=1e-5)


@pytest.mark.parametrize("name", BLENDS)
def test_a_result_with_reals_and_three_objectives_resumes_to_a_smaller_gap(name, tmp_path):
    result, _ = resumed(name, tmp_path, gap=0.2)
    assert (result.reason, result.gap <= 0.2) == ("gap", True)


@pytest.mark.parametrize("name", WORKBOOKS)
def test_a_workbook_opens_whole_and_verifies(name):
    workbook = HERE / "workbooks" / f"{name}.xlsx"
    result = ps.read_result(workbook)
    assert (result.status, result.header) == ("complete", ps.read_result(path_of(name)).header)
    assert (given(result), given_segments(result)) == (written(name), written_segments(name))
    assert ps.verify(HERE / "models" / name.rpartition(".")[0], workbook)
