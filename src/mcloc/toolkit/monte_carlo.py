"""What the descendants of MCL share: a set of samples for each node, renewed by rejection sampling."""

from typing import Any

import numpy as np

from mcloc.base import limits
from mcloc.base.parameters import parameter
from mcloc.observation.observation import Deployment
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.proposals import InBoxes, InSquares, Proposal
from mcloc.sampling.region import Region
from mcloc.sampling.rejection import Sampled, rejection_sample
from mcloc.sampling.rings import Rings
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.localizer import Belief, Localizer


class SampleBased(Localizer):
    """A localizer that keeps `samples` points for each node."""

    samples: int = parameter(50, "N, the samples that a node keeps", ge=1, le=1_000_000)

    def check(self, deployment: Deployment) -> None:
        super().check(deployment)
        total = deployment.nodes * self.samples
        limits.at_most(limits.SAMPLES, total, "samples (nodes × samples)", "use fewer", ("samples",))


class MonteCarlo(SampleBased):
    """The state and the loop of Hu and Evans' figure 1.

    A subclass's `step` sets `rings`, says where candidates come from, and calls `renew`.
    """

    max_draws: int = parameter(10_000, "a node stops drawing here, and keeps what it has", ge=1, le=10**9)

    cloud: Cloud
    rings: Rings

    def start(self, deployment: Deployment) -> None:
        self.cloud = Cloud.uniform(Boxes.area(deployment.area, deployment.nodes), self.samples, self.rng)
        self.has_past = False

    def in_sample_boxes(self, max_speed: float, anchor_box: Boxes) -> Proposal:
        """MCB's candidates: in the anchor box, cut after the first step by an old sample ± vmax."""
        return InSquares.around(self.cloud, max_speed, anchor_box) if self.has_past else InBoxes(anchor_box)

    def renew(
        self, proposal: Proposal, restart_in: Boxes | None, wanted: Any = None, valid: Region | None = None
    ) -> Sampled:
        """Replace the cloud by candidates that are `valid`, by default in the rings. Returns what was found.

        A node that finds none starts afresh from its box in `restart_in`, with the rings alone (Hu and
        Evans §5.8). If that fails too, it keeps its old samples.
        """
        wanted = np.full(len(self.cloud), self.samples if wanted is None else wanted)
        found = self.sample(proposal, self.rings if valid is None else valid, wanted)
        lost = np.flatnonzero(found.cloud.size == 0)
        if restart_in is not None and len(lost):
            fresh = self.sample(InBoxes(restart_in[lost]), self.rings[lost], wanted[lost])
            found.cloud[lost] = fresh.cloud
            found.draws[lost] += fresh.draws
        self.cloud = found.cloud.where(found.cloud.size > 0, self.cloud)
        self.has_past = True
        return found

    def sample(self, proposal: Proposal, region: Region, wanted: Any) -> Sampled:
        """One run of the loop, with this localizer's budget and stream."""
        return rejection_sample(proposal, region, wanted, self.max_draws, self.rng, self.samples)

    def mean_of_samples(self, found: Sampled, messages: int = 1) -> Estimate:
        """MCL's estimate. A node is located if it has heard of an anchor and has all its samples.

        Its one message holds the anchors that it hears (Hu and Evans §5.9).
        """
        full = found.cloud.size == self.samples
        return Estimate(
            self.cloud.mean(),
            located=full & (self.rings.count > 0),
            draws=found.draws,
            samples=found.cloud.size,
            exhausted=found.draws >= self.max_draws,
            messages=messages,
        )

    def belief(self, node: int) -> Belief:
        return Belief(samples=self.cloud.of_node(node), rings=self.rings.of_node(node))


class RangeBased(MonteCarlo):
    """MCB's loop for constraints from measured ranges, which noise can make contradict each other.

    A subclass's `step` sets `rings`, and calls `renew_in`.
    """

    needs_ranges = True

    def renew_in(self, box: Boxes, max_speed: float, *looser: tuple[Boxes, Rings]) -> Sampled:
        """Renew the cloud as MCB does with `box` as its anchor box.

        A node that finds no sample starts afresh with each of the `looser` boxes and filters in turn.
        """
        found = self.renew(self.in_sample_boxes(max_speed, box), box)
        for wider, rings in looser:
            lost = np.flatnonzero(found.cloud.size == 0)
            if len(lost):
                fresh = self.sample(InBoxes(wider[lost]), rings[lost], self.samples)
                found.cloud[lost] = fresh.cloud
                found.draws[lost] += fresh.draws
        self.cloud = found.cloud.where(found.cloud.size > 0, self.cloud)
        return found
