"""The papers' loop, "draw and filter until there are N samples", for all nodes at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints, runs_of
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.proposals import Proposal, Source
from mcloc.sampling.region import Region
from mcloc.sampling.streams import Streams, of_rows, running_sums, totals

SAMPLES_PER_BLOCK = 60_000  # a run's nodes are taken in blocks, so that their arrays stay in the cache
_CHUNK = 64  # a node gets its candidates in rows of this many, and as many rows as it seems to need
_CHUNKS_PER_ROUND = 1_000  # of one run
_SMALLEST_ROUND = 4_000  # candidates; fewer would take no less time
_SURPLUS = 1.15  # drawing a little too much is cheaper than another round


class Sampled(NamedTuple):
    """The accepted samples, and (n,) the draws that a node's own loop takes for them."""

    cloud: Cloud
    draws: Floats


def rejection_sample(
    proposal: Proposal, region: Region, wanted: Any, budget: Any, rng: np.random.Generator, capacity: int = 0
) -> Sampled:
    """For each node, the first `wanted` candidates that lie in its region, out of at most `budget`.

    `wanted` and `budget` are numbers or (n,). The cloud has room for `capacity` samples, or for those wanted.
    """
    n = len(region)
    wanted, budget = np.full(n, wanted, np.intp), np.full(n, budget, np.intp)
    capacity = max(capacity, int(wanted.max(initial=1)))
    result = Sampled(Cloud.empty(n, capacity, proposal.width), np.zeros(n))
    block_size = n if isinstance(rng, Streams) else max(SAMPLES_PER_BLOCK // capacity, 1)
    for start in range(0, n, block_size):
        block = slice(start, start + block_size)
        bounds = proposal[block].bounds()
        boxes, tight = region[block].tighten(bounds)
        order = (-tight.effort).argsort(kind="stable")
        nodes = start + order
        loop = _Loop(result, nodes, wanted[nodes], budget[nodes])
        loop.run(proposal[nodes], boxes[order], tight[order], of_rows(rng, nodes))
    result.draws[:] += np.minimum(proposal.misses(), budget - result.draws)
    return result


def rejection_sample_in_turn(
    attempts: Sequence[tuple[Proposal, Region]],
    wanted: Any,
    budget: int,
    rng: np.random.Generator,
    capacity: int = 0,
    enough: int = 1,
) -> Sampled:
    """As `rejection_sample`, but a node with less than `enough` samples goes on to the next attempt.

    That has a new budget, and what it finds, if anything, replaces them.
    """
    (proposal, region), *later = attempts
    wanted = np.full(len(region), wanted)
    found = rejection_sample(proposal, region, wanted, budget, rng, capacity)
    for proposal, region in later:
        if len(lost := np.flatnonzero(found.cloud.size < np.minimum(enough, wanted))):
            fresh = rejection_sample(
                proposal[lost], region[lost], wanted[lost], budget, of_rows(rng, lost), found.cloud.capacity
            )
            found.cloud[lost] = fresh.cloud.where(fresh.cloud.size > 0, found.cloud[lost])
            found.draws[lost] += fresh.draws
    return found


class _Loop:
    """The loops of one block of nodes. They write into the rows `nodes` of `result`."""

    def __init__(self, result: Sampled, nodes: Ints, wanted: Ints, budget: Ints) -> None:
        self.result, self.nodes, self.wanted, self.budget = result, nodes, wanted, budget
        self.kept = np.zeros(len(nodes), np.intp)

    def run(self, proposal: Proposal, boxes: Boxes, region: Region, rng: np.random.Generator) -> None:
        rows: Ints = np.arange(len(self.nodes))
        opened: Ints = np.zeros(len(rows), np.intp)
        if (opening := proposal.opening(rng)) is not None:
            opening = _shuffled_if_too_many(opening, np.minimum(self.wanted, self.budget), rng)
            valid = boxes.contain(*opening.points[:2]) & region.contain(*opening.points)
            allowed = np.minimum(opening.size, self.budget)
            opened = self._accept(rows, opening.points, valid, rows * opening.capacity, allowed)
        draws = opened.astype(float)
        if len(rows := ((self.kept < self.wanted) & proposal.can_draw()).nonzero()[0]):
            source = proposal[rows].focus(boxes[rows], region := region[rows])
            draws[rows] += self._go_on(rows, source, region, opened[rows], of_rows(rng, rows))
        self.result.draws[self.nodes] = draws
        self.result.cloud.size[self.nodes] = self.kept

    def _go_on(
        self, rows: Ints, source: Source, region: Region, opened: Ints, rng: np.random.Generator
    ) -> Floats:
        """Draw in rounds until each node is full or out of budget. Returns the plain loop's draws."""
        budget = self.budget[rows] - opened
        # So many of the plain loop's draws would be of the kind that the source gives. A source that is
        # more wasteful than the plain loop has a share above 1, and gets a larger budget.
        allowed = rng.binomial(budget, np.minimum(source.share, 1))
        allowed += (budget * np.maximum(source.share - 1, 0)).astype(np.intp)
        used = np.zeros(len(rows), np.intp)
        head_start, wanted = opened * source.share, self.wanted[rows]
        active = allowed.nonzero()[0]
        while len(active):
            kept, left = self.kept[rows[active]], (allowed - used)[active]
            draws_per_sample = np.maximum(((used + head_start)[active] + 1) / (kept + 0.5), 1)
            guess = _SURPLUS * (wanted[active] - kept + 1) * draws_per_sample
            guess *= np.maximum(_SMALLEST_ROUND / totals(rng, active, np.minimum(guess, left)), 1)
            guess = np.minimum(guess, np.minimum(left, _CHUNKS_PER_ROUND * _CHUNK))
            chunks = np.ceil(guess / _CHUNK).astype(np.intp)
            now = running_sums(rng, active, chunks) <= _CHUNKS_PER_ROUND
            served, chunks = active[now], chunks[now]
            repeated = served.repeat(chunks)
            points, possible = source.draw(repeated, _CHUNK, of_rows(rng, repeated))
            valid = region[repeated].contain(*points)
            if possible is not True:  # numpy is slow to broadcast a truth value
                valid &= possible
            starts, drawn = (chunks.cumsum() - chunks) * _CHUNK, np.minimum(chunks * _CHUNK, left[now])
            used[served] += self._accept(rows[served], points, valid, starts, drawn)
            active = ((self.kept[rows] < wanted) & (used < allowed)).nonzero()[0]
        # The used-th of `allowed` marked draws among `budget` comes, on average, at this place:
        return np.where(self.kept[rows] == wanted, used * (budget + 1) / (allowed + 1), budget)

    def _accept(self, rows: Ints, points: Floats, valid: Bools, starts: Ints, drawn: Ints) -> Ints:
        """Keep each node's first valid candidates, which are `drawn` from `starts` on in the flat arrays.

        Returns how many candidates each node has looked at.
        """
        hits = valid.ravel().nonzero()[0]
        first = hits.searchsorted(starts)
        missing = (self.wanted - self.kept)[rows]
        taken = np.minimum(hits.searchsorted(starts + drawn) - first, missing)
        cloud = self.result.cloud
        which = runs_of(first, taken)
        places = which + (self.nodes[rows] * cloud.capacity + self.kept[rows] - first).repeat(taken)
        which = hits.take(which)
        for axis in range(cloud.width):
            cloud.points[axis].ravel()[places] = points[axis].take(which)
        self.kept[rows] += taken
        looked_at = np.where(missing > 0, drawn, 0)
        done = ((taken == missing) & (missing > 0)).nonzero()[0]
        looked_at[done] = hits[(first + taken - 1)[done]] - starts[done] + 1
        return looked_at


def _shuffled_if_too_many(candidates: Cloud, room: Ints, rng: np.random.Generator) -> Cloud:
    """Where only some of a round's candidates can be kept, their order must not favour any parent."""
    rows = (candidates.size > room).nonzero()[0]
    if len(rows):
        crowded = candidates[rows]
        order = np.argsort(
            np.where(crowded.used, of_rows(rng, rows).random(crowded.used.shape), np.inf), axis=1
        )
        candidates.points[:, rows] = np.take_along_axis(crowded.points, order[None], axis=2)
    return candidates
