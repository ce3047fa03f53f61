"""What `auto` decides: which back ends work on a problem, in what order, and with which driver.

A back end is rated twice: from the problem alone, which is quick, and then from the facts on its
offer, which can only lower the rating. Each rating is logged with its reason.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from heapq import heapify, heappop, heappush
from itertools import chain
from math import log2, prod
from typing import TYPE_CHECKING, NamedTuple

from paretosat.backends import registry, structure
from paretosat.backends.base import BaseSolver
from paretosat.backends.formula_size import clause_count, may_pass_64_bits
from paretosat.backends.offer import Clock, Facts, MixedOffer, Offer, Request, Suitability
from paretosat.backends.registry import NAMES
from paretosat.errors import LOG, UnsupportedError
from paretosat.lowering.problem import Problem

if TYPE_CHECKING:
    from paretosat.lowering.mixed.problem import MixedProblem

UNSUITED, POOR, MODEST, ORDINARY, FAIR, GOOD, IDEAL = Suitability

# With more objectives than this, boxes multiply far faster than points.
_MOST_OBJECTIVES_FOR_BOXES = 5
# A larger formula would take most of a gigabyte, and minutes to write in a small share of turns.
_MOST_CLAUSES = 5_000_000
# Over so few variables, setting up is most of the work, and `sat` sets up soonest.
_FEW_VARIABLES = 12
# `native` soon searches so few ways to choose, as a power of two, whatever its bounds.
_TINY_TREE_BITS = 24
# Its table has a fixed size, and sums all rows into one. Past these it sees little of a problem.
_MOST_TABLE_ROWS, _MOST_TABLE_LAYERS = 8, 1024
# With more coefficients, finding the multipliers for its first table would outlast a trial turn.
_MOST_TRIAL_ENTRIES = 20_000
# `enumerate` visits a few million nodes a second, and its bounds usually spare it most of the tree.
_QUICK_TREE_BITS, _PRUNABLE_TREE_BITS, _HOPELESS_TREE_BITS = 28, 42, 80
# Within a piece `piecewise` only halves boxes. So it may visit each line along the longest axis,
# and each setting of the variables that no function takes. Many pieces leave little within each.
_FEW_LINES, _FEW_SETTINGS, _MANY_PIECES = 10**6, 1000, 200
# With reals, each branch copies the tableau. Past this size that takes as long as a sparse solve.
_SMALL_TABLEAU = 1_000_000


class _Rating(NamedTuple):
    suitability: Suitability
    reason: str


def offers(
    problem: Problem, algorithm: str, backend: str | type[BaseSolver], clock: Clock
) -> Iterator[Offer]:
    """Those that may take turns under the user's choices, best first. There is at least one."""
    general = _general_driver(problem) if algorithm == "auto" else algorithm
    request = Request(problem, clock, excludes=general == "gia")
    if algorithm == "bnb":
        return _sweeping_offers(backend, request)
    return ranked_offers(request) if backend == "auto" else iter(offers_of(backend, request))


def driver(problem: Problem, offer: Offer) -> str:
    return "bnb" if offer.sweeper else _general_driver(problem)


def _general_driver(problem: Problem) -> str:
    return "box" if len(problem.objectives) <= _MOST_OBJECTIVES_FOR_BOXES else "gia"


def deserves_trial(offer: Offer | MixedOffer, *, is_stalled: bool, is_quick: bool) -> bool:
    """Whether a back end that is next in order should be loaded, given how the others fare."""
    if offer.suitability <= POOR and not is_stalled:
        return False
    # One call for each box cannot beat a run that already proves points quickly.
    is_general = isinstance(offer, Offer) and not offer.sweeper
    return not (is_quick and is_general and offer.suitability <= ORDINARY)


def mixed_offers(
    problem: "MixedProblem", clock: Clock, names: Collection[str] = NAMES
) -> list[MixedOffer]:
    """The offers for a model with continuous variables, best first, or else the last refusal."""
    able = " or ".join(registry.names_with("mixed_offer"))
    offers, refusal = [], UnsupportedError(f"continuous variables need the back end {able}")
    for name in names:
        try:
            if make := registry.backend(name).mixed_offer:
                offer = make(problem, clock)
                _log(name, rating := _rate_with_reals(offer))
                offers.append(replace(offer, suitability=rating.suitability))
        except UnsupportedError as error:
            LOG.info("%s refuses the model: %s", name, error)
            refusal = error
    if not offers:
        raise refusal
    return sorted(offers, key=lambda offer: -offer.suitability)


def ranked_offers(request: Request, names: Collection[str] = NAMES) -> Iterator[Offer]:
    """The exact offers that suit the problem, best first, or else the first refusal.

    Offers can be slow to make, so a back end is asked only when its estimate is the best one left.
    """
    problem = request.problem
    sizes = len(problem.objectives), len(problem.bounds), len(problem.rows), len(problem.clauses)
    LOG.info("ranking back ends: objectives %d, variables %d, rows %d, clauses %d", *sizes)
    estimates = {name: _estimate(name, request) for name in names}
    for name, estimate in estimates.items():
        _log(name, estimate)
    queue = [(-rank, NAMES.index(name), -1) for name, (rank, _) in estimates.items() if rank]
    heapify(queue)
    offers: dict[str, Sequence[Offer]] = {}
    refusals, given = [], 0
    while queue:
        _, place, setting = heappop(queue)
        if (name := NAMES[place]) in offers:
            given += 1
            LOG.info("choice %d: %s%s", given, name, " with other settings" if setting else "")
            yield offers[name][setting]
            continue
        try:
            offers[name] = _rated_offers(name, request, estimates[name])
        except UnsupportedError as error:
            LOG.info("%s refuses the model: %s", name, error)
            refusals.append(error)
            continue
        for setting, offer in enumerate(offers[name]):
            if offer.suitability:
                heappush(queue, (-offer.suitability, place, setting))
    if not given:
        raise refusals[0] if refusals else UnsupportedError("no back end suits this model")


def offers_of(backend: str | type[BaseSolver], request: Request) -> Sequence[Offer]:
    """Of the back end that the user named, or wrote."""
    name = backend if isinstance(backend, str) else backend.__name__
    if request.problem.opaque is not None and backend not in registry.names_with("takes_opaque"):
        raise _needs_other_backend(name)
    if isinstance(backend, str):
        LOG.info("%s is the only back end that this run may use", name)
        return _rated_offers(name, request, _estimate(name, request))
    return [Offer(name, lambda: backend)]


def _sweeping_offers(backend: str | type[BaseSolver], request: Request) -> Iterator[Offer]:
    if request.problem.opaque is not None:
        raise _needs_other_backend("bnb")
    names = registry.names_with("sweeps")
    if backend not in ("auto", *names):
        raise UnsupportedError(
            f"bnb runs only on the {' or '.join(names)} back end; use box with any other"
        )
    if backend == "auto":
        offers = ranked_offers(request, names)
        with suppress(UnsupportedError):
            return chain([next(offers)], offers)
        backend = names[0]  # none suits the model, but this one may still take it
    return iter(offers_of(backend, request))


def _needs_other_backend(asked: str) -> UnsupportedError:
    able = " or ".join(registry.names_with("takes_opaque"))
    return UnsupportedError(f"a model from CP-SAT runs only on {able}, so not with {asked}")


def _log(name: str, rating: _Rating, stage: str = "") -> None:
    LOG.info("%s is %s%s: %s", name, rating.suitability.name.lower(), stage, rating.reason)


def _estimate(name: str, request: Request) -> _Rating:
    backend = registry.backend(name)
    if not backend.exact:
        return _Rating(UNSUITED, "it rests on a tolerance, and the model is discrete")
    if request.problem.opaque is not None and not backend.takes_opaque:
        return _Rating(UNSUITED, "it takes no model from CP-SAT")
    rule = _ESTIMATES.get(name)
    return rule(request) if rule else _Rating(ORDINARY, "no rule speaks of it")


def _rated_offers(name: str, request: Request, rating: _Rating) -> list[Offer]:
    problem, offers = request.problem, registry.backend(name).offers(request)
    facts, rule = offers[0].facts, _SECOND_LOOKS.get(name)
    second = rule(problem, facts, rating.suitability) if rule else None
    if second and second.suitability <= rating.suitability:
        _log(name, rating := second, " on a closer look")
    easy = name == "native" and (facts.bits <= _TINY_TREE_BITS or facts.is_unconstrained)
    # Two objectives leave one hard box at a time, and a second solver would learn it all again.
    single = name == "sat" and len(problem.objectives) <= 2
    return [
        replace(offer, suitability=rating.suitability, easy=easy, single_threaded=single)
        for offer in offers
    ]


def _estimate_sat(request: Request) -> _Rating:
    problem = request.problem
    if structure.is_about_distances(problem):
        return _Rating(GOOD, "the model is about order and distance, which short clauses express")
    is_formula = problem.clauses and not problem.rows and structure.is_boolean(problem)
    if is_formula and len(problem.bounds) <= _FEW_VARIABLES:
        return _Rating(IDEAL, "the model is a formula that is solved before a kernel could load")
    is_logic = structure.is_clause_heavy(problem)
    if is_logic and not _is_weighted_program(problem):
        # `native` bounds logic only as an assignment, and looking for one takes as long as many a
        # formula takes to solve. So it is asked first only if its largest one would be enough.
        if len(problem.bounds) > structure.MOST_COLUMNS**2:
            return _Rating(IDEAL, "the model is 0/1 logic, and too large for a table of bounds")
        return _Rating(FAIR, "the model is 0/1 logic")
    if request.excludes:
        return _Rating(ORDINARY, "the driver excludes many points, and it keeps what it learns")
    if is_logic:
        return _Rating(MODEST, "the model is 0/1 logic, but mostly rows, and its costs vary widely")
    return _Rating(POOR, "the model is mostly arithmetic, which takes many clauses")


def _is_weighted_program(problem: Problem) -> bool:
    costs = {abs(weight) for terms in problem.objectives for _, weight in terms}
    return len(problem.rows) > len(problem.clauses) and len(costs) > structure.SMALL_WEIGHT


def _look_at_sat(problem: Problem, facts: Facts, estimate: Suitability) -> _Rating | None:
    if estimate >= FAIR or (clauses := clause_count(problem)) <= _MOST_CLAUSES:
        return None
    if may_pass_64_bits(problem):
        return _Rating(POOR, "its formula is huge, but no other back end may hold the numbers")
    return _Rating(UNSUITED, f"its formula would have about {clauses:,} clauses")


def _estimate_cpsat(request: Request) -> _Rating:
    if request.problem.clauses and not structure.is_boolean(request.problem):
        return _Rating(GOOD, "conditions on integers may say that tasks share a resource")
    return _Rating(ORDINARY, "it is a general solver")


def _look_at_cpsat(problem: Problem, facts: Facts, estimate: Suitability) -> _Rating | None:
    if estimate <= ORDINARY:
        return None
    if facts.has_shared_resource:
        return _Rating(GOOD, "tasks share a resource, which only it treats as one constraint")
    return _Rating(ORDINARY, "no resource is shared, so it is just a general solver")


def _estimate_native(request: Request) -> _Rating:
    problem = request.problem
    if not (problem.products or problem.maxima):
        return _Rating(GOOD, "there is no product or maximum, so its tables may bound the model")
    if sum(log2(b - a + 1) for a, b in problem.bounds[: problem.decisions]) <= _TINY_TREE_BITS:
        return _Rating(GOOD, "the model is tiny")
    return _Rating(UNSUITED, "its tables see nothing of a product or a maximum")


def _look_at_native(problem: Problem, facts: Facts, estimate: Suitability) -> _Rating:
    if facts.bits <= _TINY_TREE_BITS:
        return _Rating(GOOD, f"there are only 2^{facts.bits:.0f} ways to choose")
    if facts.has_auxiliaries:
        flaw = "auxiliary integers"
    elif facts.has_coarse_integers:
        flaw = "integers with so many values"
    elif facts.layers > _MOST_TABLE_LAYERS:
        flaw = f"{facts.layers:,} decisions"
    elif facts.rows > _MOST_TABLE_ROWS:
        flaw = f"{facts.rows:,} constraints"
    else:
        return _Rating(GOOD, "the constraints are few enough for its tables")
    if facts.entries > _MOST_TRIAL_ENTRIES:
        return _Rating(UNSUITED, f"its tables see little of {flaw}, and would be slow to build")
    return _Rating(POOR, f"its tables see little of {flaw}")


def _estimate_piecewise(request: Request) -> _Rating:
    problem = request.problem
    if not structure.is_only_piecewise(problem):
        return _Rating(UNSUITED, "it takes only piecewise functions, with linear constraints")
    if _is_mostly_pieces(problem):
        return _Rating(IDEAL, "the work lies in choosing among pieces")
    return _Rating(POOR, "much is left to decide within each piece")


def _is_mostly_pieces(problem: Problem) -> bool:
    sizes = {variable: high - low + 1 for variable, (low, high) in enumerate(problem.bounds)}
    for function in problem.piecewise:
        del sizes[function.target]
    arguments = {variable for function in problem.piecewise for variable in function.arguments}
    if prod(size for variable, size in sizes.items() if variable not in arguments) > _FEW_SETTINGS:
        return False
    if prod(sorted(sizes.values())[:-1]) <= _FEW_LINES:
        return True
    pieces = sum(len(function.pieces.intercepts) for function in problem.piecewise)
    return pieces >= _MANY_PIECES and all(len(row.terms) == 1 for row in problem.rows)


def _estimate_enumerate(request: Request) -> _Rating:
    problem = request.problem
    if problem.piecewise:
        return _Rating(UNSUITED, "it takes no piecewise functions")
    if _decisions_interact(problem):
        return _Rating(IDEAL, "some terms depend on several decisions, and it tabulates those")
    if problem.lookups or problem.all_different:
        return _Rating(FAIR, "each cost depends on one decision, so native has the better bounds")
    return _Rating(POOR, "each cost depends on one decision, and there is nothing to tabulate")


def _decisions_interact(problem: Problem) -> bool:
    """Whether some product or look-up, or a term of an objective, is of several decisions."""
    if problem.products or any(lookup.index >= problem.decisions for lookup in problem.lookups):
        return True
    entries = {lookup.target for lookup in problem.lookups}
    if len(problem.bounds) == problem.decisions + len(entries):
        return False
    return bool(entries or problem.all_different) or any(
        variable >= problem.decisions for terms in problem.objectives for variable, _ in terms
    )


def _look_at_enumerate(problem: Problem, facts: Facts, estimate: Suitability) -> _Rating:
    reason = f"its tree has up to 2^{facts.bits:.0f} leaves"
    if facts.bits <= _QUICK_TREE_BITS:
        return _Rating(estimate, reason)
    if facts.bits <= _PRUNABLE_TREE_BITS and estimate == IDEAL:
        return _Rating(FAIR, reason)
    return _Rating(POOR if facts.bits <= _HOPELESS_TREE_BITS else UNSUITED, reason)


def _estimate_simplex(request: Request) -> _Rating:
    problem = request.problem
    if len(problem.products) > len(problem.rows):
        return _Rating(POOR, "the model is mostly products, whose linear bounds are weak")
    if len(problem.clauses) > len(problem.rows) and structure.is_clause_heavy(problem):
        return _Rating(ORDINARY, "the model is mostly clauses, whose linear bounds are weak")
    return _Rating(FAIR, "a linear relaxation may bound the model")


def _rate_with_reals(offer: MixedOffer) -> _Rating:
    if offer.name != "simplex":
        return _Rating(FAIR, "it takes continuous variables")
    entries = offer.facts.entries
    rank = GOOD if entries <= _SMALL_TABLEAU else POOR
    return _Rating(rank, f"each branch copies a tableau of {entries:,} entries")


_ESTIMATES: dict[str, Callable[[Request], _Rating]] = {
    "sat": _estimate_sat,
    "cpsat": _estimate_cpsat,
    "native": _estimate_native,
    "piecewise": _estimate_piecewise,
    "enumerate": _estimate_enumerate,
    "simplex": _estimate_simplex,
}
_SECOND_LOOKS: dict[str, Callable[[Problem, Facts, Suitability], _Rating | None]] = {
    "sat": _look_at_sat,
    "cpsat": _look_at_cpsat,
    "native": _look_at_native,
    "enumerate": _look_at_enumerate,
}
