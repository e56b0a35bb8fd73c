"""IMCL, from the paper "Improved Monte Carlo Localization". Sections and equations are its."""

from collections import deque

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints, ratio
from mcloc.base.errors import ConfigError
from mcloc.base.parameters import parameter
from mcloc.localizers.wmcl import WMCL
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.forecast import forecast
from mcloc.sampling.region import Region
from mcloc.sampling.rejection import Sampled
from mcloc.toolkit.estimate import Estimate


class IMCL(WMCL):
    """Improved Monte Carlo localization: WMCL with fewer samples in a small box, and a forecast."""

    dynamic_sampling: bool = parameter(True, "the number of samples follows the anchor box's area (eq. 2)")
    min_samples: int = parameter(10, "the fewest that eq. 2 may ask for", ge=1, le=1_000_000)
    forecast: bool = parameter(True, "a node with no anchor or no sample predicts its position (§C)")
    order: int = parameter(3, "m, the degree of the linear prediction (eq. 3)", ge=1, le=20)
    history: int = parameter(10, "the past estimates that its coefficients are fitted to", ge=2, le=200)

    trajectory: deque[Floats]  # the latest estimates, each (nodes, 2)
    was_located: Bools  # at any step so far

    def check(self, deployment: Deployment) -> None:
        super().check(deployment)
        if self.history <= self.order:
            raise ConfigError(f"is too short to fit; make it more than `order`, {self.order}", ("history",))

    def start(self, deployment: Deployment) -> None:
        super().start(deployment)
        self.trajectory, self.was_located = deque(maxlen=self.history), np.zeros(deployment.nodes, bool)

    def step(self, observation: Observation) -> Estimate:
        estimate = super().step(observation)
        self.trajectory.append(estimate.position)
        self.was_located |= self.located
        return estimate

    def sample_count(self, anchor_box: Boxes, told: Deployment) -> Ints:
        """Eq. 2: all N for the anchor box of a lone one-hop anchor, whose side is 2r, and fewer in less."""
        if not self.dynamic_sampling:
            return super().sample_count(anchor_box, told)
        share = anchor_box.sides.prod(axis=0, dtype=float) / (2 * told.max_reach) ** 2
        return np.rint(self.samples * share).clip(self.min_samples, self.samples).astype(np.intp)

    def draw(self, valid: Region, anchor_box: Boxes, wanted: Ints, told: Deployment) -> tuple[Sampled, Bools]:
        """§C: where a node has no anchor or finds no sample, its samples move to the predicted position."""
        found, informed = super().draw(valid, anchor_box, wanted, told)
        failed = np.flatnonzero(self.was_located & (~informed | (found.cloud.size == 0)))
        if self.forecast and len(failed):
            box = anchor_box[failed]
            target = self.predicted(failed, told.max_speed).T.clip(box.low, box.high)
            self.cloud.points[:, failed] += (target - self.cloud[failed].mean().T)[..., None]
            informed[failed] = True
        return found, informed

    def predicted(self, nodes: Ints, max_speed: float) -> Floats:
        """(nodes, 2) eq. 3 to 8 for x and for y, no farther than vmax from the last estimate."""
        last = self.position[nodes]
        move = forecast(np.stack([past[nodes] for past in self.trajectory], axis=-1), self.order) - last
        return last + move * np.minimum(ratio(max_speed, np.hypot(*move.T), 1), 1)[:, None]
