"""RMCB: D. Li and X. Wen, "A Range-Based Monte Carlo Box Algorithm for Mobile Nodes Localization in WSNs",
2017.
"""

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints
from mcloc.base.parameters import Length, counter, parameter
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.rejection import Sampled
from mcloc.sampling.swarm import Misfit, Swarm
from mcloc.toolkit.constraints import RELAY, AnchorRanges, Relay, permitted_area
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.localizer import Belief
from mcloc.toolkit.monte_carlo import SampleBased, counted

_SAMPLES_PER_BLOCK = 30_000  # nodes are taken in blocks, so that their arrays stay in the cache


class RMCB(SampleBased):
    """Range-based Monte Carlo box: one round of MCB on measured ranges; a swarm finds the missing samples."""

    needs_ranges = True

    max_anchors: int = parameter(4, "the most anchors that a node uses (§3.4)", ge=1, le=1000)
    delta: float = parameter(0.1, "δ, the share by which a range may be wrong (eq. 3, 6)", ge=0, le=1)
    range_box: bool = parameter(True, "build the anchor box from measured ranges (eq. 2, 3)")
    range_filter: bool = parameter(True, "filter by measured ranges (eq. 6), not by connectivity alone")
    rounds: int = parameter(1, "the most rounds of drawing and filtering N samples", ge=1, le=10_000)
    swarm: bool = parameter(True, "fill the sample set by simplified PSO (§3.3)")
    dynamic_weights: bool = parameter(True, "weigh two-hop anchors by how well they fit (eq. 8, 9)")
    constant_weight: float | None = parameter(
        None, "their weight without that; by default the middle case of eq. 8 and 9", gt=0, le=1
    )
    relay: Relay = parameter("shortest", RELAY)
    threshold: Length = parameter("0.1r", "a particle whose objective (eq. 7) is below this becomes a sample")
    max_iterations: int = parameter(30, "the most iterations of the swarm", ge=1, le=10_000)
    cognitive: float = parameter(2.0, "c1, the pull to a particle's own best position", ge=0, le=10)
    social: float = parameter(2.0, "c2, the pull to the swarm's best position", ge=0, le=10)

    unconverged = counter("Searches that end above the threshold (per node and step)")

    def start(self, deployment: Deployment) -> None:
        self.cloud = Cloud.empty(deployment.nodes, self.samples)
        self.located, self.is_lost = np.zeros((2, deployment.nodes), bool)

    def step(self, observation: Observation) -> Estimate:
        anchors = AnchorRanges.of(observation, relay=self.relay).first(self.max_anchors)  # §3.4
        heard = anchors.links.count > 0
        connected, measured = anchors.rings(), anchors.measured_rings(self.delta)  # eq. 3, 6
        self.rings = measured if self.range_filter else connected
        self.box = permitted_area(observation.deployment, observation.step).cut(connected.bounds())
        if self.range_box:
            self.box = self.box.cut(measured.bounds())  # eq. 2

        self.cloud = Cloud(self.cloud.points, self.cloud.size * ~(self.is_lost & heard))  # §3.1: afresh
        self.draws = np.zeros(observation.nodes)
        active = np.flatnonzero(heard | (self.cloud.size > 0))  # §3.5, step 6
        drawn, found = self.draw_and_filter(active, observation.deployment.max_speed)  # §3.1, §3.2
        self.is_lost = found.size == 0
        if self.swarm:
            interim = found.where(found.size > 0, drawn).mean()
            weight = anchor_weights(anchors, interim if self.dynamic_weights else None)
            if self.constant_weight and not self.dynamic_weights:
                weight = np.where(anchors.relayed, self.constant_weight, 1)
            misfit = anchors.misfit(weight)
            for rows in misfit.blocks(np.flatnonzero(heard & (found.size < self.samples)), self.samples):
                self.fill(found, rows, drawn, misfit)  # §3.3

        self.cloud = found.where(found.size > 0, drawn)
        wanted = np.zeros(observation.nodes, np.intp)
        wanted[active] = self.samples
        estimate = counted(
            self.cloud.mean(), heard | self.located, Sampled(found, self.draws), wanted, np.inf, 1
        )
        self.located = np.asarray(estimate.located)
        return estimate  # eq. 11

    def draw_and_filter(self, active: Ints, max_speed: float) -> tuple[Cloud, Cloud]:
        """The N samples that each of the `active` nodes drew last, and all that passed its filter."""
        drawn, found = (Cloud.empty(len(self.cloud), self.samples) for _ in range(2))
        for rows in np.array_split(active, 1 + len(active) * self.samples // _SAMPLES_PER_BLOCK):
            for _ in range(self.rounds):
                boxes = sample_boxes(self.cloud[rows], max_speed, self.box[rows])
                points = boxes.draw(self.rng, 1).reshape(2, len(rows), self.samples)
                drawn[rows] = Cloud(points, np.full(len(rows), self.samples))
                self.draws[rows] += self.samples
                rows = rows[~_admit(found, rows, points, self.rings[rows].contain(*points))]
                if not len(rows):
                    break
        return drawn, found

    def fill(self, found: Cloud, rows: Ints, drawn: Cloud, misfit: Misfit) -> None:
        """Move the drawn samples of some nodes as swarms, until enough have come under the threshold.

        A set that is not full after the last iteration gets the particles' best positions, fittest first.
        If none of its samples has passed, it gives this step's estimate, but is not carried on.
        """
        swarm = Swarm.at(drawn[rows].points, misfit[rows], self.box[rows])
        for _ in range(self.max_iterations):
            moved = swarm.position + swarm.pull(self.cognitive, self.social, self.rng)  # eq. 10
            objective = swarm.move_to(moved)  # eq. 7
            self.draws[rows] += self.samples
            full = _admit(found, rows, swarm.position, objective < self.threshold)
            self.is_lost[rows] = found.size[rows] == 0
            if full.any():
                rows, swarm = rows[~full], swarm[np.flatnonzero(~full)]
                if not len(rows):
                    return
        self.unconverged[rows] = 1
        fittest = swarm.best.reshape(2, -1)[:, swarm.ranking()]
        _admit(found, rows, fittest, np.ones(fittest.shape[1:], bool))

    def belief(self, node: int) -> Belief:
        return Belief(
            samples=self.cloud.of_node(node), rings=self.rings.of_node(node), region=self.box.outline(node)
        )


def sample_boxes(old: Cloud, max_speed: float, anchor_box: Boxes) -> Boxes:
    """Eq. 4 and 5: N boxes for each node, in one list, each the anchor box cut by an old sample ± vmax.

    The old samples whose square overlaps the anchor box take turns. With none, the anchor box serves.
    """
    old = old.filtered(anchor_box.grown(max_speed).contain(*old.points))
    n, samples = len(old), old.capacity
    turn = np.arange(samples) % np.maximum(old.size, 1)[:, None]
    parents = old.points.reshape(2, -1).take(turn + samples * np.arange(n)[:, None], axis=1)
    parents[:, old.size == 0] = np.nan
    squares = Boxes(parents.reshape(2, -1), parents.reshape(2, -1)).grown(max_speed)
    return Boxes(anchor_box.low.repeat(samples, axis=1), anchor_box.high.repeat(samples, axis=1)).cut(squares)


def anchor_weights(anchors: AnchorRanges, interim: Floats | None) -> Floats:
    """Eq. 8 and 9: ω (links,), given the estimates (n, 2) after filtering. Without them, the middle case."""
    node = anchors.links.receiver
    only_two_hop = anchors.relayed[np.arange(len(node)) - anchors.links.slot]  # one-hop anchors come first
    weight = np.where(only_two_hop, 0.6, 0.5)
    if interim is not None:
        detour = anchors.distance - np.hypot(*(interim[node] - anchors.centre).T)  # D − E
        weight = np.where(detour >= 0.5 * anchors.distance, 0.2, weight)
        weight = np.where(detour <= 0.2 * anchors.distance, np.where(only_two_hop, 1, 0.8), weight)
    return np.where(anchors.relayed, weight, 1)


def _admit(found: Cloud, rows: Ints, points: Floats, valid: Bools) -> Bools:
    """Add the valid points (2, rows, m) to those nodes' sets while there is room. Says which are full."""
    place = valid.cumsum(axis=1) + (found.size[rows] - 1)[:, None]
    taken = np.flatnonzero(valid & (place < found.capacity))
    found.size[rows] = size = np.minimum(place[:, -1] + 1, found.capacity)
    place += rows[:, None] * found.capacity
    for target, source in zip(found.points, points, strict=True):
        target.put(place.take(taken), source.take(taken))
    return size == found.capacity
