"""Who may check a result, in what order, and how each is asked about a list of boxes."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from paretosat.backends import registry
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Offer, Request, Suitability
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Solution, Vector
from paretosat.search import selection
from paretosat.search.selection import offers_of
from paretosat.verification.certificates import entry as certificates
from paretosat.verification.cover import within
from paretosat.verification.setting import Setting

if TYPE_CHECKING:
    from paretosat.backends.sweep import Sweeper

# A sweep needs some limit of work. It is asked again if it reaches this one.
_LONGEST_SWEEP = 1e6


class Answer(NamedTuple):
    found: Solution | None
    """A solution in one of the boxes."""
    left: Sequence[Vector] = ()
    """The boxes that were not proven empty before the work ran out."""
    work: float = 0.0


class Call(NamedTuple):
    ask: Callable[[Any, Sequence[Vector]], Answer]
    takes_many: bool = False
    may_be_cut: bool = True
    """Whether the end of a turn may end it."""


def second_opinions(request: Request, setting: Setting, *, only_boxes: bool) -> Iterator[Offer]:
    """The exact offers that did not make the result, the likeliest to be quick first.

    If there are none, those that did. Each is made only when it is asked for.
    """
    backend, makers = setting.backend, setting.makers
    if backend != "auto":
        yield offers_of(backend, request)[0]
        return
    offers = _offers_except(request, makers)
    if only_boxes and certificates.NAME not in makers:
        offers = _with_certificates(offers, request, first="simplex" in makers)
    if only_boxes and setting.makers_may_help:
        offers = _with_makers(offers, request, makers)
    if best := next(offers, None):
        yield from chain([best], offers)
        return
    if request.problem.opaque is not None:
        # The setting that is meant for checking is far slower than the usual one on some models.
        yield next(selection.ranked_offers(replace(request, verifies=False)))
    yield from selection.ranked_offers(request)


def without_presolve(offers: Iterator[Offer], setting: Setting) -> Iterator[Offer]:
    """A bound may rest on the presolve that `simplex` uses, so that is no second opinion on it."""
    kept = (each for each in offers if each.name != "simplex" or each.name in setting.makers)
    if (best := next(kept, None)) is None:
        raise UnsupportedError("only simplex can check these bounds; name it with --backend")
    return chain([best], kept)


def _with_makers(
    offers: Iterator[Offer], request: Request, makers: Collection[str]
) -> Iterator[Offer]:
    """They count as the best of the poor offers, which get turns only when the others stall."""
    poor = []
    for offer in offers:
        if offer.suitability <= Suitability.POOR and offer.name != certificates.NAME:
            poor.append(offer)
            break
        yield offer
    others = [name for name in registry.NAMES if name not in makers]
    for offer in _offers_except(request, others):
        yield replace(offer, suitability=Suitability.POOR)
    yield from chain(poor, offers)


def _offers_except(request: Request, makers: Collection[str]) -> Iterator[Offer]:
    try:
        yield from selection.ranked_offers(request, [n for n in registry.NAMES if n not in makers])
    except UnsupportedError:
        return


def _with_certificates(offers: Iterator[Offer], request: Request, first: bool) -> Iterator[Offer]:
    """They suit what `simplex` suits. Elsewhere they go just before the poor offers."""
    if first and (own := certificates.offer(request)):
        yield own
    poor = []
    for offer in offers:
        if offer.suitability <= Suitability.POOR:
            poor.append(offer)
            break
        yield offer
    if not first and (own := certificates.offer(request)):
        yield own
    yield from chain(poor, offers)


def emptying(offer: Offer) -> Call:
    """The quickest way to have this offer prove boxes empty."""
    if offer.name == certificates.NAME:
        return Call(_certify, takes_many=True)
    if offer.sweeper and offer.sweeper.tree_work < inf:
        return Call(partial(_sweep, offer.sweeper), takes_many=True)
    return Call(_best_in)


def _best_in(solver: BaseSolver, boxes: Sequence[Vector]) -> Answer:
    return Answer(solver.undominated(*boxes))


def _certify(solver: Any, boxes: Sequence[Vector]) -> Answer:
    found, left = solver.clear(boxes)
    return Answer(found, left, solver.meter.spent)


def _sweep(sweeper: "Sweeper", solver: Any, boxes: Sequence[Vector]) -> Answer:
    from paretosat.backends.sweep import BoxGroup

    boxes = [box for box in boxes if within(sweeper.offset, box)]
    if not boxes:
        return Answer(None)
    corners, meter = sweeper.corners(boxes), solver.meter
    work, meter.limit = min(meter.limit, _LONGEST_SWEEP), inf
    sweep = solver.sweep(BoxGroup(0, corners, 1, work))
    for found in sweeper.solutions(sweep.rows[::-1]) if sweep else ():
        if any(within(found.point, box) for box in boxes):
            return Answer(found)
    if sweep.finished:
        boxes = []
    elif sweep.empty is not None:
        closed = (corners[:, None] <= sweep.empty).all(axis=2).any(axis=1)
        boxes = [box for box, is_closed in zip(boxes, closed, strict=True) if not is_closed]
    return Answer(None, boxes, sweep.work)
