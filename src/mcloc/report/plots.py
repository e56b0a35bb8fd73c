"""Figures of a metric against a swept key, the step or another metric, and of the spread of errors."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcloc.base.arrays import Floats
from mcloc.config.top_level import PlotConfig
from mcloc.metrics.definitions import ERROR_BINS, METRICS
from mcloc.report.colour_table import draw_table
from mcloc.report.plot_data import Line, Panel, PlotData, plot_data
from mcloc.report.scales import scale_metric, scale_swept, whole_ticks
from mcloc.report.style import (
    GREY,
    Look,
    add_heading,
    add_legend,
    look,
    looks,
    new_panels,
    shortened,
    styled,
    wrapped,
)
from mcloc.storage.stored_results import StoredResults

MOST_MARKERS, MOST_CATEGORY_NAMES = 12, 30


def draw(stored: StoredResults, plot: PlotConfig) -> Figure:
    """Bands and bars are 95% intervals over the runs. A localizer with nothing measured is left out.

    Raises:
        InputError: for a metric, an axis or a label that the results do not have.
    """
    data = plot_data(stored, plot)
    if plot.table:
        return draw_table(data, plot.title)
    lines = [line for panel in data.panels for line in panel.lines]
    labels = list(dict.fromkeys(line.label for line in lines))
    if all(line.label == line.localizer for line in lines):
        look_of = localizer_looks(stored)
    else:
        look_of = {label: look(index) for index, label in enumerate(labels)}
    with styled():
        figure, panels = new_panels(len(data.panels), data.x_label, data.y_label)
        handles: dict[str, Any] = {}
        others: dict[tuple[str, str], Any] = {}
        for axes, panel in zip(panels, data.panels, strict=True):
            axes.set_title(wrapped(panel.title, 34 if len(panels) > 1 else 60))
            for line in panel.lines:
                place = (labels.index(line.label) + 0.5) / len(labels)
                handles[line.label] = _draw_line(axes, data, line, look_of[line.label], place)
            others |= _draw_background(axes, panel, look_of)
        if lines:
            _scale_x(panels, data, lines)
            _scale_y(panels[0], data, lines)
        add_heading(figure, plot.title, data.notes)
        entries = [(handles[label], label) for label in labels]
        add_legend(figure, entries + [(handle, label) for (label, _), handle in others.items()])
    return figure


def localizer_looks(stored: StoredResults) -> dict[str, Look]:
    """The look of each label."""
    names = [entry["name"] for entry in stored.grid.points[0]["localizers"]]
    return dict(zip(stored.grid.labels, looks(names), strict=True))


def _draw_line(axes: Axes, data: PlotData, line: Line, style: Look, place: float) -> Any:
    """`place`, from 0 to 1, staggers the markers of the lines, so that they do not hide each other."""
    x, y, options = line.x.mean, line.y.mean, style._asdict()
    if data.kind == "categories":
        x = x + 0.6 * (place - 0.5)
    if data.kind == "categories" or (data.kind == "metric" and len(x) == 1):
        options |= {"linestyle": "none", "markersize": 6}
    if data.kind == "distribution":
        options["markevery"] = np.searchsorted(y, (np.arange(5) + place) / 5.2).clip(max=len(y) - 1).tolist()
    elif data.kind != "categories" and len(known := np.flatnonzero(np.isfinite(y))) > MOST_MARKERS:
        options["markevery"] = known[((np.arange(8) + place) / 8 * len(known)).astype(int)].tolist()
    (handle,) = axes.plot(x, y, label=line.label, zorder=3, **options)
    if data.kind == "metric":
        axes.hlines(y, line.x.low, line.x.high, color=style.color, linewidth=0.8)
        if len(x) > 1:
            axes.plot(x[0], y[0], color=style.color, marker=style.marker, markersize=8)
    has_gaps = data.kind == "numbers" and np.isnan(y).any()  # a lone point would get no band
    if data.kind in ("metric", "categories") or len(y) == 1 or has_gaps:
        axes.vlines(x, line.y.low, line.y.high, color=style.color, linewidth=0.8)
    elif np.isfinite(line.y.low).any():
        alpha = 0.16 if len(data.panels[0].lines) < 6 else 0.08
        axes.fill_between(x, line.y.low, line.y.high, color=style.color, alpha=alpha, linewidth=0)
    return handle


def _draw_background(axes: Axes, panel: Panel, look_of: dict[str, Look]) -> dict[tuple[str, str], Any]:
    """Draw what is not our own results. Returns the handles for the legend, by label and colour."""
    handles: dict[tuple[str, str], Any] = {}
    for label, line, x, y in panel.references:
        colour, marker, _ = look_of[line.label]
        hollow: Any = {"marker": marker, "markerfacecolor": "white", "markevery": -(-len(x) // MOST_MARKERS)}
        (handles[label, colour],) = axes.plot(x, y, label=label, color=colour, linewidth=0.6, **hollow)
    if panel.warmup:
        shade: Any = {"color": "black", "alpha": 0.06, "linewidth": 0}
        handles["warm-up", ""] = axes.axvspan(-0.5, panel.warmup - 0.5, zorder=0, **shade)
    if not panel.lines:
        centred: dict[str, Any] = {"transform": axes.transAxes, "ha": "center", "va": "center"}
        axes.text(0.5, 0.5, "Nothing was measured", color=GREY, **centred)
    return handles


def _scale_x(panels: Sequence[Axes], data: PlotData, lines: list[Line]) -> None:
    axes, x = panels[0], _joined(line.x.mean for line in lines)
    if data.kind == "numbers":
        scale_swept(axes, x)
    elif data.kind == "step":
        axes.xaxis.set_major_locator(whole_ticks())
        axes.set_xlim(-0.5, x.max() + 0.5)
    elif data.kind == "metric":
        scale_metric(axes, "x", x, _joined(line.x.high for line in lines), _is_share(data.x_label))
    elif data.kind == "distribution":
        bins = np.array([np.searchsorted(line.y.mean, [0.2, 0.98]) for line in lines])
        lows, highs = ERROR_BINS[bins.clip(max=len(ERROR_BINS) - 1)].T
        scale_metric(axes, "x", highs if highs.max() < 8 * highs.min() else np.r_[lows, highs], highs, False)
    else:
        _name_categories(panels, data.categories)


def _name_categories(panels: Sequence[Axes], categories: list[str]) -> None:
    places = range(0, len(categories), -(-len(categories) // MOST_CATEGORY_NAMES))
    names = [shortened(categories[place]) for place in places]
    room = (60 if len(panels) == 1 else 32) // len(names)
    options: dict[str, Any] = {}
    if max(len(word) for name in names for word in ["", *name.split()]) < room:
        names = [textwrap.fill(name, room - 1) for name in names]
    else:
        options = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
        figure: Any = panels[0].figure
        figure.set_figheight(figure.get_figheight() + 0.04 * max(map(len, names)))
    for axes in panels:
        axes.set_xticks(places, names, **options)
        axes.set_xlim(-0.5, len(categories) - 0.5)
        axes.grid(False, axis="x")


def _scale_y(axes: Axes, data: PlotData, lines: list[Line]) -> None:
    references = (reference.y for panel in data.panels for reference in panel.references)
    means = _joined([*(line.y.mean for line in lines), *references])
    is_share = data.kind == "distribution" or _is_share(data.y_label)
    scale_metric(axes, "y", means, _joined(line.y.high for line in lines), is_share)


def _is_share(axis_label: str) -> bool:
    """Whether one of our own metrics lies between 0 and 1."""
    return "(share" in axis_label and any(axis_label == metric.axis_label for metric in METRICS.values())


def _joined(parts: Iterable[Floats]) -> Floats:
    values = np.concatenate(list(parts))
    return values[np.isfinite(values)]
