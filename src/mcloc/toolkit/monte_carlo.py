"""What the descendants of MCL share: a set of samples for each node, renewed by rejection sampling."""

from typing import Any

from mcloc.base import limits
from mcloc.base.arrays import Bools, Floats
from mcloc.base.parameters import parameter
from mcloc.observation.observation import Deployment
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.proposals import InBoxes, InSquares, Proposal
from mcloc.sampling.region import Region
from mcloc.sampling.rejection import Sampled, rejection_sample_in_turn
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


class RejectionSampling(SampleBased):
    """One that draws and filters until it has its samples, as in Hu and Evans' figure 1."""

    max_draws: int = parameter(10_000, "a node stops drawing here, and keeps what it has", ge=1, le=10**9)


def counted(
    position: Floats, informed: Bools, found: Sampled, wanted: Any, limit: float, messages: Any
) -> Estimate:
    """An estimate with its costs, counted for all algorithms as §5.1 of the DSLA paper defines them.

    A node is exhausted if it ends short of the samples that it `wanted`, or needed more draws than the
    `limit`. It is located if it is `informed`, by the algorithm's own rule, and not exhausted.
    """
    exhausted = (found.cloud.size < wanted) | (found.draws > limit)
    return Estimate(
        position,
        located=informed & ~exhausted,
        draws=found.draws,
        samples=found.cloud.size,
        exhausted=exhausted,
        messages=messages,
    )


class Boxed(RejectionSampling):
    """The state and the loop of MCB's descendants.

    A subclass's `step` sets `rings`, says where candidates come from, and calls `renew`.
    """

    cloud: Cloud
    rings: Rings

    def start(self, deployment: Deployment) -> None:
        self.cloud = Cloud.uniform(Boxes.area(deployment.area, deployment.nodes), self.samples, self.rng)
        self.has_past = False

    def boxed(self, max_speed: float, anchor_box: Boxes) -> Proposal:
        """MCB's candidates: in the anchor box, cut after the first step by an old sample ± vmax."""
        return InSquares.around(self.cloud, max_speed, anchor_box) if self.has_past else InBoxes(anchor_box)

    def renew(
        self, proposal: Proposal, valid: Region, *restarts: tuple[Boxes, Rings], wanted: Any = None
    ) -> Sampled:
        """Replace the cloud by candidates that are `valid`. Returns what was found.

        A node that finds none starts afresh with each box and filter of the `restarts` in turn (Hu and
        Evans §5.8). If all fail, it keeps its old samples.
        """
        attempts = [(proposal, valid), *((InBoxes(box), rings) for box, rings in restarts)]
        wanted = self.samples if wanted is None else wanted
        found = rejection_sample_in_turn(attempts, wanted, self.max_draws, self.rng, self.samples)
        self.cloud, self.has_past = found.cloud.where(found.cloud.size > 0, self.cloud), True
        return found

    def mean_of_samples(self, found: Sampled) -> Estimate:
        """MCL's estimate. Its one message holds the anchors that the node hears (Hu and Evans §5.9)."""
        return counted(self.cloud.mean(), self.rings.count > 0, found, self.samples, self.max_draws, 1)

    def belief(self, node: int) -> Belief:
        return Belief(samples=self.cloud.of_node(node), rings=self.rings.of_node(node))
