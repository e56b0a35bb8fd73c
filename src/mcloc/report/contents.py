"""The contents of a report: which plots it has, and what their files are named."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count
from types import MappingProxyType
from typing import TYPE_CHECKING

from mcloc.config.plan import Plan
from mcloc.config.top_level import PlotConfig
from mcloc.metrics.definitions import SUMS
from mcloc.metrics.grid import READING
from mcloc.report.html import report_html
from mcloc.report.latex import latex_table
from mcloc.report.plot_data import axis_of, curve_claims
from mcloc.storage.stored_results import StoredResults

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USUAL_FORMATS = ("png", "pdf")
_CALIBRATION, _MAP = "calibration", "track"
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def report_files(
    stored: StoredResults,
    plots: bool = True,
    extra: Mapping[str, Figure] = MappingProxyType({}),
    formats: Sequence[str] = USUAL_FORMATS,
) -> Iterator[tuple[str, bytes]]:
    """The name and content of each plot's files, and last of report.html. `extra` are figures by name."""
    pictures: dict[str, bytes] = {}
    if plots:
        from mcloc.report.style import figure_bytes

        chosen = plots_of(stored)
        for name, figure in _figures(stored, chosen, extra):
            pictures[name] = figure_bytes(figure, "png")
            figure.set_layout_engine("none")  # laying it out once is enough
            for ending in formats:
                if ending != "tex":
                    yield (
                        f"{name}.{ending}",
                        pictures[name] if ending == "png" else figure_bytes(figure, ending),
                    )
        if "tex" in formats:
            for metric in dict.fromkeys(plot.metric for plot in chosen):
                yield f"{metric}.tex", latex_table(stored, metric).encode()
        pictures = pictures | _stored_calibration(stored) | pictures
    yield "report.html", report_html(stored, pictures).encode(errors="replace")


def input_figures(plan: Plan) -> dict[str, Figure]:
    """By name, the figures that need a plan's input files, and so cannot be drawn from stored results."""
    from mcloc.network.recordings.recording import Recording
    from mcloc.report.calibration_plot import calibration_figure

    scenario = plan.points[0].scenario
    fit = scenario.fit if isinstance(scenario, Recording) else None
    return {_CALIBRATION: calibration_figure(fit)} if fit else {}


def plot_files(
    stored: StoredResults, plot: PlotConfig, formats: Sequence[str]
) -> Iterator[tuple[str, bytes]]:
    """The name and content of one plot in each format. For `tex` it is the table of the plot's metric."""
    from mcloc.report.plots import draw
    from mcloc.report.style import figure_bytes

    figure = draw(stored, plot)
    for ending in formats:
        if ending == "tex":
            yield f"{plot.metric}.tex", latex_table(stored, plot.metric).encode()
        else:
            yield f"{_name_of(plot, stored)}.{ending}", figure_bytes(figure, ending)


def plots_of(stored: StoredResults) -> list[PlotConfig]:
    """The config's plots, or else the usual few and those that show a reference curve."""
    listed, grid = stored.manifest["config"].get("plots"), stored.grid
    if listed is not None:
        return [PlotConfig.parse(plot) for plot in listed]
    has_truth = any(one.sums[..., SUMS.index("scored")].any() for one in stored.scores.by_localizer.values())
    axes = [axis[0] for axis in grid.axes[:2] if axis[0] != READING] if len(grid.points) > 1 else []
    if has_truth:
        error = "error_abs" if stored.is_recording else "error"
        wanted = [(error, axis) for axis in (*axes, "step")]
        wanted += [("error", "distribution")] * (not axes) + [(error, "seconds")] * (len(grid.labels) > 1)
    else:
        wanted = [("coverage", axis) for axis in (*axes, "step")]
    wanted += [(str(series.metric), claim.axis(grid)) for claim, series, _ in curve_claims(stored)]
    return [PlotConfig.parse({"metric": metric, "against": axis}) for metric, axis in dict.fromkeys(wanted)]


def _figures(
    stored: StoredResults, chosen: Sequence[PlotConfig], extra: Mapping[str, Figure]
) -> Iterator[tuple[str, Figure]]:
    """One at a time, each under a name of its own, also where file names ignore case."""
    from mcloc.report.plots import draw
    from mcloc.report.trajectory_map import draw_trajectories

    taken = {_MAP, _CALIBRATION} - extra.keys() if stored.is_recording else set()

    def unique(name: str) -> str:
        numbered = (name if number == 1 else f"{name}-{number}" for number in count(1))
        taken.add((found := next(one for one in numbered if one.lower() not in taken)).lower())
        return found

    others = {unique(safe_name(name) or "figure"): figure for name, figure in extra.items()}
    if stored.is_recording and (figure := draw_trajectories(stored)):
        yield unique(_MAP) if _MAP in extra else _MAP, figure
    for plot in chosen:
        yield unique(_name_of(plot, stored)), draw(stored, plot)
    yield from others.items()


def _stored_calibration(stored: StoredResults) -> dict[str, bytes]:
    """The plot of a calibration needs the input files, so a later report shows the one that the run drew."""
    if stored.folder and f"{_CALIBRATION}.png" in stored.manifest["files"]:
        with suppress(OSError):
            if (picture := (stored.folder / f"{_CALIBRATION}.png").read_bytes()).startswith(b"\x89PNG"):
                return {_CALIBRATION: picture}
    return {}


def _name_of(plot: PlotConfig, stored: StoredResults) -> str:
    axis = axis_of(plot, stored.grid).removeprefix("network.").removeprefix("localizers.")
    usual = f"{plot.metric}-{axis}" if axis == "distribution" else f"{plot.metric}-vs-{axis}"
    return safe_name(plot.name or "") or safe_name(usual)


def safe_name(name: str) -> str:
    """ASCII letters, digits, `_` and `-`: a name that every file system, shell and LaTeX takes."""
    letters = "".join(one for one in unicodedata.normalize("NFKD", name) if not unicodedata.combining(one))
    safe = re.sub(r"\W+", "-", letters, flags=re.ASCII)[:80].strip("-")
    return f"{safe}-plot" if _WINDOWS_DEVICE.fullmatch(safe) else safe
