"""What a CMCL node concludes from packets, and from silence: soft factors, and a box. Lengths are in r."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats, Ints
from mcloc.localizers.cmcl.memory import Memory
from mcloc.observation.links import Links
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.gaussians import Gaussians
from mcloc.sampling.likelihoods import EdgeFactors, Factors, LogRangeFactors, RangeFactors
from mcloc.toolkit.constraints import permitted_area

_SHARPEST = 0.005**2  # the variance of an edge or a range that has no other blur
_OUTLIER = 1e-3  # the least value of an edge's factor, so that no single packet rules a place out
_SILENCE_OUTLIER = 0.05
# The powers of factors that are not independent:
_SILENCE_POWER = 0.3  # a gap among the neighbours lasts for several steps
_RSSI_POWER = 0.5  # and so does shadowing
_NODE_RANGE_POWER = 0.8  # a neighbour's belief rests on the node's own
_VAGUE = 0.02  # the variance of a sender whose factors count half, if the receiver knows no less
_SETTLED = 2.0  # standard deviations on the right side of an edge, from which it is left out
_ANCHORS_MET = 2.0  # by a node that moves r
_RECOVERY = 2.0  # how far outside its belief a node looks for a fresh start


@dataclass(frozen=True)
class _Heard:
    """Links to a block of nodes: the receiver's row in it, the sender's belief, and the measured range."""

    node: Ints
    sender: Gaussians
    distance: Floats | None


class Evidence:
    """The packets of the latest step. `rows` is a block of nodes, and `area` where they can be."""

    def __init__(self, deployment: Deployment, use_ranges: bool) -> None:
        self.told, self.use_ranges = deployment, use_ranges
        # The variance of a packet's reach:
        self.blur = deployment.irregularity**2 / 3 + deployment.shadowing**2 + _SHARPEST
        self.memory = Memory(deployment)

    def take_in(self, observation: Observation) -> None:
        self.observation, self.area = observation, permitted_area(self.told, observation.step)
        self.anchors = Gaussians.of(observation.anchors.T / observation.deployment.range)
        self.memory.update(observation, self.anchors)

    def of_anchors(self, rows: slice, previous: Gaussians) -> tuple[list[Factors], Boxes]:
        """Within r of a one-hop anchor, and between r and 2r of a two-hop one; and the anchor box."""
        one_hop = self._heard(self.observation.one_hop_anchors, rows, self.anchors)
        two_hop = self._heard(self.observation.two_hop_anchors, rows, self.anchors)
        factors = [
            EdgeFactors(one_hop.node, one_hop.sender.mean, 1, self.blur, 1, _OUTLIER),
            EdgeFactors(two_hop.node, two_hop.sender.mean, 1, self.blur, max(self.told.loss, _OUTLIER), 1),
            EdgeFactors(two_hop.node, two_hop.sender.mean, 2, 2 * self.blur, 1, _OUTLIER),
            self._silence(rows),
            *self._ranges(one_hop, 0, 1),
        ]
        if two_hop.distance is not None:  # no farther than over a relay; the least of several sums errs low
            error = self.told.range_noise * two_hop.distance + 2**0.5 * self.told.range_sigma
            reach, blur = two_hop.distance + error, error**2 / 2 + _SHARPEST
            factors.append(EdgeFactors(two_hop.node, two_hop.sender.mean, reach, blur, 1, _OUTLIER))
        boxes = self._cut(self._cut(self.area[rows], one_hop, 1), two_hop, 2)
        return factors, boxes.cut(previous.bounds(3).grown(self.told.max_speed + _RECOVERY))

    def of_nodes(
        self, rows: slice, sent: Gaussians, own: Gaussians, boxes: Boxes
    ) -> tuple[list[Factors], Boxes]:
        """Within r of a neighbour and beyond r of a two-hop node, for particles that lie about `own`."""
        one_hop = self._heard(self.observation.one_hop_nodes, rows, sent)
        two_hop = self._heard(self.observation.two_hop_nodes, rows, sent)
        # A node at a sender's mean misses it if the packet is lost, or if the sender is r from its mean.
        missed = 1 + (1 - self.told.loss) * np.expm1(-0.5 / two_hop.sender.variance)
        factors = [
            self._near_edges(one_hop, own, 1, _OUTLIER),
            self._near_edges(two_hop, own, np.maximum(missed, _OUTLIER), 1),
        ]
        if self.use_ranges:
            sender, receiver = one_hop.sender, own[one_hop.node]
            power = _NODE_RANGE_POWER * _trust(sender, receiver)
            factors += self._ranges(one_hop, sender.variance_towards(receiver), power)
        return factors, self._cut(boxes, one_hop, 1)

    def cost_of_moving(self, rows: slice) -> Floats:
        """(n, 1) the log-likelihood that a move of r costs a node that hears of no anchor.

        The farther it had gone, the likelier it would have met one.
        """
        heard = self.observation.one_hop_anchors.count[rows] + self.observation.two_hop_anchors.count[rows]
        return np.float32(_ANCHORS_MET) * (heard[:, None] == 0)

    def _silence(self, rows: slice) -> Factors:
        """An anchor that is no longer heard of is beyond the reach of two hops, 2 - g.

        Discs that far apart share the area 4/3 g^1.5, which is as likely as not to hold a neighbour to relay.
        """
        silent = self._heard(self.memory.silent, rows, self.memory.places)
        gap = (1.63 / np.maximum(self.observation.links.count[rows][silent.node], 1.63)) ** (2 / 3)
        blur = (0.7 * gap * (1 - gap)) ** 2 + silent.sender.variance + self.blur
        inside = max(self.told.loss, _SILENCE_OUTLIER)
        return EdgeFactors(silent.node, silent.sender.mean, 2 - gap, blur, inside, 1, _SILENCE_POWER)

    def _near_edges(self, heard: _Heard, own: Gaussians, inside: Any, outside: Any) -> Factors:
        """The edges at r from the senders, less those that all likely particles are well clear of."""
        sender, receiver = heard.sender, own[heard.node]
        blur = sender.variance_towards(receiver) + self.blur
        inside, outside, _ = np.broadcast_arrays(inside, outside, blur)
        dx, dy = sender.mean - receiver.mean
        margin = (np.sqrt(dx * dx + dy * dy) - 1) * np.sign(outside - inside)
        near = np.flatnonzero(margin < _SETTLED * np.sqrt(blur + receiver.variance))
        power = _trust(sender, receiver)[near]
        return EdgeFactors(
            heard.node[near], sender[near].mean, 1, blur[near], inside[near], outside[near], power
        )

    def _ranges(self, heard: _Heard, blur: Any, power: Any) -> list[Factors]:
        if heard.distance is None:
            return []
        model, share = (LogRangeFactors, _RSSI_POWER) if self.told.ranging == "rssi" else (RangeFactors, 1)
        noise, variance = self.told.range_noise, blur + self.told.range_sigma**2 + _SHARPEST
        return [model(heard.node, heard.sender.mean, heard.distance, noise, variance, share * power)]

    def _heard(self, links: Links, rows: slice, senders: Gaussians) -> _Heard:
        own = links[slice(*np.searchsorted(links.receiver, [rows.start, rows.stop]))]
        distance = None
        if self.use_ranges and own.distance is not None:
            distance = own.distance / self.observation.deployment.range
        return _Heard(own.receiver - rows.start, senders[own.sender], distance)

    def _cut(self, boxes: Boxes, heard: _Heard, hops: int) -> Boxes:
        """What is left of the boxes within so many hops of every sender, and within its measured range."""
        reach: Any = hops * self.told.max_reach
        if heard.distance is not None:
            measured = heard.distance * np.exp(min(4 * self.told.range_noise, 20)) + 0.01
            reach = np.minimum(reach, measured + 4 * hops**0.5 * self.told.range_sigma)
        squares, overlap = heard.sender.bounds(3).grown(reach), Boxes.plane(len(boxes))
        for axis in (0, 1):
            np.maximum.at(overlap.low[axis], heard.node, squares.low[axis])
            np.minimum.at(overlap.high[axis], heard.node, squares.high[axis])
        return boxes.cut(overlap)


def _trust(sender: Gaussians, receiver: Gaussians) -> Floats:
    """The power of a node's factors. Nodes that all know little must not talk each other into certainty."""
    return 1 / (1 + (sender.variance / _VAGUE) ** 2 * np.minimum(sender.variance / receiver.variance, 1))
