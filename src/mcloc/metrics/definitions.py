"""What is measured. Each step gives a row of sums over the nodes; each metric is a ratio of such sums."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from mcloc.base.arrays import Bools, Floats, ratio
from mcloc.base.parameters import Section, parameter
from mcloc.observation.observation import Deployment, Estimate

# Stored results depend on these two. Changing either needs a new format, and a migration.
SUMS = (
    "nodes", "scored", "error", "located", "located_scored", "located_error",
    "draws", "samples", "exhausted", "messages", "seconds", "ellipses", "in_ellipse",
)  # fmt: skip
ERROR_BINS = 10 ** np.linspace(-4, 3, 281)  # upper edges in r, 40 to a decade; one more bin holds the rest

_CHI_SQUARED_95 = -2 * np.log(0.05)  # with two degrees of freedom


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


def score(
    estimate: Estimate, truth: Floats, deployment: Deployment, seconds: float, outliers: str
) -> tuple[Floats, Floats]:
    """One step's SUMS, and the errors in r of the nodes whose truth is known. The estimate is `checked`."""
    given = ~np.isnan(estimate.position[:, 0] + estimate.position[:, 1])
    offset = np.where(given[:, None], estimate.position, np.divide(deployment.area, 2)) - truth
    error = np.hypot(offset[:, 0], offset[:, 1]) / deployment.range
    scored = ~np.isnan(error)
    errors, of_located = error[scored], error[scored & np.asarray(estimate.located)]
    if outliers == "3sigma":
        of_located = without_outliers(of_located)
    inside = np.empty(0, bool)
    if estimate.covariance is not None:
        stated = scored & given & np.isfinite(estimate.covariance).all(axis=(1, 2))
        inside = in_ellipse(offset[stated], estimate.covariance[stated])
    costs = (estimate.draws, estimate.samples, estimate.exhausted, estimate.messages)
    sums = [
        *(len(truth), len(errors), errors.sum()),
        *(np.count_nonzero(np.asarray(estimate.located)), len(of_located), of_located.sum()),
        *(np.asarray(cost).sum() for cost in costs),
        *(seconds, len(inside), np.count_nonzero(inside)),
    ]
    return np.array(sums, float), errors


def without_outliers(errors: Floats) -> Floats:
    """The 3σ rule (TSMCL-BPSO paper, eq. 25 and 26)."""
    if len(errors) < 2:
        return errors
    return errors[np.abs(errors - errors.mean()) <= 3 * errors.std(ddof=1)]


def in_ellipse(offset: Floats, covariance: Floats) -> Bools:
    """Whether offsets (n, 2) lie in the 95% ellipses of Gaussians with these covariances (n, 2, 2)."""
    (xx, xy), (_, yy) = covariance.transpose(1, 2, 0)
    dx, dy = offset.T
    determinant = xx * yy - xy * xy
    within = yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy <= _CHI_SQUARED_95 * determinant
    return np.where((determinant > 0) & (xx > 0), within, (dx == 0) & (dy == 0))
