from fractions import Fraction

import pytest

from paretosat.model.noise import NoiseFilter, without_noise


@pytest.mark.parametrize(
    ("written", "anywhere", "in_constraint"),
    [
        ("0.10000000000000001", "0.1", "0.1"),
        ("1.234567890120000001", "1.23456789012", "1.23456789012"),
        ("-9.9999999999999867e-02", "-0.1", "-0.1"),
        ("2.9999999999999996", "3", "3"),
        ("0.333333333333333", "0.333333333333333", "1/3"),
        ("0.33333333333333", "0.33333333333333", "0.33333333333333"),
        ("0.009900990099009901", "0.009900990099009901", "0.009900990099009901"),
        ("3.141592653589793", "3.141592653589793", "3.141592653589793"),
        ("1.00000000000200001", "1.00000000000200001", "1.00000000000200001"),
        ("10000000000000001", "10000000000000001", "10000000000000001"),
        ("1.2345678901234567e-400", "1.2345678901234567e-400", "1.2345678901234567e-400"),
    ],
)
def test_a_long_number_becomes_the_first_short_one_that_fits(written, anywhere, in_constraint):
    assert without_noise(Fraction(written)) == Fraction(anywhere)
    assert without_noise(Fraction(written), in_constraint=True) == Fraction(in_constraint)


def test_one_warning_gives_a_count_and_an_example(caplog):
    noise = NoiseFilter()
    for written in ["0.5", "0.333333333333333", "0.10000000000000001"]:
        noise(Fraction(written), in_constraint=True)
    noise.warn("plan.lp")
    assert caplog.messages == [
        "plan.lp: float noise was removed from 2 numbers; "
        "for example, 0.333333333333333 is read as 1/3"
    ]
