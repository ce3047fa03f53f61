"""Random models, on every driver and back end, against a brute force."""

from decimal import Decimal
from fractions import Fraction

from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

import paretosat as ps
from tests.model import brute_force, cases
from tests.pairs import every_pair

FUNCTIONS = ("implies", "all_of", "any_of", "all_different", "maximum", "minimum", "dot", "lookup")
SYMBOLIC = {name: getattr(ps, name) for name in FUNCTIONS} | {
    "decimal": Decimal,
    "floating": float,
    "negated": lambda truth: not truth if isinstance(truth, bool) else ~truth,
    "among": lambda choice, options: choice.among(options),
}


def declared(model, variable):
    values = variable.values
    domain, keywords = [], {}
    if variable.kind == "choice":
        domain = [values]
    elif variable.kind == "integer":
        domain = [cases.as_decimal(values[0]), cases.as_decimal(values[-1])]
        keywords["step"] = values[1] - values[0] if len(values) > 1 else Fraction(1, 4)
    if variable.size is None:
        return getattr(model, variable.kind)(variable.name, *domain, **keywords)
    return getattr(model, variable.kind + "s")(variable.name, variable.size, *domain, **keywords)


def build(case):
    model = ps.Model()
    names = {variable.name: declared(model, variable) for variable in case.variables}
    for text in case.constraints:
        model.add(eval(text, SYMBOLIC, names))
    for sense, text in case.objectives:
        (model.minimize if sense == "min" else model.maximize)(eval(text, SYMBOLIC, names))
    return model


def check(case, algorithm, backend, workers=1):
    bounds = [
        f"f{place + 1} {'<=' if case.objectives[place][0] == 'min' else '>='} "
        f"{cases.as_decimal(worst)}"
        for place, worst in case.bounds.items()
    ]
    run = ps.solve(
        build(case),
        algorithm=algorithm,
        backend=backend,
        all_solutions=case.all_solutions,
        bound=bounds,
        workers=workers,
        time_limit=60,
    )
    try:
        result = run.result()
    except ps.UnsupportedError:
        if case.past_64_bits and backend != "sat":
            return
        raise

    expected = brute_force.front(case)
    assert result.status == ("complete" if expected else "infeasible")
    found = {}
    for point in result:
        assert all(type(value) in (int, Decimal) for value in point.objectives)
        values = [point.solution[variable.name] for variable in case.variables]
        solution = tuple(tuple(value) if isinstance(value, list) else value for value in values)
        found.setdefault(point.objectives, []).append(solution)
    assert found.keys() == expected.keys()
    for point, solutions in found.items():
        assert set(solutions) <= expected[point]
        wanted = len(expected[point]) if case.all_solutions else 1
        assert len(solutions) == len(set(solutions)) == wanted


@every_pair
@settings(
    max_examples=40,
    derandomize=True,
    deadline=None,
    phases=[Phase.generate],  # a smaller seed makes no smaller model
    suppress_health_check=list(HealthCheck),
)
@given(case=st.randoms(use_true_random=True).map(cases.case), workers=st.integers(1, 2))
def test_the_front_is_that_of_a_brute_force(algorithm, backend, case, workers):
    assume(len(brute_force.front(case)) <= 40)  # a larger front only takes longer
    check(case, algorithm, backend, workers)
