"""Results in `results/`, which release 0.1.0 wrote of models that it read with float noise.

Never write them again: they are what users hold.
"""

import shutil
from pathlib import Path

import pyomo.environ as pyo
import pytest

import paretosat as ps
from tests.support.algebraic import pulp_pair, pyomo_pair

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
RESULTS = Path(__file__).parent / "results"


def budget(most, crew=12):
    problem, x, y = pulp_pair()
    problem += 4.99 * x + 2500000.10 <= most
    problem += x + y <= crew
    return ps.from_pulp(problem, minimize=[x + y], maximize=[x])


def hours(weight):
    m, x, y = pyomo_pair()
    m.on = pyo.Var(domain=pyo.Binary)
    m.on.fix(0.9999999997, skip_validation=True)
    x.setub(2)
    m.row = pyo.Constraint(expr=2 * x + y >= 4 * m.on)
    return ps.from_pyomo(m, minimize=[x / 3 + y / weight, x])


# The model, the values of x on its front, and whether the saved front is that one.
CASES = {
    "between_steps": (lambda: budget(2500012.07), [0, 1, 2], True),
    "out_of_reach": (lambda: budget(2500015.07, crew=2), [0, 1, 2], True),
    "lost_point": (lambda: budget(2500015.07), [0, 1, 2, 3], False),
    "no_ties": (lambda: hours(1), [0, 1, 2], True),
    "broken_ties": (lambda: hours(6), [0], False),
}


@pytest.mark.parametrize("name", CASES)
def test_a_saved_result_is_refuted_only_if_the_front_differs_and_resumes_rightly(name, tmp_path):
    build, values, is_same = CASES[name]
    model, path = build(), shutil.copy(RESULTS / f"{name}.jsonl", tmp_path)
    verdict = ps.verify(model, path, backend="sat")
    assert verdict.status == ("verified" if is_same else "refuted")
    assert "another model" not in verdict.message
    result = ps.solve(model, output=path, resume=True, backend="sat").result()
    assert (result.status, sorted(p.solution["x"] for p in result)) == ("complete", values)
    assert ps.read_result(path).header.model == result.header.model
    assert ps.verify(model, path, backend="sat").status == "verified"


def test_noise_that_allows_the_same_integers_leaves_the_hash_alone():
    saved = ps.read_result(RESULTS / "between_steps.jsonl")
    assert ps.solve(budget(2500012.07), backend="sat").header.model == saved.header.model


def test_a_result_of_another_model_still_does_not_match():
    verdict = ps.verify(budget(2500015.07), RESULTS / "out_of_reach.jsonl")
    assert "another model" in verdict.message
