"""`Result.plot`: the front as a Plotly figure."""

from typing import Any

import plotly.graph_objects as go

from paretosat.analysis.supported import supported
from paretosat.reporting.axes import Axis, axes_of
from paretosat.reporting.standing import standing_of
from paretosat.result import Result

_KINDS = (
    (True, "a weighted sum finds it", {"color": "#2563c9", "symbol": "circle"}),
    (False, "no weighted sum finds it", {"color": "#d9730d", "symbol": "diamond"}),
)


def figure(result: Result) -> Any:
    axes, standing = axes_of(result), standing_of(result)
    found = supported([point.objectives for point in result.points], result.header.senses)
    plot = go.Figure(layout={"title": standing["label"], "showlegend": True})
    if len(axes) == 2:
        x, y = (_positions(axis, _best_first(axes[0])) for axis in axes)
        line = {"shape": "hv", "color": "#98a2b3", "width": 1}
        plot.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)
    for kind, name, marker in _KINDS:
        if not (rows := [row for row, flag in enumerate(found) if flag == kind]):
            continue
        shared = {
            "name": "best weighted sum of those found" if kind and not standing["whole"] else name,
            "marker": marker,
            "text": [", ".join(axis.levels[axis.ranks[row]] for axis in axes) for row in rows],
            "hoverinfo": "text",
        }
        if len(axes) > 2:
            dimensions = [{"label": _title(a), "values": _positions(a, rows)} for a in axes]
            plot.add_splom(
                dimensions=dimensions, showupperhalf=False, diagonal_visible=False, **shared
            )
        else:
            y = _positions(axes[1], rows) if axes[1:] else [0] * len(rows)
            plot.add_scatter(x=_positions(axes[0], rows), y=y, mode="markers", **shared)
    if len(axes) > 2:
        return plot.update_layout(height=max(500, 170 * len(axes)))
    upright = {"title": _title(axes[1])} if axes[1:] else {"visible": False}
    return plot.update_layout(xaxis={"title": _title(axes[0])}, yaxis=upright)


def _best_first(axis: Axis) -> list[int]:
    rows = range(len(axis.ranks))
    return sorted(rows, key=axis.ranks.__getitem__, reverse=axis.sense == "max")


def _positions(axis: Axis, rows: list[int]) -> list[float]:
    return [axis.positions[axis.ranks[row]] for row in rows]


def _title(axis: Axis) -> str:
    # An upright title is turned, and its arrow with it.
    return f"{axis.title} ({'better →' if axis.sense == 'max' else '← better'})"
