"""The bounds and the candidates' gap of an exact result, against all solutions of small models."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product
from math import ceil
from operator import le, lt, mul

import numpy as np
import pytest

import paretosat as ps
from paretosat.backends.offer import Request, Suitability
from paretosat.lowering.lower import lower
from paretosat.lowering.problem import Problem, Row, total
from paretosat.model.fingerprint import fingerprint
from paretosat.results import jsonl
from paretosat.results.writer import Ending
from paretosat.verification.certificates.cuts import Cliques, sides_of, strengthened
from paretosat.verification.certificates.planes import PlaneProver
from paretosat.verification.checkers import second_opinions
from paretosat.verification.prover import Prover
from paretosat.verification.setting import Setting, Stage
from paretosat.verification.unmatched import open_corners
from paretosat.workers.budget import Budget

STEP = Decimal("0.5")


class Small:
    """Mixed senses, halves and a constant. The first item makes each objective's step a half."""

    def __init__(self, seed, objectives=2, worst=None):
        rng, self.model = random.Random(seed), ps.Model()
        take, loads = self.model.bools("take", 7), [rng.randint(2, 9) for _ in range(7)]
        self.model.add(ps.dot(loads, take) <= 17)
        self.signs = [1 if place % 2 else -1 for place in range(objectives)]
        rows = [[STEP, *(STEP * rng.randint(-3, 20) for _ in range(6))] for _ in self.signs]
        for place, (sign, row) in enumerate(zip(self.signs, rows, strict=True)):
            add = self.model.minimize if sign > 0 else self.model.maximize
            add(ps.dot(row, take) + 7, f"f{place}")
        points = [
            ps.Point(tuple(7 + sum(map(mul, row, bits)) for row in rows), {"take": list(bits)})
            for bits in product((0, 1), repeat=7)
            if sum(map(mul, loads, bits)) <= 17
        ]
        self.solutions = [each for each in points if worst is None or each.objectives[1] <= worst]
        self.query = {} if worst is None else {"bounds": {"f1": worst}}
        self.candidates = self.undominated(rng.sample(self.solutions, 8))

    def steps(self, point):
        return tuple(int(s * at / STEP) for s, at in zip(self.signs, point.objectives, strict=True))

    def undominated(self, points):
        at = {self.steps(point): point for point in points}
        return tuple(at[p] for p in at if not any(q != p and all(map(le, q, p)) for q in at))

    def bound(self, weights):
        signed = tuple(2 * sign * each for sign, each in zip(self.signs, weights, strict=True))
        return ps.Bound(signed, min(sum(map(mul, weights, self.steps(p))) for p in self.solutions))

    def gap(self, plans):
        """The least that is true, and its margins."""
        given = [*map(self.steps, plans)]
        ranges = [max(1, max(each) - min(each)) for each in zip(*given, strict=True)]

        def share(plan, point):
            return max(
                Fraction(a - b, size) for a, b, size in zip(plan, point, ranges, strict=True)
            )

        gap = max(min(share(q, p) for q in given) for p in map(self.steps, self.solutions))
        return ceil(gap * 10**9) / 10**9, tuple(int(gap * size) * STEP for size in ranges)

    def result(self, points=(), **rest):
        names, senses = zip(*((o.name, o.sense) for o in self.model.objectives), strict=True)
        header = ps.Header(fingerprint(self.model), self.query, names, senses, "box", "native")
        return ps.Result(header, points, "stopped", "time", ps.Stats(), **rest)

    def verify(self, backend="auto", **claims):
        return ps.verify(self.model, self.result(**claims), workers=1, backend=backend)


@pytest.mark.parametrize("backend", ["auto", "cpsat"])
@pytest.mark.parametrize("worst", [None, 15])
@pytest.mark.parametrize("weights", [(1, 0), (3, 2), (1, 7), (10**9 + 1, 10**9)])
def test_a_bound_holds_to_its_last_unit(weights, worst, backend):
    small = Small(1, worst=worst)
    true = small.bound(weights)
    assert "1 bound holds" in small.verify(backend, bounds=(true,)).message
    verdict = small.verify(backend, bounds=(true, replace(true, level=true.level + 1)))
    assert "below the bound" in verdict.message
    assert sum(map(mul, true.weights, verdict.witness.objectives)) == true.level


def test_a_bound_may_have_weights_of_many_digits():
    small = Small(2)
    true = small.bound((10**24 + 1, 3 * 10**23))
    assert small.verify(bounds=(true,))
    assert small.verify(bounds=(replace(true, level=true.level + 1),)).status == "refuted"


@pytest.mark.parametrize(("level", "holds"), [(0, True), (1, False)])
def test_a_bound_with_no_weights_holds_if_its_level_is_not_positive(level, holds):
    assert bool(Small(1).verify(bounds=(ps.Bound((0, 0), level),))) == holds


@pytest.mark.parametrize("bound", [ps.Bound((1, 1), 0), ps.Bound((-1,), 0)])
def test_a_malformed_bound_is_bad_input(bound):
    with pytest.raises(ps.InputError, match=r"wrong sign|one value for each"):
        Small(1).verify(bounds=(bound,))


@pytest.mark.parametrize(
    ("objectives", "worst"), [(2, None), (2, 15), (3, None), (4, 18), (6, None)]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_gap_and_the_margins_hold_just_if_they_are_not_too_small(seed, objectives, worst):
    small = Small(seed, objectives, worst)
    points = small.undominated(small.solutions)[: seed % 2]
    plans = small.undominated([*small.candidates, *points])
    gap, margins = small.gap(plans)
    bounds = tuple(
        small.bound([1 + (at == own) for at in range(objectives)]) for own in range(seed)
    )
    given = {"points": points, "candidates": plans, "bounds": bounds}
    verdict = small.verify(**given, candidate_gap=gap, candidate_margins=margins)
    assert verdict, verdict.message
    assert "candidate gap" in verdict.message
    for claim in (gap - 1e-6, margins), (gap, tuple(max(0, each - STEP) for each in margins)):
        verdict = small.verify(**given, candidate_gap=claim[0], candidate_margins=claim[1])
        assert "beats the points and candidates" in verdict.message
        assert not any(all(map(le, small.steps(q), small.steps(verdict.witness))) for q in plans)


def test_a_gap_above_one_is_still_a_claim():
    small = Small(1)
    worst = (max(small.solutions, key=lambda point: sum(small.steps(point))),)
    gap, _ = small.gap(worst)
    assert gap > 2
    assert small.verify(candidates=worst, candidate_gap=gap)
    assert not small.verify(candidates=worst, candidate_gap=gap - 1)
    assert not small.verify(candidate_gap=gap)


def test_a_bound_rules_out_only_boxes_within_the_query(tmp_path):
    """The plane is true up to 15 in the second objective. The box reaches beyond, and is false."""
    small, path = Small(1, worst=15), tmp_path / "run.jsonl"
    bound = small.bound((1, 0))
    best = max(Small(1).solutions, key=lambda point: point.objectives[0])
    assert sum(map(mul, bound.weights, best.objectives)) < bound.level
    start = jsonl.JsonLinesWriter(small.result().header, ()).start()
    path.write_text(start + jsonl.bound_record(bound) + jsonl.empty_records([best.objectives]))
    assert "recorded as empty" in ps.verify(small.model, path, workers=1).message


@pytest.mark.parametrize("may_help", [False, True])
def test_makers_come_after_the_others_and_wait_for_a_stall(may_help):
    setting = Setting("auto", {"cpsat"}, 1, Budget(None), Stage(), makers_may_help=may_help)
    request = Request(lower(Small(1).model).problem, setting.budget, verifies=True)
    offers = list(second_opinions(request, setting, only_boxes=True))
    own = {offer.suitability for offer in offers if offer.name == "cpsat"}
    assert own == ({Suitability.POOR} if may_help else set())
    assert offers[0].name != "cpsat"


def test_a_dominated_candidate_is_refuted():
    small = Small(1)
    assert "is dominated" in small.verify(candidates=tuple(small.solutions)).message


def test_a_faulty_candidate_is_named_among_many():
    small = Small(1)
    faulty = ps.Point((99, 99), {"take": [1] * 7})
    assert small.verify(candidates=(*small.candidates, faulty)).witness == faulty


def test_in_a_file_seen_records_match_nothing_and_bounds_need_no_end(tmp_path):
    small, path = Small(1), tmp_path / "run.jsonl"
    writer = jsonl.JsonLinesWriter(small.result().header, ())
    true, (gap, margins) = small.bound((1, 1)), small.gap(small.candidates)

    def verdict(*records):
        path.write_text(
            "".join([writer.start(), *map(jsonl.seen_record, small.solutions), *records])
        )
        return ps.verify(small.model, path, workers=1)

    def end(gap):
        rest = {"candidate_gap": gap, "candidate_margins": margins}
        return writer.end(Ending("stopped", "time", 0, ps.Stats(), small.candidates, **rest))

    assert verdict(jsonl.bound_record(true))
    assert verdict(jsonl.bound_record(replace(true, level=true.level + 1))).status == "refuted"
    assert verdict(end(gap))
    assert verdict(end(gap - 1e-6)).status == "refuted"


def test_a_gap_that_follows_from_the_relaxation_needs_no_search(monkeypatch):
    """With a margin of 1, the plans leave boxes such as (1, 7), which lie under the plane."""
    small, model = Small(0), ps.Model()
    x, y = model.integer("x", 0, 9), model.integer("y", 0, 9)
    model.add(x + y >= 9)
    model.minimize(x, "x")
    model.minimize(y, "y")
    small.model, asked = model, []
    monkeypatch.setattr(Prover, "inside", lambda _, boxes, step: asked.extend(boxes))
    monkeypatch.setattr(Prover, "under", None)
    plans = tuple(ps.Point((at, 9 - at), {"x": at, "y": 9 - at}) for at in (0, 3, 6, 9))
    assert small.verify(candidates=plans, bounds=(ps.Bound((1, 1), 9),), candidate_gap=0.112)
    assert asked == []


@pytest.mark.parametrize("size", [1, 2, 3, 5])
def test_the_open_corners_hold_just_what_no_plan_matches_or_is_known_empty(size):
    rng, grid = random.Random(size), list(product(range(3), repeat=size))
    for _ in range(30):
        plans, level = rng.choices(grid, k=rng.randint(0, 7)), rng.randint(0, 2 * size)
        corners = open_corners(
            np.array(plans, int).reshape(-1, size),
            np.full(size, 3),
            lambda corner, level=level: sum(corner - 1) < level,
            lambda: None,
        )
        corners = [corner.tolist() for corner in corners]
        for cell in grid:
            is_matched = any(all(map(le, plan, cell)) for plan in plans)
            is_open = any(all(map(lt, cell, corner)) for corner in corners)
            assert is_open != is_matched or (not is_open and sum(cell) < level)


def random_problem(rng):
    bounds = (*[(0, 1)] * 5, (-1, 2))

    def terms(count):
        return tuple(
            (at, rng.choice([-6, -2, -1, 1, 2, 3, 9])) for at in rng.sample(range(6), count)
        )

    rows = [
        Row(terms(rng.randint(2, 4)), rng.choice([None, -3]), rng.randint(0, 7), condition)
        for condition in (None, None, None, rng.choice([0, ~1]))
    ]
    clauses = [
        tuple(rng.choice([at, ~at, ~at]) for at in rng.sample(range(5), 2)) for _ in range(4)
    ]

    def meets(values):
        def is_true(literal):
            return literal is None or (values[literal] if literal >= 0 else not values[~literal])

        sums = [(row, total(row.terms, values)) for row in rows if is_true(row.condition)]
        are_met = all((row.low or -99) <= at <= row.high for row, at in sums)
        return are_met and all(any(map(is_true, clause)) for clause in clauses)

    solutions = [*filter(meets, product(*(range(low, high + 1) for low, high in bounds)))]
    return Problem(bounds, 6, (terms(6),), tuple(rows), tuple(clauses)), solutions


def test_no_cut_loses_a_solution_and_no_false_plane_is_proven():
    rng, cuts = random.Random(0), 0
    for problem, solutions in (random_problem(rng) for _ in range(150)):
        bounds, sides = strengthened(problem.bounds, sides_of(problem, (99,)), lambda: None)
        cliques = Cliques(bounds, sides).broken_by([rng.random() for _ in bounds])
        cuts += len(cliques)
        for values in solutions:
            assert all(low <= at <= high for at, (low, high) in zip(values, bounds, strict=True))
            assert all(total(terms, values) <= high for terms, high in sides + cliques)
        if least := [total(problem.objectives[0], values) for values in solutions]:
            prover = PlaneProver(problem, (99,), Budget(None))
            assert not prover.proves(problem.objectives[0], min(least) + 1)
    assert cuts


def test_the_relaxation_proves_what_a_clique_or_a_smaller_coefficient_gives():
    """At most one of four is true. And 3 units need the switch, which the big-M alone hides."""
    pairs = tuple((~a, ~b) for a, b in combinations(range(4), 2))
    rows = Row(((4, 1), (5, -1000)), None, 0), Row(((4, 1),), 3, 5)
    goals = tuple((at, -1) for at in range(4)), ((5, 10),)
    problem = Problem((*[(0, 1)] * 4, (0, 1000), (0, 1)), 6, goals, rows, pairs)
    prover = PlaneProver(problem, problem.highest, Budget(None))
    assert prover.proves(goals[0], -1)
    assert prover.proves(goals[1], 10)


def test_the_relaxation_proves_a_plane_with_more_digits_than_a_float():
    """Two of the three are needed, so the least sum is that of the two cheapest."""
    costs = 10**25 + 12_345, 3 * 10**25 + 1, 7 * 10**25 + 3
    terms, row = tuple(enumerate(costs)), Row(((0, 1), (1, 1), (2, 1)), 2, None)
    problem = Problem(((0, 1),) * 3, 3, (terms,), (row, Row(((0, 1), (2, -1)), 0, None)))
    prover = PlaneProver(problem, problem.highest, Budget(None))
    assert prover.proves(terms, costs[0] + costs[1])
    assert not prover.proves(terms, costs[0] + costs[1] + 1)
