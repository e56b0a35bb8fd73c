"""What a node can conclude from its deployment and from the anchors that it has heard of."""

import numpy as np

from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.rings import Rings


def permitted_area(deployment: Deployment, step: int) -> Boxes:
    """The deployment area; or, where nodes may leave it, all that they can have reached by this step."""
    area = Boxes.area(deployment.area, deployment.nodes)
    return area if deployment.bounded else area.grown(step * deployment.max_speed)


def connectivity_rings(observation: Observation, two_hop: bool = True, slack: bool = True) -> Rings:
    """Hu and Evans §3.3: within r of a one-hop anchor, and between r and 2r of a two-hop anchor.

    With `slack`, the radii allow for irregular reach and for lost packets, so the true position passes.
    """
    deployment = observation.deployment
    reach, hole = (deployment.max_reach, deployment.sure_reach) if slack else (deployment.range,) * 2
    heard = [observation.one_hop_anchors, *([observation.two_hop_anchors] if two_hop else [])]
    node = np.concatenate([links.receiver for links in heard])
    anchor = np.concatenate([links.sender for links in heard])
    relayed = np.arange(len(node)) >= len(heard[0])
    return Rings.of(
        observation.nodes, node, observation.anchors[anchor], relayed * hole, (1 + relayed) * reach
    )
