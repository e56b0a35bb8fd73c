"""A metric as a table of colours: a column for each localizer, and a row for each value of a swept key."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from mcloc.base.arrays import Floats
from mcloc.report.plot_data import PlotData
from mcloc.report.style import INK, add_heading, new_figure, shortened, styled

_CELL_INCHES = 0.44, 0.23
_MOST_ROWS = 60


@styled()
def draw_table(data: PlotData, title: str | None) -> Figure:
    """Each cell has the mean over the runs. Panels stand below each other, and share one scale."""
    rows = [shortened(name) for name in data.categories[:_MOST_ROWS]]
    notes = data.notes + [f"The first {len(rows)} rows are shown."] * (len(data.categories) > len(rows))
    columns = list(dict.fromkeys(line.label for panel in data.panels for line in panel.lines))
    tables = np.full((len(data.panels), len(rows), max(len(columns), 1)), np.nan)
    for table, panel in zip(tables, data.panels, strict=True):
        for line in panel.lines:
            table[:, columns.index(line.label)] = line.y.mean[: len(rows)]
    names = [shortened(name, 25) for name in columns] or ["nothing was measured"]
    width = 1.3 + 0.07 * max(map(len, rows)) + _CELL_INCHES[0] * max(len(names), 3)
    height = 0.4 + 0.045 * max(map(len, names)) + _CELL_INCHES[1] * len(rows)
    figure = new_figure(width, max(len(tables) * height, 2.2))
    panels, scale = figure.subplots(len(tables), squeeze=False).ravel(), _scale(tables[np.isfinite(tables)])
    for axes, table, panel in zip(panels, tables, data.panels, strict=True):
        _fill(axes, table, scale)
        axes.set_title(shortened(panel.title, 60))
        axes.set_xticks(np.arange(len(names)) + 0.5, names, rotation=40, ha="left", rotation_mode="anchor")
        axes.set_yticks(np.arange(len(rows)) + 0.5, rows)
        axes.set_ylabel("" if data.x_label == "Case" else data.x_label)
    bar = figure.colorbar(panels[0].collections[0], ax=panels, label=data.y_label, aspect=25, pad=0.02)
    if isinstance(scale, LogNorm):
        bar.set_ticks(LogLocator(subs=(1, 2, 5) if np.nanmax(tables) < 1000 * np.nanmin(tables) else (1,)))
        bar.formatter, bar.minorlocator = FuncFormatter(lambda value, _: f"{value:g}"), NullLocator()
    add_heading(figure, title, notes)
    return figure


def _scale(values: Floats) -> Normalize:
    """Logarithmic where the values span a wide range."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (0, 1)
    return LogNorm(low, high) if high > 8 * low > 0 else Normalize(low, high if high > low else low + 1)


def _fill(axes: Axes, table: Floats, scale: Normalize) -> None:
    axes.grid(False)
    axes.pcolormesh(table, cmap="YlOrRd", norm=scale, edgecolors="white", linewidth=0.6)
    for (row, column), value in np.ndenumerate(table):
        colour = "white" if np.isfinite(value) and scale(float(value)) > 0.65 else INK
        axes.text(
            column + 0.5, row + 0.53, _short(float(value)), color=colour, ha="center", va="center", fontsize=8
        )
    axes.invert_yaxis()
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)


def _short(value: float) -> str:
    """Two digits, or all before the point."""
    if not np.isfinite(value):
        return "–"
    return f"{value:.0f}" if 9.95 <= abs(value) < 1e5 else f"{value:#.2g}"
