"""The comparison of Rayside, Estler and Jackson, "The Guided Improvement Algorithm for Exact,
General-Purpose, Many-Objective Combinatorial Optimization", section 6."""

from benchmarks.bench import Bench, name
from benchmarks.report import seconds

TITLE = "GIA, OIA and AEM"

INSTANCES = (
    "paper/knapsack-12x3",
    "paper/knapsack-30x2",
    "paper/queens-8x3",
    "paper/rooks-6x3",
    "paper/rooks-8x3",
)
ALGORITHMS = ("gia", "oia", "aem")
_MOST_SECONDS = 1.5


def run(bench: Bench) -> None:
    report, cap = bench.report, min(bench.cap, _MOST_SECONDS)
    report.text("Calls are those that found a solution + those that proved there is none.")
    columns = [f"{each.upper()} {what}" for each in ALGORITHMS for what in ("time", "calls")]
    report.table("instance", "points", "back end", *columns)
    for path in bench.named(INSTANCES):
        for backend in ("sat", "cpsat"):
            cells = []
            for algorithm in ALGORITHMS:
                ours = bench.ours(path, algorithm=algorithm, backend=backend, cap=cap)
                calls = "{:,} + {:,}".format(*ours.details["calls"]) if ours.finished else ""
                cells += [seconds(ours), calls]
            count = len(bench.known_front(path) or ())
            report.row(f"`{name(path)}`", count, f"`{backend}`", *cells)
