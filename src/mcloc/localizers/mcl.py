"""MCL: L. Hu and D. Evans, "Localization for Mobile Sensor Networks", MobiCom 2004."""

from mcloc.base.parameters import parameter
from mcloc.observation.observation import Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.proposals import InDiscs, Proposal
from mcloc.toolkit.constraints import connectivity_rings, permitted_area
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.monte_carlo import MonteCarlo


class MCL(MonteCarlo):
    """Monte Carlo localization: move each sample at random, and keep those that fit the anchors heard."""

    two_hop: bool = parameter(True, "also filter by the anchors that neighbours hear (§3.3)")
    restart: bool = parameter(True, "a node with no valid sample starts afresh from its anchor box (§5.8)")
    slack: bool = parameter(True, "widen the filter for irregular reach and lost packets")

    def step(self, observation: Observation) -> Estimate:
        area = permitted_area(observation.deployment, observation.step)
        self.rings = connectivity_rings(observation, self.two_hop, self.slack)  # §3.3
        anchor_box = area & self.rings.bounds()
        moved = self.predict(observation.deployment.max_speed, anchor_box)
        found = self.renew(moved, anchor_box if self.restart else None)  # figure 1
        return self.mean_of_samples(found, messages=int(self.two_hop))

    def predict(self, max_speed: float, anchor_box: Boxes) -> Proposal:
        """§3.2: uniform in the disc around an old sample. A draw outside the anchor box is simply wasted."""
        return InDiscs(self.cloud, max_speed, anchor_box)
