"""Which packets arrive: a disc, with irregular reach and loss."""

import numpy as np
from scipy.spatial import cKDTree

from mcloc.base import limits
from mcloc.base.arrays import Floats
from mcloc.base.parameters import LARGEST_LENGTH, REQUIRED, SMALLEST_LENGTH, Section, parameter
from mcloc.observation.links import Links


class Radio(Section):
    """The radio of nodes and anchors alike."""

    range: float = parameter(REQUIRED, "r, in the area's units", ge=SMALLEST_LENGTH, le=LARGEST_LENGTH)
    irregularity: float = parameter(
        0.0, "d: each packet's reach is uniform in [(1 - d) r, (1 + d) r] (Hu and Evans §5.7)", ge=0, le=1
    )
    loss: float = parameter(0.0, "the chance that a receiver misses a packet", ge=0, le=1)

    def links(self, positions: Floats, rng: np.random.Generator, with_distances: bool = True) -> Links:
        """The packets that arrive when each device sends one, and their true distances.

        Reach and loss are drawn anew for each direction of each link at each step.
        """
        devices, reach = len(positions), (1 + self.irregularity) * self.range
        tree = cKDTree(positions, balanced_tree=False, compact_nodes=False)
        if devices**2 > limits.LINKS:  # a crowd can be denser than the mean that the config was checked for
            some = positions[:: devices // 1000 + 1]
            expected = devices * tree.query_ball_point(some, reach, return_length=True).mean()
            limits.at_most(limits.LINKS, expected, "links in a step", "make the network less dense")
        pairs = tree.query_pairs(reach, output_type="ndarray")
        ends = np.concatenate([pairs, pairs[:, ::-1]]).T.astype(np.min_scalar_type(devices), order="C")
        sender, receiver = ends.take(np.lexsort(ends), axis=1).astype(np.intp)  # linear time, up to 16 bits
        is_disc = not (self.irregularity or self.loss)
        if is_disc and not with_distances:
            return Links(devices, receiver, sender)
        x, y = positions.T.copy()
        distance = np.sqrt((x[receiver] - x[sender]) ** 2 + (y[receiver] - y[sender]) ** 2)
        links = Links(devices, receiver, sender, distance if with_distances else None)
        if is_disc:
            return links
        reaches = self.range * (1 + self.irregularity * rng.uniform(-1, 1, len(links)))
        return links[(distance <= reaches) & (rng.random(len(links)) >= self.loss)]
