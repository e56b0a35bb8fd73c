"""What lies between the truth and the observation: a further sensor, or a fault."""

from abc import ABC, abstractmethod

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.parameters import Component, parameter
from mcloc.base.plugins import Registry
from mcloc.observation.observation import Observation


class Effect(Component, ABC):
    """A sensor or a fault. Declare its parameters as for a localizer, and write `apply`.

    Each run has an instance of its own, so what lasts from step to step goes into its attributes.
    """

    @abstractmethod
    def apply(self, observation: Observation, positions: Floats, rng: np.random.Generator) -> Observation:
        """What nodes observe instead. `positions` (devices, 2) is the truth: the nodes, then the anchors."""


class Odometry(Effect):
    """Each node measures its own move, with Gaussian noise on each axis."""

    noise: float = parameter(0.1, "the standard deviation on each axis, as a share of the move", ge=0, le=10)

    def apply(self, observation: Observation, positions: Floats, rng: np.random.Generator) -> Observation:
        now = positions[: observation.nodes]
        move = now - self._last if observation.step else np.zeros_like(now)
        self._last: Floats = now
        error = self.noise * np.hypot(*move.T)[:, None] * rng.standard_normal(move.shape)
        return observation.replace(odometry=move + error)


EFFECTS = Registry("effect", Effect, {}, "mcloc.effects")  # type: ignore[type-abstract]
