"""Comparing one step's estimate with the truth."""

import numpy as np

from mcloc.base.arrays import Bools, Floats
from mcloc.observation.observation import Deployment
from mcloc.toolkit.estimate import Estimate

_CHI_SQUARED_95 = -2 * np.log(0.05)  # with two degrees of freedom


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
