"""What a plot shows, as numbers: its panels, their lines, and the reference curves. `plots` draws it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from mcloc.base.arrays import Floats, ratio
from mcloc.claims.statements import Claim, Series
from mcloc.config.top_level import PlotConfig
from mcloc.metrics.definitions import ERROR_BINS, METRICS
from mcloc.metrics.grid import Layout
from mcloc.metrics.intervals import Interval, interval
from mcloc.report.labels import cell_text, key_label, key_name, setting_text
from mcloc.storage.stored_results import Record

MOST_PANELS, MOST_STEPS = 12, 2000

Kind = Literal["numbers", "categories", "step", "distribution", "metric"]


class Line(NamedTuple):
    """The results of a `localizer` at some `points`. A coordinate with no interval has NaN limits."""

    label: str
    localizer: str
    points: Sequence[int]
    x: Interval
    y: Interval


class Reference(NamedTuple):
    """A published curve, and the `line` of ours that it belongs to."""

    label: str
    line: Line
    x: Floats
    y: Floats


class Panel(NamedTuple):
    """`warmup` is the number of leading steps to mark."""

    title: str
    lines: list[Line]
    references: list[Reference]
    warmup: int


@dataclass
class Chart:
    """`categories` name the places 0, 1, ... on the x axis. `notes` say what the picture alone does not."""

    kind: Kind
    x_label: str
    y_label: str
    panels: list[Panel] = field(default_factory=list)
    categories: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def axis_of(plot: PlotConfig, layout: Layout) -> str:
    """What is on a plot's x axis."""
    return plot.against or (layout.keys[0] if layout.keys else "step")


def curve_claims(record: Record) -> Iterator[tuple[Claim, Series, dict[str, list[float]]]]:
    """Each claim that has a reference curve, with its series and that curve."""
    for stored in record.manifest["claims"]:
        if stored["reference"]:
            claim = Claim.parse(stored["claim"])
            yield claim, next(claim.series())[1], stored["reference"]


def chart_of(record: Record, plot: PlotConfig) -> Chart:
    """Swept keys that are not on the x axis give panels, or lines if there is just one localizer."""
    record.layout.check_plot(plot)
    return _Charting(record, plot).chart()


class _Charting:
    """`key` is the swept key that each line follows, or None if a line stays at one point."""

    def __init__(self, record: Record, plot: PlotConfig) -> None:
        self.record, self.layout, self.metric = record, record.layout, plot.metric
        self.labels = list(dict.fromkeys(plot.localizers or self.layout.labels))
        self.axis = axis_of(plot, self.layout)
        self.points = range(len(self.layout.points))
        self.stride = -(-max(point["steps"] for point in self.layout.points) // MOST_STEPS)
        self.key: str | None = None
        if self.axis in self.layout.keys:
            self.key = self.axis
        elif self.axis in METRICS and self.layout.keys and self._numbers(self.layout.keys[0]):
            self.key = self.layout.keys[0]
        self.numbers = self._numbers(self.key) if self.key else None

    def _numbers(self, key: str) -> tuple[Floats, str] | None:
        """A key's coordinate at each point, unless it has none, or the same one twice in a line."""
        numbers, line = self.layout.coordinates(key, self.points), self._first_line(key)
        return numbers if numbers and len(set(numbers[0][line])) == len(line) else None

    def _first_line(self, key: str) -> list[int]:
        return next(iter(self.layout.lines(key, self.points).values()))

    def chart(self) -> Chart:
        chart, groups = self._frame(), self._groups()
        if len(groups) > MOST_PANELS:
            chart.notes.append(f"The first {MOST_PANELS} of {len(groups):,} settings are shown.")
            groups = groups[:MOST_PANELS]
        if len(self.labels) == 1 and len(groups) > 1:
            lines = [self._line(title, self.labels[0], points) for title, points in groups]
            chart.panels = [self._panel(self.labels[0], lines)]
        else:
            chart.panels = [
                self._panel(title, [self._line(label, label, points) for label in self.labels])
                for title, points in groups
            ]
        return chart

    def _frame(self) -> Chart:
        """The axes, with no data yet."""
        y_label = METRICS[self.metric].axis_label
        if self.axis == "distribution":
            return Chart("distribution", "Error (r)", "Share of estimates with at most this error")
        if self.axis == "step":
            notes = [f"One step in {self.stride:,} is shown."] * (self.stride > 1)
            return Chart("step", "Time (steps)", y_label, notes=notes)
        if self.axis in METRICS:
            chart = Chart("metric", METRICS[self.axis].axis_label, y_label)
            if self.key and len(line := self._in_order(self._first_line(self.key))) > 1:
                first, last = self.layout.cells(self.key, [line[0], line[-1]])
                chart.notes.append(f"{key_name(self.key)}: from {first} (large marker) to {last}.")
            return chart
        if self.numbers:
            return Chart("numbers", key_label(self.axis, self.numbers[1] == "r"), y_label)
        keys, line = [self.axis], self._first_line(self.axis)
        if len(set(self.layout.cells(self.axis, line))) < len(line):  # the keys that move with it differ
            keys = next(list(axis) for axis in self.layout.axes if self.axis in axis)
        cells = zip(*(self.layout.cells(key, line) for key in keys), strict=True)
        names = [", ".join(map(cell_text, values)) for values in cells]
        return Chart("categories", ", ".join(map(key_name, keys)), y_label, categories=names)

    def _groups(self) -> list[tuple[str, list[int]]]:
        """The points of each line, under the values that they share."""
        if self.key is None:
            return [(setting_text(self.layout.points[point]["values"]), [point]) for point in self.points]
        others = self.layout.other_keys(self.key)
        return [
            (setting_text(dict(zip(others, values, strict=True))), self._in_order(points))
            for values, points in self.layout.lines(self.key, self.points).items()
        ]

    def _in_order(self, points: list[int]) -> list[int]:
        return sorted(points, key=self.numbers[0].__getitem__) if self.numbers else points

    def _line(self, label: str, localizer: str, points: list[int]) -> Line:
        measured = self.record.measurements
        if self.axis == "distribution":
            counts = measured.histograms.get((points[0], localizer), np.zeros(len(ERROR_BINS) + 1))
            x, y = _exact(ERROR_BINS), _exact(ratio(np.cumsum(counts)[:-1], counts.sum()))
        elif self.axis == "step":
            values = measured.per_step(self.metric, points[0], localizer)
            x, y = _exact(np.arange(0.0, values.shape[1], self.stride)), interval(values[:, :: self.stride])
        else:
            y = self._over_runs(self.metric, localizer, points)
            if self.axis in METRICS:
                x = self._over_runs(self.axis, localizer, points)
            else:
                x = _exact(self.numbers[0][points] if self.numbers else np.arange(float(len(points))))
        return Line(label, localizer, points, x, y)

    def _over_runs(self, metric: str, localizer: str, points: list[int]) -> Interval:
        found = [interval(self.record.measurements.per_run(metric, point, localizer)) for point in points]
        return Interval(*np.array(found, float).T)

    def _panel(self, title: str, lines: list[Line]) -> Panel:
        lines = [line for line in lines if np.isfinite(line.x.mean + line.y.mean).any()]
        warmups = [self.layout.points[line.points[0]]["warmup"] for line in lines if self.axis == "step"]
        return Panel(title, lines, list(self._references(lines)), min(warmups, default=0))

    def _references(self, lines: list[Line]) -> Iterator[Reference]:
        for claim, series, curve in curve_claims(self.record):
            if (series.metric, claim.axis(self.layout)) != (self.metric, self.axis):
                continue
            assert claim.curve
            points, x = self.layout.select(series.at), np.array(curve["x"])
            label = claim.curve.label or claim.curve.file.replace("\\", "/").rpartition("/")[2]
            if self.axis != "step":
                own = self.layout.coordinates(self.axis, points)
                if not (own and self.numbers):
                    continue
                if own[1] != self.numbers[1]:  # a sweep in mixed units is drawn in r
                    x = x / self.layout.points[points[0]]["range"]
                if series.steps:
                    label += " (steps {} to {})".format(*series.steps)
            for line in lines:
                if line.localizer == series.localizer and set(line.points) & set(points):
                    yield Reference(label, line, x, np.array(curve["y"]))
                    break


def _exact(values: Floats) -> Interval:
    return Interval(values, *np.full((2, len(values)), np.nan))
