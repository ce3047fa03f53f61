"""The registry's entry for `native`."""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability

if TYPE_CHECKING:
    from paretosat.backends.native.layers import Layers


def _offer(request: Request, expected: Suitability) -> Offer:
    detection = request.clock.load(partial(import_module, "paretosat.backends.native.detect"))
    layers: Layers = detection.detect(request.problem, request.clock.poll)
    suits = request.named or (layers.well_bounded and _passes_trial(layers, request))
    return Offer(
        "native",
        partial(_load, layers),
        expected if suits else Suitability.UNSUITED,
        sweeps=layers,
        quick_nearest=True,
        easy=layers.easy,
    )


def _passes_trial(layers: "Layers", request: Request) -> bool:
    if not layers.in_doubt:
        return True
    request.clock.load(partial(_load, layers))
    from paretosat.backends.native.trial import settles_quickly

    return settles_quickly(layers, request.clock.poll)


def _load(layers: "Layers") -> Factory:
    from paretosat.backends.native.solver import NativeSolver
    from paretosat.backends.native.warm import warm

    warm()
    return partial(NativeSolver, layers=layers)


BACKEND = Backend(lambda _: Suitability.GOOD, _offer, sweeps=True)
