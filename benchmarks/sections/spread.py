"""How much of the front's hypervolume each driver holds, by points and by time."""

from bisect import bisect_right
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import Bench, name

TITLE = "Early spread"

INSTANCES = ("random-100x3", "tamby-100x3")
DRIVERS = ("auto", "tpa", "box", "bnb", "aem", "gia", "oia")
PLOT = Path("build/spread.html")
_SECONDS = 2
_COUNTS = (10, 50, 200)
_TIMES = (0.1, 0.5, 2)


class Curve(NamedTuple):
    counts: list[int]
    seconds: list[float]
    shares: list[float]


def run(bench: Bench) -> None:
    report, curves = bench.report, {}
    report.table(
        "instance", "driver", *(f"{n} points" for n in _COUNTS), *(f"{t} s" for t in _TIMES)
    )
    for path in bench.named(INSTANCES):
        for driver in DRIVERS:
            curve = curves[name(path), driver] = _curve(bench, path, driver)
            by_count = dict(zip(curve.counts, curve.shares, strict=True))
            by_time = [[0, *curve.shares][bisect_right(curve.seconds, t)] for t in _TIMES]
            cells = [f"{by_count[n]:.1%}" if n in by_count else "" for n in _COUNTS]
            report.row(f"`{name(path)}`", driver, *cells, *(f"{share:.1%}" for share in by_time))
    if curves:
        _plot(curves)


def _curve(bench: Bench, path: Path, driver: str) -> Curve:
    """For maximised objectives, against a reference point one beyond the nadir."""
    import moocore
    import numpy as np

    import paretosat as ps

    model, known = ps.load(path), bench.known_front(path) or []
    ps.solve(model, max_points=1).result()  # so that compiling is done
    points = ps.solve(model, algorithm=driver, time_limit=_SECONDS, workers=1).result().points
    if not {point.objectives for point in points} <= set(known):
        bench.report.faults.append(f"{name(path)} ({driver}): a point is not on the front")
    front, values = np.array(known, float), np.array([point.objectives for point in points], float)

    def volume(part: "np.ndarray") -> float:
        return float(moocore.hypervolume(part, ref=front.min(axis=0) - 1, maximise=True))

    steps = {*_COUNTS, len(points), *(round(1.1**power) for power in range(120))}
    counts, whole = sorted(n for n in steps if 0 < n <= len(points)), volume(front)
    seconds = [points[count - 1].seconds for count in counts]
    return Curve(counts, seconds, [volume(values[:count]) / whole for count in counts])


def _plot(curves: dict[tuple[str, str], Curve]) -> None:
    from plotly.colors import qualitative
    from plotly.subplots import make_subplots

    names = list(dict.fromkeys(instance for instance, _ in curves))
    figure = make_subplots(len(names), 2, row_titles=names, column_titles=["points", "seconds"])
    for (instance, driver), curve in curves.items():
        row, colour = names.index(instance) + 1, qualitative.D3[DRIVERS.index(driver)]
        for column, along in (1, curve.counts), (2, curve.seconds):
            figure.add_scatter(
                **{"x": along, "y": curve.shares, "row": row, "col": column},
                **{"name": driver, "legendgroup": driver, "showlegend": row == column == 1},
                mode="lines",
                line={"color": colour, "shape": "hv"},
            )
    figure.update_xaxes(type="log").update_yaxes(title="share of hypervolume", tickformat=".0%")
    PLOT.parent.mkdir(exist_ok=True)
    figure.write_html(PLOT)
