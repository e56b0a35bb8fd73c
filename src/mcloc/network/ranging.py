"""How a receiver measures its distance to a sender."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy.special import log_ndtr

from mcloc.base.arrays import Floats
from mcloc.base.parameters import Component, Length, Section, parameter
from mcloc.base.plugins import Registry
from mcloc.network.packets import Packets


class NonLineOfSight(Section):
    """A bias that belongs to the two places of a link: the same both ways, and for as long as both stand."""

    share: float = parameter(0.2, "of the links have a range that is too long", ge=0, le=1)
    bias: Length = parameter("0.4r", "by this on average; the excess is exponential")
    correlation: Length = parameter("0.5r", "the move of one end over which the bias changes", gt=0)

    def excess(self, z: Floats) -> Floats:
        """(k,) the bias of links whose values of a standard normal field are z (k,)."""
        with np.errstate(divide="ignore"):
            return self.bias * np.maximum(np.log(self.share) - log_ndtr(z), 0)


class Ranging(Component, ABC):
    """A model of measured ranges. Declare its parameters as for a localizer, and write `measure`."""

    name: ClassVar[str] = "custom"
    nlos: NonLineOfSight | None = parameter(None, "a lasting non-line-of-sight bias; by default none")

    @property
    def range_noise(self) -> float:
        """What nodes are told of a range's standard deviation: the part that is a share of the range."""
        return 0.0

    @property
    def range_sigma(self) -> float:
        """And the part that is constant, in the area's units."""
        return 0.0

    @abstractmethod
    def measure(self, packets: Packets, rng: np.random.Generator) -> Floats:
        """(k,) the measured range of each packet that has arrived. What is below 0 becomes 0."""


class Additive(Ranging):
    """Gaussian noise of one size at all distances, as ultra-wideband has."""

    name = "additive"
    noise: Length = parameter(0.1, "the standard deviation, in the area's units")

    @property
    def range_sigma(self) -> float:
        return self.noise

    def measure(self, packets: Packets, rng: np.random.Generator) -> Floats:
        return packets.distance + self.noise * rng.standard_normal(len(packets))


class Proportional(Ranging):
    """Gaussian noise in proportion to the distance (RMCB paper, §4.1)."""

    name = "proportional"
    noise: float = parameter(0.05, "the standard deviation, as a share of the distance", ge=0, le=10)
    sigma: Length = parameter(0, "a further, constant one; the two add in squares")

    @property
    def range_sigma(self) -> float:
        return self.sigma

    @property
    def range_noise(self) -> float:
        return self.noise

    def measure(self, packets: Packets, rng: np.random.Generator) -> Floats:
        ranges = packets.distance * (1 + self.noise * rng.standard_normal(len(packets)))
        return ranges + self.sigma * rng.standard_normal(len(packets)) if self.sigma else ranges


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
    def range_noise(self) -> float:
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

    def measure(self, packets: Packets, rng: np.random.Generator) -> Floats:
        if packets.stretch is not None:  # the signal that made the link gives the range
            return packets.apparent_distance
        return self.distance(self.rssi(packets.distance) + self.sigma * rng.standard_normal(len(packets)))


RANGING_MODELS = Registry(
    "ranging model",
    Ranging,  # type: ignore[type-abstract]
    {model.name: f"{__name__}:{model.__name__}" for model in (Proportional, Additive, PathLoss)},
    "mcloc.ranging",
)
