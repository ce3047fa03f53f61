"""A run's clock, moved by the test."""

from paretosat.workers import budget


class StillClock:
    """Time limits count these `seconds`, which pass only when the test says so."""

    def __init__(self, monkeypatch):
        self.seconds = 0
        monkeypatch.setattr(budget, "perf_counter", lambda: self.seconds)
