"""Fit a ranging model to a survey: a walk whose true positions are known."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats, Ints, ratio
from mcloc.base.errors import ConfigError, InputError, under
from mcloc.base.parameters import REQUIRED, Section, parameter, resolved
from mcloc.network.ranging import PathLoss, Proportional, Ranging
from mcloc.network.recordings.binning import BinnedPackets, Measure
from mcloc.network.recordings.reader import File, Reader, read_packets_and_truth
from mcloc.network.trajectories import Trajectories

_FEWEST_READINGS = 10
_HUBER = 1.345  # in σ: a residual beyond it pulls no harder. It keeps 95% of the efficiency on Gaussian noise
_USUAL_OFFSET = 5.0  # dB: the prior's standard deviation, which holds an offset that few readings support
_LEAST_NOISE = 0.01  # of measured distances; a filter that is told of none would trust no sample


@dataclass(frozen=True)
class Survey:
    """Readings between a node and an anchor at known distances.

    Attributes:
        anchors: the ids of all anchors.
        anchor: (readings,) an index into them.
        distance: (readings,) the true distance.
        value: (readings,) the step's mean RSSI, or mean measured distance.
    """

    anchors: tuple[str, ...]
    anchor: Ints
    distance: Floats
    value: Floats

    @classmethod
    def of(cls, binned: BinnedPackets, anchors: Trajectories, truth: Trajectories) -> "Survey":
        """Pair each reading with the true distance at its step."""
        nodes = len(binned.nodes)
        served = (binned.receiver < nodes) & (binned.sender >= nodes)
        time, anchor = binned.time(binned.step[served]), binned.sender[served] - nodes
        node = truth.known_at(truth.index_of(binned.nodes)[binned.receiver[served]], time, binned.interval)
        distance = np.hypot(*(node - anchors.at(anchor, time)).T)
        known = distance > 0
        if known.sum() < _FEWEST_READINGS:
            raise InputError(
                f"only {known.sum()} readings between a node and an anchor have a true position, and a fit "
                f"needs {_FEWEST_READINGS}; use a longer survey, with packets and truth on the same clock"
            )
        known &= distance > np.median(distance[known]) / 100  # at an anchor, the logarithm would rule the fit
        return cls(anchors.ids, anchor[known], distance[known], binned.value[served][known])


@dataclass(frozen=True)
class Calibration:
    """A ranging model, and for RSSI the dB by which each anchor's readings lie above it."""

    model: Ranging
    offsets: Mapping[str, float] = field(default_factory=dict)

    def offsets_of(self, anchors: tuple[str, ...]) -> Floats:
        """(anchors,) the offsets, with 0 for an anchor that has none."""
        return np.array([self.offsets.get(name, 0.0) for name in anchors])

    def section(self) -> dict[str, Any]:
        """The `ranging` section of a recording that has the same effect."""
        section = resolved(self.model.name, self.model) | {"offsets": dict(self.offsets) or None}
        return {key: value for key, value in section.items() if value is not None}


@dataclass(frozen=True)
class Fit:
    """A calibration, with the survey that it was fitted to."""

    survey: Survey
    calibration: Calibration


def fit_path_loss(survey: Survey) -> Calibration:
    """Fit RSSI = P0 − 10 α log10(d) + the anchor's offset, with Huber's weights against outliers.

    The offsets have the mean 0. The values are rounded as they are printed, so that a pasted fit gives
    the same results.
    """
    decibels = -10 * np.log10(survey.distance)
    if np.ptp(decibels) < 1:
        raise InputError("the survey has nearly one distance throughout; walk both near to anchors and far")
    weight, sigma = np.ones(len(decibels)), _USUAL_OFFSET
    for _ in range(30):
        reference, exponent, offsets = _least_squares(survey, decibels, weight, (sigma / _USUAL_OFFSET) ** 2)
        residual = survey.value - reference - exponent * decibels - offsets[survey.anchor]
        sigma = max(robust_spread(residual), 0.01)
        weight = _HUBER * sigma / np.maximum(np.abs(residual), _HUBER * sigma)
    if not (0.1 <= exponent <= 100 and abs(reference) < 300 and sigma < 100):
        raise InputError(
            f"the RSSI does not fall with distance as a radio's does (the exponent would be {exponent:.2g}); "
            "check that the anchors' positions, the truth and the packets belong together"
        )
    surveyed = np.unique(survey.anchor)
    level = offsets[surveyed].mean()
    return Calibration(
        PathLoss(
            exponent=round(exponent, 3), sigma=round(sigma, 2), reference_rssi=round(reference + level, 2)
        ),
        {survey.anchors[anchor]: round(float(offsets[anchor] - level), 2) + 0.0 for anchor in surveyed},
    )


def fit_proportional(relative_errors: Floats) -> Calibration:
    """The noise of measured distances, from their errors as shares of the distance."""
    noise = round(robust_spread(relative_errors), 4)
    return Calibration(Proportional(noise=min(max(noise, _LEAST_NOISE), 10)))


def robust_spread(errors: Floats) -> float:
    """The standard deviation of Gaussian errors about 0, from their median size, against outliers."""
    return float(1.4826 * np.median(np.abs(errors)))


def _least_squares(
    survey: Survey, decibels: Floats, weight: Floats, prior: float
) -> tuple[float, float, Floats]:
    """P0, α and the (anchors,) offsets that minimise Σ weight × residual² + prior × Σ offset².

    For a given line, an offset is its anchor's mean residual, shrunk. With that put in, the sum has a term
    for each reading's distance from its anchor's means, and a term for each anchor's means.
    """
    total = np.bincount(survey.anchor, weight, len(survey.anchors))
    rows = np.column_stack([np.ones(len(weight)), decibels, survey.value])
    sums = np.column_stack([np.bincount(survey.anchor, weight * column, len(total)) for column in rows.T])
    means = ratio(sums, total[:, None], 0)
    shrink = total / (total + prior)
    terms = np.vstack(
        [(rows - means[survey.anchor]) * np.sqrt(weight)[:, None], means * np.sqrt(prior * shrink)[:, None]]
    )
    line = np.linalg.lstsq(terms[:, :2], terms[:, 2])[0]
    return float(line[0]), float(line[1]), shrink * (means[:, 2] - means[:, :2] @ line)


class SurveyConfig(Section):
    """A walk with known positions, to which the ranging model is fitted."""

    packets: File = parameter(REQUIRED, "the packets of the walk")
    truth: File = parameter(REQUIRED, "its true positions")
    anchors: File | None = parameter(None, "its anchors, if they stood elsewhere than in the recording")


def calibrate(
    reader: Reader, anchors: Trajectories, config: SurveyConfig, step: float, measure: Measure | None
) -> Fit:
    """Read a survey, and fit the model for its `measure`: by default RSSI, or else distance."""
    if config.anchors:
        with under("anchors"):
            anchors = reader.anchors(config.anchors)
    binned, truth = read_packets_and_truth(reader, anchors, config.packets, config.truth, step, measure)
    if binned.measure is None:
        raise ConfigError(
            "there is no column `rssi` or `distance` to fit; name it in `columns:`", ("packets",)
        )
    assert truth
    survey = Survey.of(binned, anchors, truth)
    if binned.measure == "rssi":
        return Fit(survey, fit_path_loss(survey))
    return Fit(survey, fit_proportional(survey.value / survey.distance - 1))
