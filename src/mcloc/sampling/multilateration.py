"""The point whose distances to known places best fit given ones, in the sense of least squares."""

from typing import NamedTuple

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints, ratio
from mcloc.sampling.blocks import blocks

_DISTANCES_PER_BLOCK = 30_000  # keeps the arrays in the cache
_ITERATIONS = 30
_SETTLED = 1e-4  # a step this short, relative to the distances, is a node's last
_FLAT = 1e-10  # places lie on a line if their variance across it is this share of that along it


class Fix(NamedTuple):
    """`position` (n, 2), NaN with no place; and (n,) whether there are three places off one line."""

    position: Floats
    unique: Bools


def multilaterate(count: Ints, places: Floats, place: Ints, distance: Floats) -> Fix:
    """For each node, minimise Σ (|x − place| − distance)² over its `count` (n,) distances.

    `place`, a row of `places` (places, 2), and `distance` list those of node 0, then of node 1, and so on.
    A node whose places lie on one line cannot tell its side of the line, and gets a point on it.
    """
    fix = Fix(np.full((len(count), 2), np.nan), np.zeros(len(count), bool))
    for rows, block in blocks(count, _DISTANCES_PER_BLOCK):
        problem = _Problem(count[rows], places.T.take(place[block], axis=1), distance[block])
        start, fix.unique[rows] = problem.linearised()
        fix.position[rows] = _descend(problem, start).T
    return fix


class _Problem:
    """`count` (n,), all above 0; `places` (2, distances); `distance` (distances,)."""

    def __init__(self, count: Ints, places: Floats, distance: Floats) -> None:
        self.count, self.places, self.distance = count, places, distance
        self.first = np.cumsum(count) - count

    def __getitem__(self, keep: Bools) -> "_Problem":
        kept = np.repeat(keep, self.count)
        return _Problem(self.count[keep], self.places.compress(kept, axis=1), self.distance[kept])

    def mean(self, values: Floats) -> Floats:
        """(..., n) each node's mean of values (..., distances)."""
        return np.add.reduceat(values, self.first, axis=-1) / self.count

    def offsets(self, position: Floats) -> Floats:
        """(2, distances) from each place to its node's `position` (2, n)."""
        return np.repeat(position, self.count, axis=1) - self.places

    def linearised(self) -> tuple[Floats, Bools]:
        """Solve the circles' equations less their mean, which are linear. Also says where that is unique."""
        centre = self.mean(self.places)
        dx, dy = offsets = self.offsets(centre)
        xx, xy, yy = self.mean(dx * dx), self.mean(dx * dy), self.mean(dy * dy)
        unique = (self.count > 2) & (xx * yy - xy * xy > _FLAT * (xx + yy) ** 2)
        shift = _solve(xx, xy, yy, self.mean(offsets * (self.distance**2 - dx * dx - dy * dy)) / 2)
        return centre + np.where(unique, shift, 0), unique

    def expansion(self, position: Floats) -> Floats:
        """(6, n) the mean squared misfit at `position`, half its gradient, half its Hessian (xx, xy, yy)."""
        dx, dy = self.offsets(position)
        length = np.sqrt(dx * dx + dy * dy)
        misfit, inverse = length - self.distance, ratio(1, length, 0)
        dx *= inverse
        dy *= inverse
        radial = self.distance * inverse
        across = 1 - self.mean(radial)
        gradient = self.mean(misfit * dx), self.mean(misfit * dy)
        xx, xy, yy = self.mean(radial * dx * dx), self.mean(radial * dx * dy), self.mean(radial * dy * dy)
        return np.array([self.mean(misfit * misfit), *gradient, xx + across, xy, yy + across])


def _descend(problem: _Problem, position: Floats) -> Floats:
    """Newton's method from `position` (2, n), damped as by Levenberg, so that no step makes a fit worse."""
    active = np.arange(len(problem.count))
    here, damping = problem.expansion(position), np.full(len(active), 0.01)
    settled = _SETTLED * problem.mean(problem.distance)
    for _ in range(_ITERATIONS):
        xx, xy, yy = here[3:]
        least_curvature = (xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)
        added = damping + 2 * np.maximum(-least_curvature, 0)
        trial = position[:, active] - (step := _solve(xx + added, xy, yy + added, here[1:3]))
        there = problem.expansion(trial)
        better = there[0] < here[0]
        position[:, active[better]] = trial[:, better]
        here, damping = np.where(better, there, here), np.where(better, damping / 4, damping * 10)
        moving = np.hypot(*step) > settled[active]
        if not moving.any():
            break
        if not moving.all():
            problem, active, here, damping = problem[moving], active[moving], here[:, moving], damping[moving]
    return position


def _solve(xx: Floats, xy: Floats, yy: Floats, right: Floats) -> Floats:
    """(2, n) the solutions of symmetric 2 × 2 systems; 0 for a singular one."""
    x, y = right
    return ratio(np.array([yy * x - xy * y, xx * y - xy * x]), xx * yy - xy * xy, 0)
