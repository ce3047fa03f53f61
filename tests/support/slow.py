"""Real back ends on a small model, with the work that a large one would take."""

from paretosat.workers.dispatcher import Dispatcher


def slow_down(monkeypatch, work):
    """Every call counts for at least so much more work."""
    poll = Dispatcher.poll

    def counting(dispatcher):
        dispatcher.work += work
        poll(dispatcher)

    monkeypatch.setattr(Dispatcher, "poll", counting)
