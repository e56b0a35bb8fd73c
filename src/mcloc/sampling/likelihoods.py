"""Soft constraints on the distance to a centre, and their log-likelihood at each node's points."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats, Ints

_VALUES_PER_BLOCK = 100_000  # nodes × factors × points, so that a block stays in the cache
_LOGISTIC_SCALE = 0.57  # the logistic curve of this scale is close to the standard normal's
_DEGREES_OF_FREEDOM = 7
_TINY = np.float32(1e-8)


class Factors(ABC):
    """A list of factors, each of which depends on the distance from one node to one centre.

    `node` is (factors,) and `centre` is (2, factors). A factor is raised to its `power`.
    Lengths should be near 1, for the sake of float32.
    """

    def __init__(self, node: Ints, centre: Floats, power: Any, *parameters: Any) -> None:
        self.node, self.table = node, np.empty((3 + len(parameters), len(node)), np.float32)
        for row, values in zip(self.table, (*centre, power, *parameters), strict=True):
            row[:] = values

    @abstractmethod
    def _log_factors(self, centres: Floats, points: Floats, *parameters: Floats) -> Floats:
        """(n, slots, m), from parameters (n, slots, 1). `centres @ points` gives the squared distances."""

    def _add_to(self, total: Floats, points: Floats) -> None:
        """Add the logs of each node's factors at its points (2, n, m) to `total` (n, m)."""
        for nodes, factors, used in self._blocks(*total.shape):
            table = self.table.take(factors, axis=1)
            origin = table[:2, :, :1]  # near the points that matter, so that the squares lose few digits
            cx, cy = table[:2] - origin
            # |p - c|² = |p|² - 2 c·p + |c|², for all pairs in one product of matrices
            lifted = np.empty((4, len(nodes), total.shape[1]), np.float32)
            x, y = np.subtract(points.take(nodes, axis=1), origin, out=lifted[1:3])
            lifted[0], lifted[3] = x * x + y * y, 1
            centres = np.stack([np.ones_like(cx), -2 * cx, -2 * cy, cx * cx + cy * cy], axis=2)
            logs = self._log_factors(centres, lifted.swapaxes(0, 1), *table[3:, ..., None])
            total[nodes] += ((table[2] * used)[:, None] @ logs)[:, 0]

    def _blocks(self, n: int, m: int) -> Iterator[tuple[Ints, Ints, Any]]:
        """Nodes with about as many factors; (nodes, slots) their factors, padded; and the slots in use."""
        count = np.bincount(self.node, minlength=n)
        first = np.cumsum(count) - count
        waiting = np.argsort(-count, kind="stable")[: np.count_nonzero(count)]
        while len(waiting):
            slot = np.arange(count[waiting[0]])
            size = max(_VALUES_PER_BLOCK // (len(slot) * m), 1)
            nodes, waiting = waiting[:size], waiting[size:]
            used = slot < count[nodes, None]
            yield nodes, first[nodes, None] + slot * used, used


def log_likelihood(factors: Sequence[Factors], points: Floats) -> Floats:
    """(n, m) the log of the product of each node's factors at its points (2, n, m), up to a constant.

    Lists of one class are joined, which saves padding. Those of ranges must have the same noise.
    """
    total = np.zeros(points.shape[1:], np.float32)
    for kind in dict.fromkeys(map(type, factors)):
        lists = [each for each in factors if type(each) is kind]
        node, joined = np.concatenate([each.node for each in lists]), copy(lists[0])
        order = np.argsort(node, kind="stable")
        joined.node, joined.table = node[order], np.hstack([each.table for each in lists]).take(order, axis=1)
        joined._add_to(total, points)
    return total


class EdgeFactors(Factors):
    """Factors that go from the value `inside` a circle to the value `outside` of it. Both are above 0.

    The edge is a logistic curve in the squared distance, as wide as a normal blur with this `variance`.
    """

    def __init__(
        self,
        node: Ints,
        centre: Floats,
        radius: Any,
        variance: Any,
        inside: Any,
        outside: Any,
        power: Any = 1,
    ) -> None:
        # Far outside of a wide blur, the factor falls as the normal density does: exp(-d² / 2 variance).
        scale = 2 * np.sqrt(variance * (_LOGISTIC_SCALE**2 * radius**2 + variance))
        step = (outside - inside) / 2
        super().__init__(node, centre, power, radius**2, 0.5 / scale, step, inside + step)

    def _log_factors(self, centres: Floats, points: Floats, *parameters: Floats) -> Floats:
        squared_radius, slope, step, middle = parameters
        centres[..., 3:] -= squared_radius
        values = (centres * slope) @ points
        np.tanh(values, out=values)
        values *= step
        values += middle
        return np.log(values, out=values)


class RangeFactors(Factors):
    """Measured distances, with Student-t errors: a wild one does little harm.

    The error's variance is (`noise` × distance)² + `variance`.
    """

    def __init__(
        self, node: Ints, centre: Floats, measured: Floats, noise: float, variance: Any, power: Any = 1
    ) -> None:
        super().__init__(node, centre, power, measured, variance)
        self.noise = np.float32(noise)

    def _log_factors(self, centres: Floats, points: Floats, *parameters: Floats) -> Floats:
        squared = centres @ points
        error, variance = self._errors(np.maximum(squared, _TINY, out=squared), *parameters)
        error *= error
        error /= variance
        error += _DEGREES_OF_FREEDOM
        np.log(error, out=error)
        error *= -(_DEGREES_OF_FREEDOM + 1) / 2
        error -= np.log(variance) * 0.5
        return error

    def _errors(self, squared: Floats, measured: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """The error of the measurement at each squared distance, and its variance."""
        total = squared * self.noise**2
        total += variance
        error = np.sqrt(squared, out=squared)
        error -= measured
        return error, total


class LogRangeFactors(RangeFactors):
    """Ranges from signal strength: `noise` is the standard deviation of their logarithm."""

    def _errors(self, squared: Floats, measured: Floats, variance: Floats) -> tuple[Floats, Floats]:
        squared += variance  # a blurred centre is never at the distance 0
        expected = measured * measured + variance
        return np.log(squared / expected) / 2, self.noise**2 + variance / expected
