"""What `mcloc.run` and `mcloc.load` return."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcloc.base.errors import InputError
from mcloc.claims.verdicts import CLAIM_COLUMNS
from mcloc.config.top_level import PlotConfig
from mcloc.storage.stored_results import StoredResults

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Results:
    """The tables and plots of an experiment. Tables have a column for each swept key, and `localizer`."""

    def __init__(self, stored: StoredResults) -> None:
        self._stored, self._stamp = stored, stored.estimates_stamp()

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The metrics after the warm-up for each sweep point and localizer, and the error's 95% interval."""
        return self._stored.scores.summary()

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The same metrics for each run."""
        return self._stored.scores.runs()

    @cached_property
    def steps(self) -> pd.DataFrame:
        """The same metrics for each step, also of the warm-up, as means over the runs."""
        return self._stored.scores.steps()

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """Each node's estimated and true position at each step."""
        if self._stored.estimates_stamp() != self._stamp:
            raise InputError(f"{self._stored.folder}: its estimates have changed since; load it again")
        if (table := self._stored.estimates()) is None:
            raise InputError("the estimates were not kept; run with `estimates=True`, or with --estimates")
        return table

    @cached_property
    def claims(self) -> pd.DataFrame:
        """Each claim of the config: `published`, `measured`, `verdict`, and whether that is `as_expected`."""
        import pandas as pd

        return pd.DataFrame(self._stored.verdicts, columns=CLAIM_COLUMNS)

    @property
    def config(self) -> dict[str, Any]:
        """The config, with its defaults written out."""
        return dict(self._stored.manifest["config"])

    @property
    def failures(self) -> list[str]:
        """A message for each localizer that failed at a sweep point, and is missing from the tables there."""
        return list(self._stored.manifest["failures"])

    def differences(self, metric: str = "error") -> pd.DataFrame:
        """For each pair of localizers, the mean difference in paired runs, and its 95% interval."""
        import pandas as pd

        self._stored.grid.check_metric(metric)
        columns = [*self._stored.grid.keys, "localizer", "minus", "difference", "low", "high"]
        return pd.DataFrame(self._stored.scores.differences(metric), columns=columns)

    def plot(self, metric: str = "error", against: str | None = None, **options: Any) -> Figure:
        """A metric against a swept key, "step", another metric, or as its "distribution".

        The options are `localizers`, a list of labels; `title`; and `table`, for a table of colours.
        """
        from mcloc.report.plots import draw

        plot = PlotConfig.parse({"metric": metric, "against": against, **options})
        return draw(self._stored, plot)

    def __repr__(self) -> str:
        columns = [*self._stored.grid.keys, "localizer", "error", "error_low", "error_high", "coverage"]
        return f"Results of {self._stored.manifest['name']}\n{self.summary.reindex(columns=columns)}"

    def _repr_html_(self) -> str:
        from mcloc.report.html import summary_html

        return summary_html(self._stored)


def load(folder: str | os.PathLike[str]) -> Results:
    """Open the results that `mcloc run` wrote, with this or any earlier release."""
    return Results(StoredResults.read(Path(folder)))
