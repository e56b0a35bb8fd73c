"""The hooks of a subclass of MCL, as the proposals and the region that the rejection sampler takes.

The sampler holds points as (d, rows, m), with one node to a row. A hook gets them as a list, (k, d).
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints, frozen
from mcloc.observation.observation import Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.proposals import Candidates, Proposal, Source
from mcloc.sampling.region import Region
from mcloc.sampling.uniform import uniforms


def by_node(samples: Floats, node: Ints) -> tuple[Floats, Ints]:
    """A list of samples (k, d) as x and y in rows, (2, rows, m), and (rows,) the node of each row.

    The rows are as long as the order of `node` (k,) allows, since long ones are tested faster.
    """
    samples, node = np.asarray(samples, np.float32), np.asarray(node)
    if samples.ndim != 2 or samples.shape[1] < 2 or node.shape != samples.shape[:1]:
        raise ValueError(
            f"a hook got samples of shape {samples.shape} and nodes of shape {node.shape}; "
            "pass (k, 2) and (k,), with the same rows of both"
        )
    m = int(np.gcd.reduce(np.flatnonzero(node[1:] != node[:-1]) + 1, initial=len(node))) or 1
    return samples.T[:2].reshape(2, -1, m), node[::m]


@dataclass(frozen=True)
class Hooks:
    """Calls the hooks of a `localizer` in one step, and checks what they return."""

    localizer: Any
    observation: Observation

    def initialized(self, cloud: Cloud) -> Cloud:
        """A cloud of x and y, with the columns that `initialize` adds."""
        return Cloud(self.initialize(cloud.points, np.arange(len(cloud))), cloud.size)

    def fresh_in(self, boxes: Boxes, width: int) -> Proposal:
        """Uniform in each node's box, and initialized."""
        return _Fresh(self, np.arange(len(boxes)), boxes, width)

    def predicted_from(self, parents: Cloud) -> Proposal:
        """Each old sample has one child at first. One whose child is NaN gets no further ones."""
        rows = np.arange(len(parents))
        children, exists = self.predict(parents.filled, rows)
        first, size = Cloud(children, parents.size), parents.size
        if not exists.all():
            first, parents = first.filtered(exists), parents.filtered(exists)
            first.points[:] = np.where(first.used, first.points, children)  # `accept` sees unused slots too
        return _Predicted(self, rows, parents, first, size - parents.size)

    def accepted(self, effort: Ints) -> Region:
        """Where `accept` holds. `effort` (nodes,) is as in `Region`."""
        return _Accepted(self, np.arange(len(effort)), effort)

    def weights(self, cloud: Cloud) -> Floats:
        """(nodes, capacity) what `weigh` gives. A node whose weights are all 0 gets equal ones."""
        used = cloud.used
        node, samples = used.nonzero()[0], frozen(cloud.points[:, used].T)
        listed = self._shaped("weigh", self._call("weigh", samples, node), node.shape, "one weight")
        if not ((listed >= 0) & (listed < np.inf)).all():
            raise ValueError(
                "weigh() returned a weight that is negative or not finite; give weights, not logs"
            )
        weights = np.zeros(used.shape)
        weights[used] = listed
        largest = weights.max(axis=1, keepdims=True)
        return np.divide(weights, largest, out=used.astype(float), where=largest > 0).astype(np.float32)

    def initialize(self, points: Floats, rows: Ints, width: int | None = None) -> Floats:
        samples, node = _listed(points.copy(), rows)
        whole = self._call("initialize", samples, node)
        width = width or max(whole.shape[1] if whole.ndim == 2 else 0, 2)
        whole = self._shaped("initialize", whole, (len(node), width), "x, y and its own columns")
        if not np.isfinite(whole).all():
            raise ValueError("initialize() returned a sample that is not finite")
        return _in_rows(whole, points)

    def predict(self, parents: Floats, rows: Ints) -> tuple[Floats, Bools]:
        """The children, and (rows, m) which exist. The others stand at their parents."""
        samples, node = _listed(parents.copy(), rows)
        moved = self._shaped("predict", self._call("predict", samples, node), samples.shape, "one candidate")
        children = _in_rows(moved, parents)
        exists = np.asarray(np.isfinite(children).all(axis=0))
        return children if exists.all() else np.where(exists, children, parents), exists

    def accept(self, points: Floats, rows: Ints) -> Bools:
        samples, node = _listed(frozen(points), rows)
        passed = self._shaped("accept", self._call("accept", samples, node), node.shape, "True or False")
        if passed.dtype != bool and not ((passed == 0) | (passed == 1)).all():
            raise ValueError("accept() returned numbers; return True or False, and give weights in weigh()")
        return passed.astype(bool).reshape(points.shape[1:])

    def _call(self, name: str, samples: Floats, node: Ints) -> Any:
        returned = getattr(self.localizer, name)(samples, frozen(node), self.observation)
        if returned is None:
            raise ValueError(f"{name}() returned None; end it with `return`")
        return np.asarray(returned)

    def _shaped(self, name: str, array: Any, shape: tuple[int, ...], what: str) -> Any:
        if array.shape != shape:
            more = (
                "; add columns in initialize()" if name == "predict" and array.shape[1:] > shape[1:] else ""
            )
            raise ValueError(
                f"{name}() returned an array of shape {array.shape}; it must have the shape {shape}, "
                f"with {what} for each of the samples that it was given{more}"
            )
        return array


def _listed(points: Floats, rows: Ints) -> tuple[Floats, Ints]:
    return points.reshape(len(points), -1).T, rows.repeat(points.shape[2])


def _in_rows(samples: Floats, like: Floats) -> Floats:
    return np.ascontiguousarray(samples.T, np.float32).reshape(-1, *like.shape[1:])


@dataclass(frozen=True)
class _Fresh(Proposal):
    hooks: Hooks
    nodes: Ints
    boxes: Boxes
    columns: int

    def __getitem__(self, rows: Any) -> _Fresh:
        return replace(self, nodes=self.nodes[rows], boxes=self.boxes[rows])

    @property
    def width(self) -> int:
        return self.columns

    def bounds(self) -> Boxes:
        return Boxes.plane(len(self.nodes))

    def can_draw(self) -> Bools:
        return ~self.boxes.empty

    def focus(self, boxes: Boxes, region: Region) -> Source:
        def draw(rows: Ints, m: int, rng: np.random.Generator) -> Candidates:
            return Candidates(
                self.hooks.initialize(self.boxes[rows].draw(rng, m), self.nodes[rows], self.width)
            )

        return Source(draw, np.ones(len(self.nodes)))


@dataclass(frozen=True)
class _Predicted(Proposal):
    hooks: Hooks
    nodes: Ints
    parents: Cloud
    first: Cloud
    dropped: Ints

    def __getitem__(self, rows: Any) -> _Predicted:
        return _Predicted(
            self.hooks, self.nodes[rows], self.parents[rows], self.first[rows], self.dropped[rows]
        )

    def misses(self) -> Ints:
        return self.dropped

    @property
    def width(self) -> int:
        return self.parents.width

    def bounds(self) -> Boxes:
        return Boxes.plane(len(self.nodes))

    def can_draw(self) -> Bools:
        return self.parents.size > 0

    def opening(self, rng: np.random.Generator) -> Cloud:
        return self.first

    def focus(self, boxes: Boxes, region: Region) -> Source:
        def draw(rows: Ints, m: int, rng: np.random.Generator) -> Candidates:
            choice = (uniforms(rng, len(rows), m) * self.parents.size[rows, None].astype(np.float32)).astype(
                np.intp
            )
            choice += rows[:, None] * self.parents.capacity
            parents = self.parents.points.reshape(self.width, -1).take(choice, axis=1)
            return Candidates(*self.hooks.predict(parents, self.nodes[rows]))

        return Source(draw, np.ones(len(self.nodes)))


@dataclass(frozen=True)
class _Accepted(Region):
    hooks: Hooks
    nodes: Ints
    cost: Ints

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, rows: Any) -> _Accepted:
        return replace(self, nodes=self.nodes[rows], cost=self.cost[rows])

    @property
    def effort(self) -> Ints:
        return self.cost

    def contain(self, x: Floats, y: Floats, *more: Floats) -> Bools:
        return self.hooks.accept(np.array([x, y, *more]), self.nodes)
