"""How devices move. A model is a generator of positions."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, repeat
from typing import Any, ClassVar, Literal

import numpy as np

from mcloc.base.arrays import Floats, ratio
from mcloc.base.errors import ConfigError
from mcloc.base.parameters import Component, Length, parameter
from mcloc.base.plugins import Registry


@dataclass(frozen=True)
class Crowd:
    """The devices that one mobility model moves: the nodes, or the anchors.

    Attributes:
        size: how many there are.
        area: width and height.
        rng: their own random stream.
        shared_rng: a stream that nodes and anchors each get a copy of, for motion that they share.
    """

    size: int
    area: tuple[float, float]
    rng: np.random.Generator
    shared_rng: np.random.Generator

    def anywhere(self, size: int | None = None) -> Floats:
        """(size, 2) uniform points in the area; by default, one for each device."""
        return self.rng.random((self.size if size is None else size, 2)) * self.area


class Mobility(Component, ABC):
    """A mobility model. Declare its parameters as for a localizer, and write `move`."""

    bounded: ClassVar[bool] = True
    max_speed: Length = parameter("0.2r", "the farthest move in one step")

    @abstractmethod
    def move(self, crowd: Crowd) -> Iterator[Floats]:
        """Yield the (size, 2) positions at steps 0, 1, 2, ... without end."""

    @property
    def speed_limit(self) -> float:
        """The maximum speed that the nodes are told."""
        return self.max_speed


class Static(Mobility):
    """Uniform positions that never change."""

    max_speed: Length = parameter(0, "what nodes take their maximum speed to be, although they stand")

    def move(self, crowd: Crowd) -> Iterator[Floats]:
        return repeat(crowd.anywhere())


class RandomWaypoint(Mobility):
    """Straight legs to uniform destinations. A device that arrives stays there for the rest of the step."""

    min_speed: Length = parameter(0, "speeds are uniform between this and max_speed")
    redraw_speed: Literal["step", "leg"] = parameter(
        "step", "draw the speed at each step (Hu and Evans §5.1), or once for each leg (DSLA paper §3.2)"
    )
    min_pause: int = parameter(0, "the fewest steps of rest at a destination", ge=0, le=10**9)
    max_pause: int = parameter(0, "the most steps of rest at a destination", ge=0, le=10**9)
    start: Literal["uniform", "stationary"] = parameter(
        "uniform", "start anywhere, as the papers do, or in the model's long-run state"
    )

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        for low, high in (("min_speed", "max_speed"), ("min_pause", "max_pause")):
            if getattr(self, low) > getattr(self, high):
                raise ConfigError(f"is above {high}; lower it, or raise {high}", (low,))
        if self.start == "stationary" and self.redraw_speed == "leg" and self.min_speed == 0 < self.max_speed:
            raise ConfigError(
                "with one speed per leg and min_speed 0, all devices come to a halt in the long run; "
                "set a min_speed above 0",
                ("start",),
            )

    def move(self, crowd: Crowd) -> Iterator[Floats]:
        rng, size = crowd.rng, crowd.size
        position, goal, speed = crowd.anywhere(), crowd.anywhere(), self._speeds(rng, size)
        rest: Floats = np.zeros(size)
        if self.start == "stationary" and self.max_speed > 0:
            position, goal, speed, rest = self._stationary(crowd)
        while True:
            yield position
            if self.redraw_speed == "step":
                speed = self._speeds(rng, size)
            ahead = goal - position
            left = np.hypot(*ahead.T)
            walking = rest <= 0
            position = position + ahead * (walking * np.minimum(ratio(speed, left, 1), 1))[:, None]
            rest = rest - 1
            if len(arrived := (walking & (left <= speed)).nonzero()[0]):
                goal[arrived] = crowd.anywhere(len(arrived))
                speed[arrived] = self._speeds(rng, len(arrived))
                rest[arrived] = self._pauses(rng, len(arrived))

    def _speeds(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.uniform(self.min_speed, self.max_speed, size)

    def _pauses(self, rng: np.random.Generator, size: int) -> Floats:
        if not self.max_pause:
            return np.zeros(size)
        return rng.integers(self.min_pause, self.max_pause + 1, size).astype(float)

    def _stationary(self, crowd: Crowd) -> tuple[Floats, Floats, Floats, Floats]:
        """Position, goal, speed and rest at a random moment of a long run.

        Such a moment falls into a leg, with the pause before it, in proportion to the time that they take.
        """
        rng, legs = crowd.rng, max(20 * crowd.size, 20_000)
        origin, goal = crowd.anywhere(legs), crowd.anywhere(legs)
        speed, pause = self._speeds(rng, legs), self._pauses(rng, legs)
        pace = speed if self.redraw_speed == "leg" else np.full(legs, (self.min_speed + self.max_speed) / 2)
        walk = np.hypot(*(goal - origin).T) / pace
        duration = pause + np.maximum(np.ceil(walk), 1)
        leg = rng.choice(legs, crowd.size, p=duration / duration.sum())
        walked = np.floor(rng.random(crowd.size) * duration[leg]) - pause[leg]
        share = ratio(np.maximum(walked, 0), walk[leg], 0)[:, None]
        return origin[leg] + share * (goal[leg] - origin[leg]), goal[leg], speed[leg], np.maximum(-walked, 0)


class Group(RandomWaypoint):
    """Random waypoint around a reference point that all share, with no border (Hu and Evans §5.8)."""

    bounded = False
    group_speed: Length = parameter(
        "0.2r", "the reference point's farthest move in a step of its random walk"
    )

    def move(self, crowd: Crowd) -> Iterator[Floats]:
        reference = np.zeros(2)
        for position in super().move(crowd):
            yield position + reference
            speed, direction = crowd.shared_rng.random(2) * (self.group_speed, 2 * np.pi)
            reference = reference + speed * np.array([np.cos(direction), np.sin(direction)])

    @property
    def speed_limit(self) -> float:
        return self.max_speed + self.group_speed


class Scan(Mobility):
    """A closed path of parallel lanes, driven at max_speed at even distances (Hu and Evans §5.8)."""

    spacing: Length = parameter("2r", "the most that neighbouring lanes are apart", gt=0)

    def move(self, crowd: Crowd) -> Iterator[Floats]:
        width, height = crowd.area
        lanes = int(min(np.ceil(height / self.spacing), 1_000_000))
        corner = np.append(np.arange(2 * lanes), 0)  # two for each lane, and back to the first
        x, y = width * ((corner + 1) // 2 % 2), height * (corner // 2 + 0.5) / lanes
        along = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
        start = np.linspace(0, along[-1], crowd.size, endpoint=False)
        for step in count():
            at = (start + step * self.max_speed) % along[-1]
            yield np.column_stack([np.interp(at, along, x), np.interp(at, along, y)])


MOBILITY_MODELS = Registry(
    "mobility model",
    Mobility,  # type: ignore[type-abstract]
    {
        "random_waypoint": f"{__name__}:RandomWaypoint",
        "static": f"{__name__}:Static",
        "group": f"{__name__}:Group",
        "scan": f"{__name__}:Scan",
    },
    "mcloc.mobility",
)
