from decimal import Decimal

import pytest
from ortools.sat.python import cp_model

import paretosat as ps

NOISY = 0.1 + 0.2


@pytest.mark.parametrize(
    "use",
    [
        lambda model, x: model.add(x <= NOISY),
        lambda model, x: model.add(x * (1 / 3) >= 1),
        lambda model, x: model.minimize((NOISY * x + 0.123456789 * x) / 2),
        lambda model, x: model.minimize(ps.dot([NOISY], [x])),
        lambda model, x: model.minimize(ps.lookup([0, 1, 2, NOISY], x)),
        lambda model, x: model.integer(f"y{len(model.variables)}", 0, NOISY, step=0.1),
    ],
)
def test_a_model_warns_once_of_floats_that_look_like_noise(use, caplog):
    model = ps.Model()
    x = model.integer("x", 0, 3)
    use(model, x)
    use(model, x)
    (message,) = caplog.messages
    assert "float noise" in message


def test_other_numbers_get_no_warning(caplog):
    model = ps.Model()
    x = model.integer("x", 0, 3)
    model.add(0.1 * x + 2**0.5 <= Decimal(repr(NOISY)))
    model.minimize(x * (1 / 3))
    assert not caplog.messages


def test_the_float_stays_as_it_is():
    model = ps.Model()
    model.maximize(NOISY * model.bool("x"))
    assert [p.objectives for p in ps.solve(model, backend="sat")] == [(Decimal(repr(NOISY)),)]


def test_noise_from_the_arithmetic_of_or_tools_is_removed(caplog):
    cp = cp_model.CpModel()
    y = cp.new_int_var(1, 2, "y")
    model = ps.from_cpsat(cp, minimize=[1.1 * (3 * y)], maximize=[0.1 * y + 0.2 * y])
    (message,) = caplog.messages
    assert "2 numbers" in message
    assert sorted(point.objectives for point in ps.solve(model)) == [
        (Decimal("3.3"), Decimal("0.3")),
        (Decimal("6.6"), Decimal("0.6")),
    ]
