import random
from decimal import Decimal
from fractions import Fraction

import pytest

from paretosat.model.noise import NoiseFilter, NoisyFloat, noise_suspects, without_noise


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


def test_the_quick_test_misses_no_noise_and_clears_most_random_numbers():
    draw = random.Random(0)

    def suspects(words):
        return noise_suspects([word.replace(".", "") for word in words], map(float, words))

    words = []
    for _ in range(4000):
        size = 10 ** draw.randint(-4, 9)
        short = Fraction(f"{draw.uniform(-size, size):.{draw.choice([1, 8, 12])}g}")
        meant = draw.choice([short, Fraction(draw.randint(1, 10**9) % (10 + int(size)), 97)])
        error = draw.choice([0, 1e-16, 9e-13, 1e-12]) * draw.choice([-1, 1])
        words.append(format(Decimal(f"{float(meant) * (1 + error):.{draw.randint(15, 17)}g}"), "f"))
    values = map(Fraction, words)
    noisy = {at for at, v in enumerate(values) if without_noise(v, in_constraint=True) != v}
    assert len(noisy) > 1000
    assert noisy <= set(suspects(words))
    assert len(suspects([f"{draw.uniform(0.01, 100):.17g}" for _ in range(1000)])) < 20


def test_a_marked_float_does_not_replace_an_equal_number_later():
    seventh = Fraction("0.14285714285714285")
    without_noise(NoisyFloat(seventh))
    assert type(without_noise(seventh)) is Fraction
