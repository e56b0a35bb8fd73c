"""The shortest ways round walls and borders. They are straight between corners: a visibility graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import shortest_path

from mcloc.base.arrays import Bools, Floats, ratio
from mcloc.network.mobility.model import Crowd
from mcloc.observation.terrain import Terrain

_CLEARANCE = 1e-5  # from a corner, as a share of the region's extent
_LINES_PER_BLOCK = 100_000


class Routes:
    """`corners` (c, 2) are where a shortest way can bend, and `apart` (c, c) the lengths of the ways."""

    def __init__(self, terrain: Terrain) -> None:
        self._terrain, self._clearance = terrain, _CLEARANCE * np.ptp(terrain.outlines[0], axis=0).max()
        corners = np.reshape(list(_corners(terrain.obstacles, self._clearance)), (-1, 2))
        self.corners = corners[terrain.contains(corners)]
        self.apart = (
            shortest_path(self._sight(self.corners)).astype(np.float32) if len(self.corners) else None
        )

    def next_stop(self, start: Floats, goal: Floats) -> Floats:
        """(k, 2) the goal if it is in sight, or else the first corner on the way; NaN if there is no way."""
        stop = goal.copy()
        blocked = np.flatnonzero(~self._terrain.is_clear(start, goal))
        stop[blocked] = np.nan
        if self.apart is None:
            return stop
        size = max(_LINES_PER_BLOCK * 20 // self.apart.size, 1)
        for rows in (blocked[first : first + size] for first in range(0, len(blocked), size)):
            to_corner, from_corner = np.split(self._sight(np.vstack([start[rows], goal[rows]])), 2)
            to_corner[to_corner < self._clearance / 100] = np.inf  # the corner at which it stands
            way = to_corner + (self.apart + from_corner[:, None].astype(np.float32)).min(axis=2)
            found = np.isfinite(way.min(axis=1))
            stop[rows[found]] = self.corners[way.argmin(axis=1)[found]]
        return stop

    def _sight(self, points: Floats) -> Floats:
        """(k, c) the distance from each point to each corner; infinite where something is between them."""
        start, end = points.repeat(len(self.corners), axis=0), np.tile(self.corners, (len(points), 1))
        distance = np.where(self._terrain.is_clear(start, end), np.hypot(*(end - start).T), np.inf)
        return distance.reshape(len(points), -1)


@lru_cache(maxsize=1)
def routes_in(terrain: Terrain) -> Routes:
    return Routes(terrain)


def _corners(segments: Floats, clearance: float) -> Iterator[Floats]:
    """Two points beside each end of a segment that has more than half a turn of free space around it."""
    directions = defaultdict(list)
    for x1, y1, x2, y2 in np.vstack([segments, np.roll(segments, 2, axis=1)]):
        directions[x1, y1].append(np.arctan2(y2 - y1, x2 - x1))
    for end, listed in directions.items():
        angles = np.sort(listed)
        gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
        if gaps.max() > np.pi + 1e-9:
            for angle in angles[gaps.argmax()] + gaps.max() * np.array([1, 2]) / 3:
                yield end + clearance * np.array([np.cos(angle), np.sin(angle)])


def is_free(terrain: Terrain, points: Floats) -> Bools:
    """(k,) which points (k, 2) lie in the region, and not right on a border or a wall."""
    nudge = 1e-10 * terrain.outlines[0].max() * np.array([np.cos(1), np.sin(1)])  # along no likely wall
    return terrain.contains(points) & terrain.is_clear(points - nudge, points + nudge)


def kept_inside(targets: Iterator[Floats], crowd: Crowd, speed: float) -> Iterator[Floats]:
    """The positions of a model that may know nothing of the terrain.

    A device whose move is blocked follows its model's position by the shortest way, at this `speed`,
    until it has caught up. It waits while that position is out of reach.
    """
    terrain = crowd.terrain
    assert terrain
    last = next(targets)
    position = last.copy()
    outside = ~is_free(terrain, position)
    position[outside] = crowd.anywhere(int(outside.sum()))
    yield position
    for target in targets:
        astray = np.flatnonzero((position != last).any(axis=1) | ~terrain.is_clear(position, target))
        before, position, last = position[astray], target.copy(), target
        if len(astray):
            stop, able = before.copy(), is_free(terrain, target[astray])
            stop[able] = routes_in(terrain).next_stop(before[able], target[astray][able])
            ahead = np.nan_to_num(stop - before)
            share = ratio(speed, np.hypot(*ahead.T), 0)[:, None]
            position[astray] = np.where(share >= 1, stop, before + np.minimum(share, 1) * ahead)
        yield position
