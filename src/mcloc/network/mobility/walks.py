"""Models with a heading and no destination. A heading is a complex number of size 1."""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.parameters import parameter
from mcloc.network.mobility.model import Crowd, Mobility, UniformSpeeds
from mcloc.observation.terrain import Terrain, crossings

_GAP = 1e-8  # that a device leaves to an obstacle, as a share of the region's extent
_MOST_BOUNCES = 200  # in one step; the rest of the move is dropped


class RandomWalk(UniformSpeeds):
    """A new heading and speed after a fixed time. Devices bounce off borders and walls."""

    leg_steps: int = parameter(1, "the steps for which heading and speed are kept", ge=1, le=10**9)

    def move(self, crowd: Crowd) -> Iterator[Floats]:
        terrain, position = crowd.terrain or Terrain.open(crowd.area), crowd.anywhere()
        for step in count():
            yield position
            if step % self.leg_steps == 0:
                heading, speed = _any_heading(crowd), self.speeds(crowd.rng, crowd.size)
            position, heading = _bounced(terrain, position, heading, speed)


class GaussMarkov(Mobility):
    """Speed and heading drift about their means. Devices bounce off borders and walls.

    Each of the two follows x' = α x + (1 − α) mean + √(1 − α²) σ N(0, 1). The mean speed is half of
    max_speed. A device's mean heading is random, and turns with it when it bounces.
    """

    alpha: float = parameter(0.8, "α, the memory: 0 has none, and 1 keeps speed and heading", ge=0, le=1)
    speed_sigma: float = parameter(
        0.2, "σ of the speed, as a share of max_speed; speeds are cut off at 0 and max_speed", ge=0, le=10
    )
    heading_sigma: float = parameter(45.0, "σ of the heading, in degrees", ge=0, le=3600)

    def move(self, crowd: Crowd) -> Iterator[Floats]:
        terrain, position = crowd.terrain or Terrain.open(crowd.area), crowd.anywhere()
        heading, deviation = _any_heading(crowd), crowd.rng.standard_normal((2, crowd.size))
        while True:
            yield position
            noise, before = crowd.rng.standard_normal(deviation.shape), deviation
            deviation = self.alpha * deviation + np.sqrt(1 - self.alpha**2) * noise
            speed = self.max_speed * np.clip(0.5 + self.speed_sigma * deviation[0], 0, 1)
            heading = heading * np.exp(1j * np.radians(self.heading_sigma) * (deviation[1] - before[1]))
            position, heading = _bounced(terrain, position, heading, speed)


class RandomDirection(UniformSpeeds):
    """Straight on to a border or a wall, and from there in a uniform direction away from it."""

    pause: int = parameter(0, "the steps of rest there, after the one in which it arrives", ge=0, le=10**9)

    def move(self, crowd: Crowd) -> Iterator[Floats]:
        terrain, position = crowd.terrain or Terrain.open(crowd.area), crowd.anywhere()
        heading, rest = _any_heading(crowd), np.zeros(crowd.size)
        while True:
            yield position
            speed, rest = self.speeds(crowd.rng, crowd.size) * (rest <= 0), rest - 1
            position, _, hit, away = _advanced(terrain, position, heading, speed)
            heading[hit] = away * np.exp(1j * crowd.rng.uniform(-np.pi / 2, np.pi / 2, len(hit)))
            rest[hit] = self.pause


def _any_heading(crowd: Crowd) -> Any:
    return np.exp(2j * np.pi * crowd.rng.random(crowd.size))


def _advanced(terrain: Terrain, position: Floats, heading: Any, length: Floats) -> tuple[Any, ...]:
    """Move straight on, up to the first obstacle.

    Returns the positions, the length that is left, who has hit one, and its normal that points back at them.
    """
    unit, gap = (
        np.column_stack([heading.real, heading.imag]),
        _GAP * np.ptp(terrain.outlines[0], axis=0).max(),
    )
    probe = (length + gap) * (length > 0)
    found = [*crossings(position, position + probe[:, None] * unit, terrain.obstacles)]
    line, obstacle, share = (np.concatenate(parts) for parts in zip(*found, strict=True))
    nearest_first = np.argsort(share)
    hit, first = np.unique(line[nearest_first], return_index=True)
    gone = length.copy()
    gone[hit] = np.maximum(share[nearest_first[first]] * probe[hit] - gap, 0)
    x1, y1, x2, y2 = terrain.obstacles[obstacle[nearest_first[first]]].T
    normal = (y1 - y2) + 1j * (x2 - x1)
    normal *= -np.sign((normal * heading[hit].conj()).real) / np.abs(normal)
    return position + gone[:, None] * unit, length - gone, hit, normal


def _bounced(terrain: Terrain, start: Floats, heading: Any, speed: Floats) -> tuple[Floats, Any]:
    """The positions and headings after a step in which obstacles are mirrors.

    A step is a straight line, so a device whose bounces would take it round a corner turns back instead.
    Both rules can be run backwards, and so keep a uniform density uniform.
    """
    position, turned = start.copy(), heading.copy()
    rows, left = np.flatnonzero(speed), speed[speed > 0]
    for _ in range(_MOST_BOUNCES):
        if not len(rows):
            break
        position[rows], left, hit, normal = _advanced(terrain, position[rows], turned[rows], left)
        rows, left = rows[hit], left[hit]
        turned[rows] = -turned[rows].conj() * normal**2
    rows = np.flatnonzero(turned != heading)
    rows = rows[~terrain.is_clear(start[rows], position[rows])]
    position[rows], turned[rows] = start[rows], -heading[rows]
    return position, turned
