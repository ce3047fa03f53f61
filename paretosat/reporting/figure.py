"""`Result.plot`: the front as a Plotly figure."""

from collections.abc import Sequence
from html import escape
from textwrap import wrap
from typing import Any

import plotly.graph_objects as go

from paretosat.formats.reals import full_text
from paretosat.reporting.axes import Axis, axes_of
from paretosat.reporting.band import band_of
from paretosat.reporting.rows import supported_rows
from paretosat.reporting.standing import standing_of
from paretosat.result import Result

_BLUE = "#2563c9"
_TITLE_LETTERS = 24  # on a line, so that it fits beside a panel
_BAND = "rgba(234, 179, 8, 0.25)"
_CANDIDATE = "candidate"
_KINDS = (
    (_CANDIDATE, "candidate, not proven", {"color": "#5b6b82", "symbol": "square-open"}),
    (None, "point", {"color": _BLUE, "symbol": "circle"}),
    (True, "a weighted sum finds it", {"color": _BLUE, "symbol": "circle"}),
    (False, "no weighted sum finds it", {"color": "#d9730d", "symbol": "diamond"}),
)


def figure(result: Result) -> Any:
    axes, standing = axes_of(result), standing_of(result)
    flags: Sequence[bool | None] = supported_rows(result) or [None] * len(result.points)
    found = [*flags, *[_CANDIDATE] * len(result.candidates)]
    within = "" if result.tolerance is None else f", to a tolerance of {result.tolerance:g}"
    plot = go.Figure(layout={"title": standing["label"] + within, "showlegend": True})
    if band := band_of(result, axes):
        area = {"fill": "toself", "fillcolor": _BAND, "mode": "none", "hoverinfo": "skip"}
        plot.add_scatter(x=band["x"], y=band["y"], name="better plans may lie here", **area)
        plot.update_layout(xaxis_range=band["extents"][0], yaxis_range=band["extents"][1])
    if result.segments:
        _add_segments(plot, result, axes)
    elif len(axes) == 2:
        x, y = (_positions(axis, _best_first(axes[0])) for axis in axes)
        line = {"shape": "hv", "color": "#98a2b3", "width": 1}
        plot.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)
    for kind, name, marker in _KINDS:
        if not (rows := [row for row, flag in enumerate(found) if flag == kind]):
            continue
        is_in_doubt = kind is True and not standing["whole"]
        title = "best weighted sum of those found" if is_in_doubt else name
        if result.candidates and isinstance(kind, bool):
            title = f"point: {title}"
        shared = _markers(axes, rows, title, marker)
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


def _add_segments(plot: Any, result: Result, axes: list[Axis]) -> None:
    ends = range(len(result.points) + len(result.candidates), len(axes[0].ranks))
    x, y = (
        [place for row in ends[::2] for place in (*_positions(axis, [row, row + 1]), None)]
        for axis in axes
    )
    plot.add_scatter(x=x, y=y, mode="lines", name="segment", line_color=_BLUE, hoverinfo="skip")
    left_out = [flag for segment in result.segments for flag in segment.open]
    hollow = {"color": "white", "size": 8, "line": {"color": _BLUE, "width": 1.5}}
    kinds = (True, "open end, left out", hollow), (False, "end", {"color": _BLUE, "size": 4})
    for kind, name, marker in kinds:
        if rows := [row for row, flag in zip(ends, left_out, strict=True) if flag == kind]:
            across, up = (_positions(axis, rows) for axis in axes)
            markers = _markers(axes, rows, name, marker)
            plot.add_scatter(x=across, y=up, mode="markers", showlegend=kind, **markers)


def _markers(axes: list[Axis], rows: list[int], name: str, marker: object) -> dict[str, Any]:
    labels = [_label(axes, row) for row in rows]
    return {"name": name, "marker": marker, "text": labels, "hoverinfo": "text"}


def _label(axes: list[Axis], row: int) -> str:
    levels = ((axis.levels[axis.ranks[row]], axis.places) for axis in axes)
    return ", ".join(
        level if places is None else full_text(round(float(level), places))
        for level, places in levels
    )


def _best_first(axis: Axis) -> list[int]:
    rows = range(len(axis.ranks))
    return sorted(rows, key=axis.ranks.__getitem__, reverse=axis.sense == "max")


def _positions(axis: Axis, rows: list[int]) -> list[float]:
    return [axis.positions[axis.ranks[row]] for row in rows]


def _title(axis: Axis) -> str:
    name = "<br>".join(escape(line, quote=False) for line in wrap(axis.label, _TITLE_LETTERS))
    # An upright title is turned, and its arrow with it.
    better = "(better →)" if axis.sense == "max" else "(← better)"
    return " ".join(filter(None, (name, axis.unit, better)))
