"""Where candidates come from: a box, or a disc or a square around the samples of the last step.

A node that runs a paper's loop wastes most draws on candidates that cannot be valid. `focus` leaves
those out, and says which share of the loop's draws remains. The accepted samples keep their distribution.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints, along_rows, ratio
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.region import Region
from mcloc.sampling.uniform import grid_uniforms, in_disc, uniforms


class Candidates(NamedTuple):
    """`points` (2, rows, m), and which of them (rows, m) may go on to the region's test."""

    points: Floats
    possible: Bools | bool = True


class Source(NamedTuple):
    """`draw(rows, m, rng)` gives m candidates for each of the rows, in which a node may stand many times.

    One of them stands for 1 / `share` (n,) draws of the plain loop. A share of 0 means that all are in vain.
    """

    draw: Callable[[Ints, int, np.random.Generator], Candidates]
    share: Floats


class Proposal(ABC):
    """A distribution of candidates for each node."""

    @abstractmethod
    def __getitem__(self, rows: Any) -> Self: ...

    @abstractmethod
    def bounds(self) -> Boxes:
        """Boxes around all candidates that can be valid: finite, or empty."""

    @property
    def width(self) -> int:
        """The numbers in a candidate: x, y, and whatever else it carries."""
        return 2

    def misses(self) -> Any:
        """(n,) the old samples that turned out to have no place to go. Each has cost one draw."""
        return 0

    def can_draw(self) -> Bools:
        """(n,) False for a node that has nothing to draw from, and so spends no draws."""
        return ~self.bounds().empty

    @abstractmethod
    def focus(self, boxes: Boxes, region: Region) -> Source:
        """Independent candidates, of which only those inside `boxes` are possible."""

    def opening(self, rng: np.random.Generator) -> Cloud | None:
        """The loop's first round, if that is special."""
        return None


@dataclass(frozen=True)
class InBoxes(Proposal):
    """Uniform in a box."""

    boxes: Boxes

    def __getitem__(self, rows: Any) -> InBoxes:
        return InBoxes(self.boxes[rows])

    def bounds(self) -> Boxes:
        return self.boxes

    def focus(self, boxes: Boxes, region: Region) -> Source:
        share = np.where(boxes.empty, 0, ratio(boxes.sides, self.boxes.sides, 1).prod(axis=0))
        return Source(lambda rows, m, rng: Candidates(boxes[rows].draw(rng, m)), share)


@dataclass(frozen=True)
class _AroundParents(Proposal):
    """Each old sample has one child in the first round. After that, parents are picked at random."""

    parents: Cloud
    reach: float
    within: Boxes

    def can_draw(self) -> Bools:
        return self.parents.size > 0


class InDiscs(_AroundParents):
    """Uniform in the disc of radius `reach` around an old sample. Candidates outside `within` are invalid."""

    def __getitem__(self, rows: Any) -> InDiscs:
        return InDiscs(self.parents[rows], self.reach, self.within[rows])

    def bounds(self) -> Boxes:
        return self.parents.bounds().grown(self.reach) & self.within

    def opening(self, rng: np.random.Generator) -> Cloud:
        points = self.parents.points.copy()
        for axis, offset in zip(points, in_disc(rng, self.reach, *points.shape[1:]), strict=True):
            axis += offset
        return Cloud(points, self.parents.size)

    def focus(self, boxes: Boxes, region: Region) -> Source:
        """Draw in a window of one size per node, slid over the part of a parent's disc that is in the box."""
        reach = np.float32(self.reach)
        viable = _ViableParents.of(self.parents, boxes.grown(reach), region, self.reach)
        window = np.minimum(boxes.sides, 2 * reach)
        slides = np.array([boxes.low, boxes.high - window, window])

        def draw(rows: Ints, m: int, rng: np.random.Generator) -> Candidates:
            parents = viable.pick(rows, m, rng)
            if not reach:
                return Candidates(parents)
            first, last, sides = slides.take(rows, axis=2)
            points = parents - reach
            np.maximum(points, along_rows(first, m), out=points)
            np.minimum(points, along_rows(last, m), out=points)
            offsets = grid_uniforms(rng, *points.shape)
            offsets *= along_rows(sides, m)
            points += offsets
            parents -= points
            parents *= parents
            return Candidates(points, parents[0] + parents[1] <= reach * reach)

        window_in_discs = np.fmax(window[0] * window[1], 0) / (np.pi * self.reach**2) if reach else 1
        return Source(draw, viable.share * window_in_discs)


@dataclass(frozen=True)
class InSquares(_AroundParents):
    """Uniform in the overlap of `within` and the square ± `reach` around an old sample."""

    dropped: Ints

    @classmethod
    def around(cls, parents: Cloud, reach: float, within: Boxes) -> InSquares:
        """Leaves out the old samples whose overlap is empty."""
        kept = parents.filtered(within.grown(reach).contain(*parents.points))
        return cls(kept, reach, within, parents.size - kept.size)

    def __getitem__(self, rows: Any) -> InSquares:
        return InSquares(self.parents[rows], self.reach, self.within[rows], self.dropped[rows])

    def misses(self) -> Ints:
        return self.dropped

    def bounds(self) -> Boxes:
        return (self.parents.bounds().grown(self.reach) & self.within).rounded_outwards()

    def opening(self, rng: np.random.Generator) -> Cloud:
        return Cloud(in_sample_boxes(self.parents.points, self.reach, self.within, rng), self.parents.size)

    def focus(self, boxes: Boxes, region: Region) -> Source:
        viable = _ViableParents.of(self.parents, boxes.grown(self.reach), region, self.reach * 2**0.5)
        within = (edge.repeat(viable.number, axis=1) for edge in (self.within.low, self.within.high))
        sample_boxes = viable._replace(points=_sample_boxes(viable.points, self.reach, *within))

        def draw(rows: Ints, m: int, rng: np.random.Generator) -> Candidates:
            points = _point_in(sample_boxes.pick(rows, m, rng), rng)
            return Candidates(points, boxes[rows].contain(*points))

        return Source(draw, viable.share)


def in_sample_boxes(parents: Floats, reach: float, within: Boxes, rng: np.random.Generator) -> Floats:
    """For each of the `parents` (2, rows, m), a uniform point within ± `reach` of it, in its row's box."""
    m = parents.shape[2]
    return _point_in(
        _sample_boxes(parents, reach, along_rows(within.low, m), along_rows(within.high, m)), rng
    )


def _sample_boxes(parents: Floats, reach: float, low: Floats, high: Floats) -> Floats:
    """(4, ...) the corner and the sides of each parent's square ± `reach`, cut to `low` and `high`."""
    boxes = np.empty((4, *parents.shape[1:]), np.float32)
    np.maximum(parents - np.float32(reach), low, out=boxes[:2])
    np.minimum(parents + np.float32(reach), high, out=boxes[2:])
    boxes[2:] -= boxes[:2]
    return boxes


def _point_in(boxes: Floats, rng: np.random.Generator) -> Floats:
    """(2, rows, m) a uniform point in each of the `_sample_boxes` (4, rows, m)."""
    points = grid_uniforms(rng, 2, *boxes.shape[1:])
    points *= boxes[2:]
    points += boxes[:2]
    return points


class _ViableParents(NamedTuple):
    """The old samples that can have a valid child, in one list, and the share of all that they are."""

    points: Floats
    first: Ints
    number: Ints
    share: Floats

    @classmethod
    def of(cls, parents: Cloud, boxes: Boxes, region: Region, reach: float) -> _ViableParents:
        x, y = parents.points
        keep = parents.used & boxes.contain(x, y) & region.near(x, y, reach)
        kept = keep.ravel().nonzero()[0]
        edges = kept.searchsorted(np.arange(0, keep.size + 1, parents.capacity))
        count = edges[1:] - edges[:-1]
        points = parents.points.reshape(2, -1).take(kept, axis=1)
        return cls(points, edges[:-1], count, count / np.maximum(parents.size, 1))

    def pick(self, rows: Ints, m: int, rng: np.random.Generator) -> Floats:
        """(width, rows, m) random parents."""
        choice = uniforms(rng, len(rows), m)
        choice *= along_rows(self.number[rows].astype(np.float32), m)
        index = choice.astype(np.intp)
        index += along_rows(self.first[rows], m)
        return self.points.take(index, axis=1, mode="wrap")
