"""CMCL, the cooperative Monte Carlo localizer: a particle filter in which nodes are each other's anchors."""

from dataclasses import replace

import numpy as np

from mcloc.base.parameters import parameter
from mcloc.localizers.cmcl.evidence import Evidence
from mcloc.localizers.cmcl.motion import Motion
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.gaussians import Gaussians
from mcloc.sampling.likelihoods import log_likelihood
from mcloc.sampling.particles import Particles
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.localizer import Belief
from mcloc.toolkit.monte_carlo import SampleBased

_PARTICLES_PER_BLOCK = 120_000
_FIRST_STEP_ROUNDS = 4  # times `rounds`: with no past, positions have to travel in from the anchors
_ROUGH_SHARE, _FEWEST_ROUGH = 1 / 3, 60  # of the particles, in the rounds before a step's last
_OUTSIDE_THE_AREA = np.float32(-50)  # a log-likelihood
_INFLATION_POWER = 0.2  # the power of cooperation's gain by which the covariance is widened
_LOCATED = 0.5  # the largest root-mean-square error that a located node expects


class CMCL(SampleBased):
    """Cooperative Monte Carlo localization: a particle filter with neighbours as blurred anchors.

    In each step a node weighs its particles by the anchors, and broadcasts its belief as a Gaussian. In each
    round after that it starts again from the same prior, and weighs by the latest beliefs of others too.
    Inside, all lengths are in r.
    """

    samples: int = parameter(300, "the particles that a node weighs for its estimate", ge=10, le=1_000_000)
    use_ranges: bool = parameter(False, "use the measured ranges too")
    cooperate: bool = parameter(True, "exchange beliefs; without, a node sends only MCL's message")
    rounds: int = parameter(2, "exchanges of beliefs in a step, at two messages each", ge=1, le=100)

    @property
    def needs_ranges(self) -> bool:
        return self.use_ranges

    def start(self, deployment: Deployment) -> None:
        self.range = r = deployment.range
        area = (deployment.area[0] / r, deployment.area[1] / r)
        speed, sigma = deployment.max_speed / r, deployment.range_sigma / r
        told = replace(deployment, area=area, range=1.0, max_speed=speed, range_sigma=sigma)
        self.motion = Motion(told, self.samples, self.rng)
        self.evidence = Evidence(told, self.use_ranges)
        self.beliefs = Gaussians.like(Boxes.area(area, deployment.nodes))
        self.has_past = False

    def step(self, observation: Observation) -> Estimate:
        self.evidence.take_in(observation)
        rounds = self.cooperate * self.rounds * (1 if self.has_past else _FIRST_STEP_ROUNDS)
        rough = max(int(self.samples * _ROUGH_SHARE), _FEWEST_ROUGH) if self.has_past else self.samples
        sizes = [min(rough, self.samples)] * rounds + [self.samples]
        beliefs = alone = self._round(sizes[0], None, None, rounds == 0)
        for exchange in range(1, rounds + 1):
            beliefs = self._round(sizes[exchange], beliefs, alone, exchange == rounds)
        self.beliefs, self.has_past = beliefs, True
        # Neighbours err together, and hand a node's own belief back to it: only a part of the gain is real.
        inflation = np.maximum(alone.variance / beliefs.variance, 1) ** _INFLATION_POWER
        return Estimate(
            beliefs.mean.T.astype(float) * self.range,
            located=2 * inflation * beliefs.variance < _LOCATED**2,
            covariance=beliefs.covariance.astype(float) * inflation[:, None, None] * self.range**2,
            draws=sum(sizes),
            samples=self.motion.kept.weight.shape[1],
            exhausted=False,
            messages=1 + 2 * rounds,
        )

    def _round(self, m: int, sent: Gaussians | None, alone: Gaussians | None, last: bool) -> Gaussians:
        """Every node's belief from m particles, given those that were `sent` and its first of this step."""
        nodes, size = len(self.beliefs), max(_PARTICLES_PER_BLOCK // m, 1)
        beliefs = Gaussians(np.empty_like(self.beliefs.table))
        for first in range(0, nodes, size):
            rows = slice(first, min(first + size, nodes))
            factors, boxes = self.evidence.of_anchors(rows, self.beliefs[rows])
            guide = None
            if sent is not None and alone is not None:
                guide = sent[rows]
                more, boxes = self.evidence.of_nodes(rows, sent, alone[rows].about(guide.mean), boxes)
                factors += more
            if self.has_past:
                prior = self.motion.predict(rows, boxes, m, guide)
            else:
                prior = self.motion.scatter(rows, boxes if guide is None else boxes.cut(guide.bounds(3)), m)
            outside = ~self.evidence.area[rows].contain(*prior.points)
            logs = log_likelihood(factors, prior.points) + _OUTSIDE_THE_AREA * outside
            logs -= self.evidence.cost_of_moving(rows) * self.motion.strides(prior)
            posterior = prior.weighed(logs)
            beliefs[rows] = _summary(posterior, Gaussians.like(boxes) if guide is None else guide)
            if last:
                if self.has_past:
                    self.motion.learn(rows, posterior)
                self.motion.keep(rows, posterior, beliefs[rows])
        return beliefs

    def belief(self, node: int) -> Belief:
        return Belief(samples=self.motion.kept.points[:, node].T * self.range)


def _summary(posterior: Particles, before: Gaussians) -> Gaussians:
    """The moments. Where few particles have weight they are too narrow, and lean on the spread `before`."""
    moments = posterior.moments()
    least = np.outer([1, 0, 1], 1e-6 + 1e-3 * moments.variance)  # keeps the ellipse from being a line
    return moments.widened(before.spread * (0.5 / posterior.effective_size**2) + least)
