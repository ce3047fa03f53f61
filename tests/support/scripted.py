"""Stand-ins for back ends, with a scripted cost, for tests of the scheduler."""

from paretosat.backends.meter import MeteredSolver
from paretosat.backends.offer import Offer, Suitability
from paretosat.search import selection
from tests.support.listing import Listing


def costing(work):
    """A back end whose every `find` takes `work()`, and starts afresh if it is cut short."""

    class Costly(Listing, MeteredSolver):
        def find(self, box):
            found, cost = super().find(box), work()
            self.meter.seen += [found] if found else []
            self.meter.spend(min(cost, self.meter.left))
            return found

    return Costly


def offered(monkeypatch, suitability=Suitability.FAIR, **solvers):
    """Let `auto` see these back ends, in this order. Returns the names of those that it loads."""
    loaded = set()

    def load(name):
        loaded.add(name)
        if isinstance(solvers[name], Exception):
            raise solvers[name]
        return solvers[name]

    offers = [Offer(name, lambda name=name: load(name), suitability) for name in solvers]
    monkeypatch.setattr(selection, "ranked_offers", lambda *_: iter(offers))
    return loaded
