"""TSMCL-BPSO: C. Li, J. Xie, W. Wu, H. Tian and Y. Liang, "Monte Carlo localization algorithm based on
particle swarm optimization", Automatika 60(4), 2019.
"""

from math import exp
from typing import Literal

import numpy as np

from mcloc.base import limits
from mcloc.base.arrays import Floats, Ints
from mcloc.base.parameters import Length, counter, parameter
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.enclosure import enclosing_boxes
from mcloc.sampling.rings import Rings
from mcloc.sampling.swarm import Swarm
from mcloc.sampling.uniform import uniforms
from mcloc.toolkit.constraints import AnchorRanges, permitted_area
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.localizer import Belief
from mcloc.toolkit.monte_carlo import SampleBased

_LEAST_ANCHORS = 3  # §3.3, step 2
_SHORTEST_RANGE = 1e-6  # in r; eq. 22 divides by the range


class TSMCLBPSO(SampleBased):
    """Time-sequence MCL: the order of replies to anchors bounds a region, and a swarm searches it.

    Attributes:
        fitness: (nodes, max_iterations + 1) each node's best fitness (eq. 23) in the latest step, before the
            first iteration and after each. It stays level once the search has stopped, and is NaN for a node
            that did not search.
        iterations: (nodes,) the iterations that each node ran in the latest step.
    """

    needs_ranges = True

    samples: int = parameter(30, "M, the particles of a node's swarm", ge=1, le=1_000_000)
    feedback_order: bool = parameter(True, "bound the region by the order of replies to anchors (§2.1)")
    motion_square: bool = parameter(True, "cut the region by the last estimate ± vmax (eq. 13, 14)")
    adaptive_step: bool = parameter(True, "a step that shrinks with the iterations (eq. 18), not momentum")
    replication: bool = parameter(True, "replace the worst particles by Gaussian copies (eq. 20, 21)")
    replicas: int = parameter(4, "the particles that are replaced in each iteration", ge=1, le=1_000_000)
    favour: Literal["near", "far"] = parameter(
        "near", "the anchors that weigh more: near ones, as in the text, or far ones, as in eq. 23"
    )
    threshold: Length = parameter("0.00001r", "a node stops searching at this fitness")
    max_iterations: int = parameter(100, "or after this many iterations", ge=1, le=10_000)
    initial_step: float = parameter(0.02, "the largest v⁰, as a share of the region's side", ge=0, le=10)
    inertia: float = parameter(0.7, "w, the weight of a particle's own velocity", ge=0, le=1)
    cognitive: float = parameter(1.2, "c1, the pull to a particle's own best position", ge=0, le=10)
    social: float = parameter(0.5, "c2, the pull to the swarm's best position", ge=0, le=10)

    unconverged = counter("Searches that end above the threshold (per node and step)")

    def check(self, deployment: Deployment) -> None:
        super().check(deployment)
        what, key = "fitness values (nodes × max_iterations)", ("max_iterations",)
        limits.at_most(limits.SAMPLES, deployment.nodes * self.max_iterations, what, "use fewer", key)

    def start(self, deployment: Deployment) -> None:
        self.position = np.full((deployment.nodes, 2), np.nan)
        self.reach = np.zeros((deployment.nodes, 1))  # how far a node may have moved since it was located

    def step(self, observation: Observation) -> Estimate:
        anchors = AnchorRanges.of(observation, two_hop=False)
        located = anchors.links.count >= _LEAST_ANCHORS  # step 2
        anchors = anchors[located[anchors.links.receiver]]
        self.reach += observation.deployment.max_speed

        self.rings = anchors.rings()
        self.box = permitted_area(observation.deployment, observation.step).cut(self.rings.bounds())
        if self.feedback_order:
            self.rings = feedback_rings(anchors.first(_LEAST_ANCHORS))  # eq. 4
            self.box = self.box.cut(enclosing_boxes(self.rings))  # R1, eq. 6–12
        if self.motion_square:
            self.box = self.box.cut(Boxes.around(self.position, self.reach))  # R, eq. 13, 14

        self.cloud = Cloud.empty(observation.nodes, self.samples)
        self.fitness = np.full((observation.nodes, self.max_iterations + 1), np.nan, np.float32)
        self.iterations = np.zeros(observation.nodes, np.intp)
        misfit = anchors.misfit(anchor_weights(anchors, self.favour))  # eq. 23
        for rows in misfit.blocks(np.flatnonzero(located), self.samples):
            box = self.box[rows]
            self.search(rows, Swarm.at(box.draw(self.rng, self.samples), misfit[rows], box))  # steps 5–8

        self.reach[located] = 0
        self.unconverged += self.fitness[:, -1] > self.threshold
        return Estimate(
            self.position.copy(),
            located=located,
            draws=located * (self.iterations + 1) * self.samples,
            samples=self.cloud.size,
            exhausted=False,  # the swarm is always whole
            messages=observation.one_hop_anchors.count,
        )

    def search(self, rows: Ints, swarm: Swarm) -> None:
        """Steps 9 to 14, for the nodes `rows`."""
        velocity = 2 * uniforms(self.rng, *swarm.position.shape) - 1
        velocity *= self.initial_step * swarm.boxes.sides[..., None]
        for iteration in range(self.max_iterations + 1):
            self.fitness[rows, iteration] = best = swarm.best_fitness.min(axis=1)
            if iteration == self.max_iterations or best.min() <= self.threshold:  # step 9
                done = (best <= self.threshold) | (iteration == self.max_iterations)
                self.finish(rows[done], swarm[np.flatnonzero(done)], iteration)
                rows, swarm, velocity = rows[~done], swarm[np.flatnonzero(~done)], velocity.compress(~done, 1)
                if not len(rows):
                    return
            move = swarm.pull(self.cognitive, self.social, self.rng)
            if self.adaptive_step:
                move += self.inertia * step_factor(iteration, self.max_iterations) * velocity  # eq. 18
            else:
                move = velocity = move + self.inertia * velocity  # eq. 15
            position = swarm.position + move  # eq. 16, 19
            if self.replication:
                replicate(position, swarm, self.replicas, self.rng)  # eq. 20, 21
            swarm.move_to(position)  # steps 12, 13

    def finish(self, rows: Ints, swarm: Swarm, iteration: int) -> None:
        """Step 14: the estimate is the best particle."""
        self.position[rows] = swarm.leader.T
        self.cloud[rows] = Cloud(swarm.position, np.full(len(rows), self.samples))
        self.fitness[rows, iteration:] = self.fitness[rows, iteration, None]
        self.iterations[rows] = iteration

    def belief(self, node: int) -> Belief:
        if not self.cloud.size[node]:
            return Belief()
        return Belief(
            samples=self.cloud.of_node(node), rings=self.rings.of_node(node), region=self.box.outline(node)
        )


def feedback_rings(anchors: AnchorRanges) -> Rings:
    """Eq. 4: around each anchor, a node is between the anchors that reply just before and just after it.

    With none before it, that is a disc. With none after it, the ring ends at the radio range.
    """
    others = anchors.links.table(anchors.centre)[anchors.links.receiver]
    apart = np.hypot(*(others - anchors.centre[:, None]).T)  # (slots, links)
    inner = np.where(apart <= anchors.distance, apart, 0)
    inner = np.where(inner < anchors.deployment.max_reach, inner, 0).max(axis=0, initial=0)
    outer = np.where(apart > anchors.distance, apart, np.inf).min(axis=0, initial=np.inf)
    return anchors.rings(inner, outer)


def anchor_weights(anchors: AnchorRanges, favour: Literal["near", "far"]) -> Floats:
    """(links,) the 1 / w of eq. 22 and 23, which is d / Σ d; or, to favour near anchors, that with 1 / d."""
    distance = np.maximum(anchors.distance, _SHORTEST_RANGE * anchors.deployment.range)
    weight = 1 / distance if favour == "near" else distance
    return weight / anchors.links.sum(weight)[anchors.links.receiver]


def step_factor(iteration: int, max_iterations: int) -> float:
    """Eq. 17: a particle's step is its initial one times this, which falls from e to 1."""
    return exp((max_iterations - iteration) / max_iterations)


def replicate(position: Floats, swarm: Swarm, replicas: int, rng: np.random.Generator) -> None:
    """Eq. 20: redraw the worst particles in `position` (2, n, m) from a Gaussian fit to the better half.

    Particles are judged, and the Gaussian is fitted, by their best positions.
    """
    ranking = swarm.ranking()
    particles = ranking.shape[1]
    half = (particles + 1) // 2
    worst = ranking.T[max(particles - replicas, half) :]
    elite = swarm.best.reshape(2, -1).take(ranking.T[:half], axis=1)  # (2, half, n)
    mean = np.add.reduce(elite, axis=1, keepdims=True) / half
    elite -= mean
    deviation = np.sqrt(np.einsum("dhn,dhn->dn", elite, elite) / half)[:, None]
    copies = rng.standard_normal((2, *worst.shape), np.float32) * deviation + mean
    for axis, values in zip(position, copies, strict=True):
        axis.put(worst, values)
