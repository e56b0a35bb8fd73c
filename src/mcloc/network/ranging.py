"""How a receiver measures its distance to a sender."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Literal

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.errors import ConfigError, unknown
from mcloc.base.parameters import Component, Length, configured, parameter


class Ranging(Component, ABC):
    """A model of measured ranges."""

    name: ClassVar[Literal["proportional", "rssi"]]

    @property
    @abstractmethod
    def spread(self) -> float:
        """The standard deviation of a range, relative to the range: `Deployment.range_noise`."""

    @abstractmethod
    def measure(self, distance: Floats, rng: np.random.Generator) -> Floats:
        """The measured range for each true distance."""


class Proportional(Ranging):
    """Gaussian noise in proportion to the distance (RMCB paper, §4.1)."""

    name = "proportional"
    noise: float = parameter(0.05, "the standard deviation, as a share of the distance", ge=0, le=10)

    @property
    def spread(self) -> float:
        return self.noise

    def measure(self, distance: Floats, rng: np.random.Generator) -> Floats:
        return distance * np.maximum(1 + self.noise * rng.standard_normal(len(distance)), 0)


class PathLoss(Ranging):
    """Log-normal shadowing of the signal strength, inverted to a distance (RMCB paper, eq. 1)."""

    name = "rssi"
    exponent: float = parameter(3.0, "the path-loss exponent α", ge=0.1, le=100)
    sigma: float = parameter(4.0, "the standard deviation of the RSSI, in dB", ge=0, le=100)
    reference_rssi: float = parameter(
        -40.0, "the mean RSSI at the reference distance, in dBm", ge=-300, le=300
    )
    reference_distance: Length = parameter(1.0, "d0", gt=0)

    @property
    def spread(self) -> float:
        return self.sigma * math.log(10) / (10 * self.exponent)

    def rssi(self, distance: Floats) -> Floats:
        """The mean RSSI at a distance."""
        return self.reference_rssi - 10 * self.exponent * np.log10(
            np.maximum(distance / self.reference_distance, 1e-12)
        )

    def distance(self, rssi: Floats) -> Floats:
        """The distance at which this RSSI is the mean."""
        decades = (self.reference_rssi - rssi) / (10 * self.exponent)
        return self.reference_distance * 10 ** np.clip(decades, -12, 12)

    def measure(self, distance: Floats, rng: np.random.Generator) -> Floats:
        return self.distance(self.rssi(distance) + self.sigma * rng.standard_normal(len(distance)))


RANGING_MODELS: dict[str, type[Ranging]] = {model.name: model for model in (Proportional, PathLoss)}


def build_ranging(section: Mapping[str, Any] | None, radio_range: float) -> Ranging | None:
    """The model that a `ranging` section describes."""
    if section is None:
        return None
    parameters = dict(section)
    if "model" not in parameters:
        raise ConfigError(f"is missing; add one of: {', '.join(RANGING_MODELS)}", ("model",))
    name = str(parameters.pop("model"))
    if name not in RANGING_MODELS:
        raise ConfigError(unknown("ranging model", name, RANGING_MODELS), ("model",))
    return configured(RANGING_MODELS[name], parameters, radio_range)
