"""The shape of an experiment's results: its points, swept keys and labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.errors import ConfigError, unknown
from mcloc.config.sweep import Cell, cell, comparable, number_of
from mcloc.config.top_level import PlotConfig
from mcloc.metrics.definitions import METRICS


@dataclass(frozen=True)
class Layout:
    """`axes` as in `Sweep`, and `points` as `Point.description` gives them. Both stand in the manifest."""

    axes: Sequence[Sequence[str]]
    points: Sequence[Mapping[str, Any]]

    @cached_property
    def keys(self) -> list[str]:
        """The swept keys, which are columns of the tables."""
        return [key for axis in self.axes for key in axis]

    @cached_property
    def labels(self) -> list[str]:
        return [entry["label"] for entry in self.points[0]["localizers"]]

    def cells(self, key: str, points: Sequence[int]) -> list[Cell]:
        return [self.points[point]["values"][key] for point in points]

    def select(self, at: Mapping[str, Any]) -> list[int]:
        """The points at which each key has the given value, or one of the listed values."""
        chosen = list(range(len(self.points)))
        for key, wanted in at.items():
            if key not in self.keys:
                raise ConfigError(unknown("swept key", key, self.keys), (key,))
            swept = self.cells(key, range(len(self.points)))
            values = [cell(value) for value in (wanted if isinstance(wanted, list) else [wanted])]
            for value in values:
                if comparable(value) not in map(comparable, swept):
                    listed = ", ".join(map(str, dict.fromkeys(swept)))
                    raise ConfigError(f"{value} is not swept; use one of: {listed}", (key,))
            chosen = [point for point in chosen if comparable(swept[point]) in map(comparable, values)]
        if not chosen:
            raise ConfigError("no sweep point has all of these values; choose values that move together")
        return chosen

    def lines(self, key: str, points: Sequence[int]) -> dict[tuple[Cell, ...], list[int]]:
        """The points, grouped by the values of the keys that do not move with `key`."""
        groups: dict[tuple[Cell, ...], list[int]] = {}
        for point in points:
            values = self.points[point]["values"]
            groups.setdefault(tuple(values[other] for other in self.other_keys(key)), []).append(point)
        return groups

    def other_keys(self, key: str) -> list[str]:
        return [other for axis in self.axes if key not in axis for other in axis]

    def coordinates(self, key: str, points: Sequence[int]) -> tuple[Floats, str] | None:
        """A key's values as numbers in one unit, "r" or "", or None if they are no numbers."""
        numbers = [number for value in self.cells(key, points) if (number := number_of(value))]
        if len(numbers) < len(points):
            return None
        if len({unit for _, unit in numbers}) == 1:
            return np.array([number for number, _ in numbers]), numbers[0][1]
        ranges = (self.points[point]["range"] for point in points)
        return np.array([n if unit else n / r for (n, unit), r in zip(numbers, ranges, strict=True)]), "r"

    def check_label(self, label: str, *key: str | int) -> None:
        if label not in self.labels:
            raise ConfigError(unknown("localizer", label, self.labels), key)

    def check_plot(self, plot: PlotConfig) -> None:
        check_metric(plot.metric, "metric")
        axes = [*self.keys, "step", "distribution", *METRICS]
        if plot.against not in (None, *axes):
            raise ConfigError(unknown("axis", plot.against, axes), ("against",))
        if plot.against == "distribution" and plot.metric != "error":
            raise ConfigError("only the distribution of `error` is stored; plot that", ("metric",))
        for index, label in enumerate(plot.localizers or ()):
            self.check_label(label, "localizers", index)


def check_metric(name: str, *key: str | int) -> None:
    if name not in METRICS:
        raise ConfigError(unknown("metric", name, METRICS), key)
