"""RMMCB, by X. Wu, Z. Shan, S. Cao and C. Cao (2015), as §1 and §4.1 of the RMCB paper describe it."""

from dataclasses import replace

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.parameters import parameter
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.rings import Rings
from mcloc.toolkit.constraints import RELAY, AnchorRanges, Relay, permitted_area
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.monte_carlo import Boxed


class RMMCB(Boxed):
    """RSSI motion prediction MCB: filter by concentric rings, and weigh samples by a predicted position."""

    needs_ranges = True

    circles: int = parameter(10, "n, the evenly spaced circles that divide the radio range", ge=1, le=1000)
    two_hop_ranges: bool = parameter(True, "also bound the distance to a two-hop anchor by a circle")
    relay: Relay = parameter("shortest", RELAY)
    prediction: bool = parameter(True, "weigh samples by their nearness to the predicted position")

    def start(self, deployment: Deployment) -> None:
        super().start(deployment)
        self.last = self.before_last = np.full((deployment.nodes, 2), np.nan)

    def step(self, observation: Observation) -> Estimate:
        max_speed = observation.deployment.max_speed
        area = permitted_area(observation.deployment, observation.step)
        anchors = AnchorRanges.of(observation, relay=self.relay)
        filters = [self.concentric_rings(anchors), self.concentric_rings(anchors, spare=1), anchors.rings()]
        restarts = [(area & rings.bounds(), rings) for rings in filters]
        box, self.rings = restarts[0]
        estimate = self.mean_of_samples(self.renew(self.boxed(max_speed, box), self.rings, *restarts))
        if not self.prediction:
            return estimate
        predicted = predicted_position(self.last, self.before_last, max_speed)
        position = self.cloud.mean(nearness(self.cloud, predicted, max_speed / 2))
        located = np.asarray(estimate.located)[:, None]
        self.before_last, self.last = self.last, np.where(located, position, np.nan)
        return replace(estimate, position=position)

    def concentric_rings(self, anchors: AnchorRanges, spare: int = 0) -> Rings:
        """Around each anchor, the ring that holds the measured range, and `spare` more on either side.

        The range to a two-hop anchor is a detour, so it gives no inner circle.
        """
        width = anchors.deployment.max_reach / self.circles
        ring = np.minimum(anchors.distance // width, (1 + anchors.relayed) * self.circles - 1)
        inner, outer = (ring - spare) * width, (ring + 1 + spare) * width
        if not self.two_hop_ranges:
            outer[anchors.relayed] = np.inf
        return anchors.rings(np.where(anchors.relayed, 0, inner), outer)


def predicted_position(last: Floats, before_last: Floats, max_speed: float) -> Floats:
    """(n, 2) the last move once more, no longer than `max_speed`. NaN with fewer than two estimates."""
    move = last - before_last
    length = np.hypot(*move.T)[:, None]
    return last + move * np.divide(max_speed, length, out=np.ones_like(length), where=length > max_speed)


def nearness(cloud: Cloud, predicted: Floats, scale: float) -> Floats:
    """(n, samples) the weights 1 / (1 + (distance / scale)²). They are equal for a prediction of NaN."""
    if not scale:
        return np.ones(cloud.points.shape[1:])
    x, y = cloud.points - predicted.T[..., None]
    return np.nan_to_num(scale**2 / (scale**2 + x * x + y * y), nan=1)
