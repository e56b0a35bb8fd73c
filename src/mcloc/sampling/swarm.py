"""Particle swarms, one for each node, that look for the point which fits measured distances best."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats, Ints
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.uniform import uniforms

_TERMS_PER_BLOCK = 100_000  # nodes × particles × terms, so that a block's arrays stay in the cache


@dataclass(frozen=True)
class Misfit:
    """For each node, the function Σ weight · | distance from a centre − wanted distance | of a point.

    `table` is (4, slots, n): x, y, wanted distance and weight. Node i uses its first `count[i]` slots,
    and the others have the weight 0.
    """

    table: Floats
    count: Ints

    @classmethod
    def of(cls, n: int, node: Ints, centre: Floats, distance: Any, weight: Any) -> Misfit:
        """From a list of terms that is sorted by `node` (terms,). `centre` is (terms, 2)."""
        count = np.bincount(node, minlength=n)
        slot = np.arange(len(node)) - np.searchsorted(node, node)
        table = np.zeros((4, count.max(initial=0), n), np.float32)
        table[:, slot, node] = np.broadcast_arrays(*centre.T, distance, weight)
        return cls(table, count)

    def __getitem__(self, rows: Ints) -> Misfit:
        count = self.count[rows]
        return Misfit(self.table[:, : count.max(initial=0)].take(rows, axis=2), count)

    def __call__(self, points: Floats) -> Floats:
        """(n, m) the misfit of the points (2, n, m)."""
        offsets = points[:, None] - self.table[:2, ..., None]
        offsets *= offsets
        gap = np.add(offsets[0], offsets[1], out=offsets[0])
        np.sqrt(gap, out=gap)
        gap -= self.table[2, ..., None]
        return np.einsum("snm,sn->nm", np.abs(gap, out=gap), self.table[3])

    def blocks(self, rows: Ints, particles: int) -> Iterator[Ints]:
        """The `rows`, which must have terms, in cache-sized groups with similar numbers of terms."""
        rows = rows[np.argsort(-self.count[rows], kind="stable")]
        while len(rows):
            size = max(_TERMS_PER_BLOCK // (particles * self.count[rows[0]]), 1)
            yield rows[:size]
            rows = rows[size:]


@dataclass
class Swarm:
    """m particles in each of n `boxes`. Their fitness is the `misfit`, so lower is better.

    `position` is (2, n, m). So is `best`, the best place that each particle has been in, whose fitness is
    `best_fitness` (n, m).
    """

    misfit: Misfit
    boxes: Boxes
    position: Floats
    best: Floats
    best_fitness: Floats

    @classmethod
    def at(cls, position: Floats, misfit: Misfit, boxes: Boxes) -> Swarm:
        return cls(misfit, boxes, position, position.copy(), misfit(position))

    def __getitem__(self, rows: Ints) -> Swarm:
        position, best = self.position.take(rows, axis=1), self.best.take(rows, axis=1)
        return Swarm(self.misfit[rows], self.boxes[rows], position, best, self.best_fitness[rows])

    @property
    def leader(self) -> Floats:
        """(2, n) the best place that any particle has been in."""
        n, m = self.best_fitness.shape
        return self.best.reshape(2, -1).take(self.best_fitness.argmin(axis=1) + np.arange(0, n * m, m), 1)

    def ranking(self) -> Ints:
        """(n, m) each swarm's particles from best to worst, as indices into `reshape(2, -1)`."""
        n, m = self.best_fitness.shape
        return self.best_fitness.argsort(axis=1) + np.arange(0, n * m, m)[:, None]

    def pull(self, cognitive: float, social: float, rng: np.random.Generator) -> Floats:
        """(2, n, m) c1 r1 (best − position) + c2 r2 (leader − position), with r uniform in [0, 1)."""
        own, shared = uniforms(rng, 2, *self.position.shape)
        own *= self.best - self.position
        own *= cognitive
        shared *= self.leader[..., None] - self.position
        shared *= social
        own += shared
        return own

    def move_to(self, position: Floats) -> Floats:
        """Put the particles there, or on the edge of their box. Returns their fitness, (n, m)."""
        self.position = np.maximum(position, self.boxes.low[..., None])
        np.minimum(self.position, self.boxes.high[..., None], out=self.position)
        fitness = self.misfit(self.position)
        self.best = np.where(fitness < self.best_fitness, self.position, self.best)
        np.minimum(self.best_fitness, fitness, out=self.best_fitness)
        return fitness
