"""Results of an earlier format, brought to the present one in memory. Their files stay as they are."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats, Ints
from mcloc.metrics.definitions import QUANTILES, SUMS
from mcloc.metrics.scoring import RunScores


def points_of_format_1(manifest: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Format 1 has no metrics of the user's own, and does not say what a case's keys were at each point."""
    cases = (manifest["config"].get("sweep") or {}).get("cases") or {}
    changed = {key: None for changes in cases.values() for key in changes or ()}
    return [point | {"own_metrics": {}, "changed": changed} for point in manifest["points"]]


def scores_of_format_1(sums: Floats, histogram: Ints) -> RunScores:
    """Format 1 has neither the squared errors nor the quantiles."""
    runs, steps, columns = sums.shape
    unknown = np.full((runs, steps, len(SUMS) - columns), np.nan)
    return RunScores(
        np.concatenate([sums, unknown], axis=2), histogram, np.full((runs, len(QUANTILES)), np.nan)
    )
