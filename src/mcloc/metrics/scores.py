"""The scores of all runs of an experiment, and the tables that follow from them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from mcloc.base.arrays import Floats, Ints
from mcloc.metrics.definitions import METRICS, metric_of
from mcloc.metrics.grid import Grid
from mcloc.metrics.intervals import interval, mean_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Scores:
    """By point and label: the `sums` (runs, steps, SUMS), and the `histograms` of errors after the warm-up.

    A localizer that failed in any run of a point is absent there, so that no mean is over survivors.
    """

    grid: Grid
    sums: dict[tuple[int, str], Floats]
    histograms: dict[tuple[int, str], Ints]

    def per_step(self, metric: str, point: int, label: str) -> Floats:
        """(runs, steps)"""
        return self._metric(metric, point, label, lambda sums: sums)

    def per_run(self, metric: str, point: int, label: str, steps: tuple[int, int] | None = None) -> Floats:
        """(runs,) over the steps after the warm-up, or from the first of `steps` to the last."""
        window = slice(steps[0], steps[1] + 1) if steps else slice(self.grid.points[point]["warmup"], None)
        return self._metric(metric, point, label, lambda sums: sums[:, window].sum(axis=1))

    def _metric(self, metric: str, point: int, label: str, pooled: Callable[[Floats], Floats]) -> Floats:
        about = self.grid.points[point]
        if (point, label) not in self.sums:
            return pooled(np.full((about["runs"], about["steps"], 1), np.nan))[..., 0]
        return metric_of(metric, pooled(self.sums[point, label]), about["range"], about["metrics"])

    def summary(self) -> pd.DataFrame:
        """A row for each point and localizer."""
        return self._table(lambda *which: _over_runs(lambda m: self.per_run(m, *which)[:, None]))

    def runs(self) -> pd.DataFrame:
        """A row for each point, localizer and run."""
        return self._table(lambda *which: {metric: self.per_run(metric, *which) for metric in METRICS}, "run")

    def steps(self) -> pd.DataFrame:
        """A row for each point, localizer and step, with the warm-up."""
        return self._table(lambda *which: _over_runs(lambda m: self.per_step(m, *which)), "step")

    def differences(self, metric: str = "error") -> Iterator[dict[str, Any]]:
        """For each point and pair of localizers, the mean difference in paired runs and its interval."""
        for point, about in enumerate(self.grid.points):
            values = {label: self.per_run(metric, point, label) for label in self.grid.labels}
            for index, label in enumerate(values):
                for baseline in list(values)[:index]:
                    mean, low, high = map(float, interval(values[label] - values[baseline]))
                    pair = {"localizer": label, "minus": baseline}
                    yield {**about["values"], **pair, "difference": mean, "low": low, "high": high}

    def _table(self, columns_of: Callable[[int, str], dict[str, Floats]], counter: str = "") -> pd.DataFrame:
        import pandas as pd

        blocks = [columns_of(*which) for which in self.sums]
        lengths = [len(block["error"]) for block in blocks]
        names = [self.grid.points[point]["values"] | {"localizer": label} for point, label in self.sums]
        table = pd.DataFrame(names, columns=[*self.grid.keys, "localizer"])
        table = table.iloc[np.repeat(np.arange(len(blocks)), lengths)].reset_index(drop=True)
        if counter and blocks:
            table[counter] = np.concatenate([np.arange(length) for length in lengths])
        for column in blocks[0] if blocks else METRICS:
            table[column] = np.concatenate([[], *(block[column] for block in blocks)])
        return table


def _over_runs(values_of: Callable[[str], Floats]) -> dict[str, Floats]:
    """Each metric's mean over the first axis, and the interval of the error."""
    _, low, high = interval(values_of("error"))
    means = {metric: mean_of(values_of(metric)) for metric in METRICS}
    return {"error": means.pop("error"), "error_low": low, "error_high": high, **means}
