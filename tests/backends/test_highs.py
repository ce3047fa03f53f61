"""`highs` on discrete problems. Mixed ones are in test_mixed_solvers.py."""

import highspy
import pytest

import paretosat as ps
from paretosat.backends.highs.solver import HighsSolver
from paretosat.lowering.problem import Problem, Row
from tests.support.contract import Contract, check_against_brute_force


class TestContract(Contract):
    solver_class = HighsSolver

    @pytest.mark.parametrize("scale", [1, 1000, 10**5])
    def test_every_call_agrees_with_brute_force(self, scale):
        for seed in range(15):
            check_against_brute_force(HighsSolver, seed + scale, scale)

    def test_a_wide_variable_is_not_climbed_a_value_at_a_time(self):
        row = Row(((0, 3), (1, 5)), None, 10**8 + 1)
        solver = HighsSolver(Problem(((0, 10**8),) * 2, 2, (((0, -1), (1, -1)),), (row,)))
        assert solver.find((0,)).point == (-((10**8 + 1) // 3),)


def trade_off(weight, other):
    model = ps.Model()
    x, y = model.integer("x", 0, 2), model.integer("y", 0, 1)
    model.minimize(weight * x + other * y, name="cost")
    model.maximize(x + 3 * y, name="gain")
    return model


@pytest.mark.parametrize("algorithm", ["auto", "gia", "oia", "aem", "box", "tpa"])
def test_a_named_run_has_exact_numbers_and_states_a_tolerance(algorithm):
    result = ps.solve(trade_off(10**20, 2 * 10**20), backend="highs", algorithm=algorithm).result()
    front = [(0, 0), (10**20, 1), (2 * 10**20, 3), (3 * 10**20, 4), (4 * 10**20, 5)]
    assert sorted(point.objectives for point in result.points) == front
    assert result.header.tolerance is not None


def test_neighbours_that_floats_would_confuse_are_refused():
    with pytest.raises(ps.UnsupportedError, match="neighbouring values"):
        list(ps.solve(trade_off(10**12, 10**12 + 1), backend="highs"))


def test_the_users_own_highs_may_choose_its_threads_before_and_after():
    def ours():
        return HighsSolver(Problem(((0, 3),), 1, (((0, -1),),), ())).find((-3,)).point

    def theirs():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 2)
        highs.maximize(highs.addIntegral(0, 3))
        return highs.getModelStatus()

    optimal = highspy.HighsModelStatus.kOptimal
    assert [ours(), theirs(), ours(), theirs()] == [(-3,), optimal, (-3,), optimal]
