"""What is measured. Each step gives a row of sums over the nodes; each metric is a ratio of such sums."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from mcloc.base.arrays import Floats, ratio
from mcloc.base.errors import ConfigError, unknown
from mcloc.base.parameters import Section, parameter

# Stored results depend on these two. Changing either needs a new format, and a migration.
SUMS = (
    "nodes", "scored", "error", "located", "located_scored", "located_error",
    "draws", "samples", "exhausted", "messages", "seconds", "ellipses", "in_ellipse",
)  # fmt: skip
ERROR_BINS = 10 ** np.linspace(-4, 3, 281)  # upper edges in r, 40 to a decade; one more bin holds the rest


class MetricsConfig(Section):
    """The outlier rule and the energy model."""

    outliers: Literal["keep", "3sigma"] = parameter(
        "keep", "3sigma leaves errors beyond three deviations of their step's mean out of error_located"
    )
    energy_per_message: float = parameter(0.06, "mJ to broadcast one message", ge=0, le=1e12)
    energy_per_draw: float = parameter(0.006, "mJ to draw and test one candidate", ge=0, le=1e12)


class Metric(NamedTuple):
    """A column of the result tables: one sum over another."""

    numerator: str
    denominator: str
    axis_label: str


METRICS = {
    "error": Metric("error", "scored", "Mean error (r)"),
    "error_abs": Metric("error_abs", "scored", "Mean error (units of the area)"),
    "coverage": Metric("located", "nodes", "Coverage (share of nodes)"),
    "error_located": Metric("located_error", "located_scored", "Mean error of located nodes (r)"),
    "draws": Metric("draws", "nodes", "Candidates drawn (per node and step)"),
    "samples": Metric("samples", "nodes", "Samples kept (per node and step)"),
    "sampling_efficiency": Metric("samples", "draws", "Sampling efficiency (samples per draw)"),
    "resampling_rate": Metric("exhausted", "nodes", "Re-sampling rate (share of nodes)"),
    "messages": Metric("messages", "nodes", "Messages (per node and step)"),
    "energy": Metric("energy", "nodes", "Energy (mJ per node and step)"),
    "seconds": Metric("seconds", "nodes", "Processor time (s per node and step)"),
    "in_ellipse": Metric("in_ellipse", "ellipses", "Truth inside the 95% ellipse (share)"),
}


def metric_of(name: str, sums: Floats, radio_range: float, config: Mapping[str, Any]) -> Floats:
    """A metric from sums (..., SUMS). NaN where there was nothing to measure."""
    named = dict(zip(SUMS, np.moveaxis(sums, -1, 0), strict=True))
    named["error_abs"] = named["error"] * radio_range
    named["energy"] = (
        named["messages"] * config["energy_per_message"] + named["draws"] * config["energy_per_draw"]
    )
    return ratio(named[METRICS[name].numerator], named[METRICS[name].denominator])


def check_metric(name: str, *key: str | int) -> None:
    if name not in METRICS:
        raise ConfigError(unknown("metric", name, METRICS), key)
