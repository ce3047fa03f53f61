"""Each encoding under every assignment of its inputs, and every bound, at small sizes."""

from itertools import combinations, combinations_with_replacement, product

import pytest

from paretosat.backends.sat.oracle import Oracle
from paretosat.encodings import cardinality, sums
from paretosat.encodings.adder import Adder
from paretosat.encodings.order import choice, new_order_encoding, single
from paretosat.encodings.sink import TRUE
from paretosat.encodings.totalizer import Totalizer, plan_totalizer

DOMAINS = [(0,), (0, 1), (0, 2), (0, 7), (0, 1, 2), (0, 3, 5)]
SHAPES = [shape for size in range(4) for shape in combinations_with_replacement(DOMAINS, size)]
SHAPES += [((0, 1),) * 7, ((0, 1), (0, 2), (0, 3), (0, 5), (0, 4, 9))]


def new_sink():
    return Oracle(lambda: None)


def can_hold(sink, literals):
    return sink.solve(literals) is not None


def fixing(addend, value):
    pairs = zip(addend.values, addend.at_least, strict=True)
    return [order_literal if value >= level else -order_literal for level, order_literal in pairs]


def assignments(addends):
    for values in product(*(addend.values for addend in addends)):
        yield sum(values), [lit for part in map(fixing, addends, values) for lit in part]


def totalizer(sink, addends):
    return plan_totalizer(sink, addends, 10**9, 1)


class PropagatingAdder:
    def __init__(self, sink, addends):
        self.at_most = Adder(sink, addends).propagating_at_most


@pytest.mark.parametrize("encode", [totalizer, Adder, PropagatingAdder])
@pytest.mark.parametrize("order", [1, -1])
def test_a_bound_admits_just_the_sums_within_it(encode, order):
    for shape in SHAPES:
        sink = new_sink()
        addends = [new_order_encoding(sink, values) for values in shape]
        encoding = encode(sink, addends)
        bounds = range(-2, sum(map(max, shape)) + 2)[::order]
        literals = {bound: encoding.at_most(bound) for bound in bounds}
        for total, fixed in assignments(addends):
            assert can_hold(sink, [*fixed, *(literals[b] for b in bounds if total <= b)])
            assert not any(can_hold(sink, [*fixed, literals[b]]) for b in bounds if total > b)


@pytest.mark.parametrize("most_clauses", [0, 4, 10**6])
def test_a_row_binds_just_when_its_condition_holds(monkeypatch, most_clauses):
    monkeypatch.setattr(sums, "MOST_CLAUSES", most_clauses)
    for shape in SHAPES:
        ends = range(-1, sum(map(max, shape)) + 2)
        for low, high in [(1, 0), *combinations_with_replacement(ends, 2)]:
            if high - low > 1 and low > -1 and high < ends[-1]:
                continue
            sink = new_sink()
            addends, condition = (
                [new_order_encoding(sink, values) for values in shape],
                sink.new_literal(),
            )
            sums.require_between(sink, addends, low, high, condition)
            for total, fixed in assignments(addends):
                assert can_hold(sink, [*fixed, condition]) == (low <= total <= high)
                assert can_hold(sink, [*fixed, -condition])


@pytest.mark.parametrize("size", [0, 1, 2, 5, 16, 17, 70])
def test_at_most_one_admits_no_two(size):
    sink = new_sink()
    literals = [sink.new_literal() for _ in range(size)]
    cardinality.at_most_one(sink, literals)
    for true in [None, *literals]:
        assert can_hold(sink, [lit if lit == true else -lit for lit in literals])
    assert not any(can_hold(sink, list(pair)) for pair in combinations(literals, 2))


def test_a_choice_takes_the_value_of_its_true_case_and_no_other():
    for values in product([-2, 0, 3], repeat=4):
        sink = new_sink()
        literals = [sink.new_literal() for _ in values]
        least, addend = choice(sink, zip(values, literals, strict=True))
        for value, true in zip(values, literals, strict=True):
            fixed = [lit if lit == true else -lit for lit in literals]
            taken = [
                least + v
                for v, at_least in assignments([addend])
                if can_hold(sink, fixed + at_least)
            ]
            assert taken == [value]


@pytest.mark.parametrize("factor", [-3, -1, 2])
def test_a_addend_times_a_factor_keeps_its_meaning(factor):
    addend = new_order_encoding(new_sink(), (0, 1, 4, 6))
    least, scaled = addend.times(factor)
    assert scaled.at_least[0] == TRUE
    for value in addend.values:
        assert set(fixing(scaled, factor * value - least)) == set(fixing(addend, value))


def test_the_encoding_is_chosen_by_its_size():
    sink = new_sink()
    count = [single(1, sink.new_literal()) for _ in range(60)]
    unlike = [single(3**power, sink.new_literal()) for power in range(60)]
    assert isinstance(sums.encode_sum(sink, count), Totalizer)
    assert isinstance(sums.encode_sum(sink, unlike), Adder)
