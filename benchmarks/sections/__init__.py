"""The sections, in the order of a whole run. Each is a module with a `TITLE` and `run(bench)`."""

from benchmarks.sections import (
    approximate,
    bounding,
    drivers,
    fresh,
    growth,
    knapsacks,
    memory,
    paper,
    piecewise,
    process,
    scaling,
    scuttle,
    separable,
    spread,
    swimlanes,
    to_the_end,
    workers,
)

SECTIONS = {
    "knapsacks": knapsacks,
    "to-the-end": to_the_end,
    "paper": paper,
    "scuttle": scuttle,
    "memory": memory,
    "workers": workers,
    "scaling": scaling,
    "process": process,
    "growth": growth,
    "fresh": fresh,
    "spread": spread,
    "approximate": approximate,
    "separable": separable,
    "swimlanes": swimlanes,
    "bounding": bounding,
    "drivers": drivers,
    "piecewise": piecewise,
}

# An uncapped peer takes five minutes, so that section runs only when it is named.
DEFAULT_SECTIONS = [section for section in SECTIONS if section != "to-the-end"]
