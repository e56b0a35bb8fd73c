"""Centroid, by N. Bulusu, J. Heidemann and D. Estrin (2000), as §2 of Hu and Evans describes it."""

from mcloc.observation.observation import Observation
from mcloc.toolkit.estimate import NO_SAMPLING, Estimate
from mcloc.toolkit.localizer import Localizer


class Centroid(Localizer):
    """The mean position of the anchors that a node hears."""

    def step(self, observation: Observation) -> Estimate:
        heard = observation.one_hop_anchors
        return Estimate(heard.mean(observation.anchors[heard.sender]), **NO_SAMPLING, messages=0)
