"""The class that every algorithm derives from."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.errors import ConfigError
from mcloc.base.parameters import Component, convert_lengths
from mcloc.observation.observation import Deployment, Observation
from mcloc.toolkit.estimate import Estimate


@dataclass(frozen=True, kw_only=True)
class Belief:
    """What one node has in mind after a step, for `mcloc animate` to draw.

    Attributes:
        samples: (n, 2) its samples or particles.
        rings: (n, 4) its distance constraints: x, y, inner and outer radius.
        region: (n, 2) the corners of the box or polygon that it samples in.
    """

    samples: Floats = field(default_factory=lambda: np.empty((0, 2)))
    rings: Floats = field(default_factory=lambda: np.empty((0, 4)))
    region: Floats = field(default_factory=lambda: np.empty((0, 2)))


class Localizer(Component, ABC):
    """An algorithm, run by all unknown nodes of one network. Write `step`; all else is optional.

    An annotated class attribute with a default is a parameter, which configs can set and sweep. State goes
    into attributes of the instance, which serves for one run. Take all randomness from `self.rng`.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        owner = next(base for base in cls.__mro__ if "step" in vars(base))
        if owner is cls or Component not in owner.__mro__:  # its own, or a mixin's
            cls.step = _starting_first(cls.step)  # type: ignore[method-assign,assignment]

    @cached_property
    def rng(self) -> np.random.Generator:
        """This localizer's own random stream. The runner sets it; by hand, assign a seeded one."""
        return np.random.default_rng()

    @property
    def needs_ranges(self) -> bool:
        """Whether a network without `ranging` is refused. A subclass may set `needs_ranges = True`."""
        return False

    def check(self, deployment: Deployment) -> None:
        """Raise `mcloc.InputError` for a network that this cannot run on. Called before anything runs."""
        if self.needs_ranges and deployment.ranging is None:
            raise ConfigError(
                f"{type(self).__name__} needs measured ranges, and the network has no `ranging`; "
                "add, for example, `ranging: {model: proportional, noise: 0.05}`"
            )

    def start(self, deployment: Deployment) -> None:
        """Set up the state. Called once, before the first step."""

    @abstractmethod
    def step(self, observation: Observation) -> Estimate:
        """Take in one step's packets, and estimate the position of every node."""

    def belief(self, node: int) -> Belief:
        """What one node has in mind after the latest step."""
        return Belief()


def _starting_first(step: Callable[[Any, Observation], Estimate]) -> Callable[[Any, Observation], Estimate]:
    """Have `step` call `start` the first time, so that a localizer needs no runner."""

    @wraps(step)
    def started(self: Localizer, observation: Observation) -> Estimate:
        if not vars(self).get("_started"):
            convert_lengths(self, observation.deployment.range)
            self.check(observation.deployment)
            self.start(observation.deployment)
            vars(self)["_started"] = True
        return step(self, observation)

    return started
