"""Small observations with measured ranges, and the scenarios of the RMCB and TSMCL-BPSO papers."""

from itertools import islice

import numpy as np

from mcloc.network.scenario import stream
from mcloc.network.section import build_network
from mcloc.observation.links import Links
from mcloc.observation.observation import Deployment, Observation


def seeded(cls, **parameters):
    localizer = cls(**parameters)
    localizer.rng = stream(1, 0, cls.__name__)
    return localizer


def hearing(one_hop=(), two_hop=(), **told):
    """Node 0 has these anchors, each (x, y, measured range). Node 1 relays the two-hop ones from halfway.

    The radio range is 30, the area 300 × 300 and the maximum speed 10, unless `told` says otherwise.
    """
    links = [(0, 2 + index, distance) for index, (_, _, distance) in enumerate(one_hop)]
    if two_hop:
        first_leg = min(distance for _, _, distance in two_hop) / 2
        links.append((0, 1, first_leg))
        links += [(1, 2 + len(one_hop) + index, d - first_leg) for index, (_, _, d) in enumerate(two_hop)]
    anchors = [(x, y) for x, y, _ in (*one_hop, *two_hop)]
    told = {"area": (300, 300), "range": 30, "max_speed": 10} | told
    deployment = Deployment(nodes=2, ranging="proportional", **told)
    return Observation(deployment, anchors, Links.of(2 + len(anchors), *np.reshape(links, (-1, 3)).T))


def exact(position, anchors):
    """The anchors, each with its true distance from `position`."""
    return [(x, y, np.hypot(x - position[0], y - position[1])) for x, y in anchors]


def extent(localizer):
    """Left, bottom, right and top of node 0's region."""
    corners = localizer.belief(0).region
    return [*corners.min(axis=0), *corners.max(axis=0)]


def distances(points, to):
    return np.hypot(*(np.asarray(points) - to).T)


def paper_network(paper, noise=0.05):
    side, radio_range, nodes, anchors, speed = {
        "rmcb": (300, 30, 250, 50, 10),
        "tsmcl-bpso": (200, 50, 20, 80, 20),
    }[paper]
    return build_network(
        {
            "area": [side, side],
            "nodes": nodes,
            "anchors": anchors,
            "radio": {"range": radio_range},
            "mobility": {"max_speed": speed},
            "ranging": {"model": "proportional", "noise": noise},
        }
    )


def mean_error(localizer, network, steps, located_only=False):
    """In r, over one run. A node with no estimate counts at the centre."""
    told, errors = network.deployment, []
    for observation, truth in islice(network.play(1, 0), steps):
        estimate = localizer.step(observation)
        position = np.where(np.isnan(estimate.position), np.divide(told.area, 2), estimate.position)
        errors.append(distances(position, truth)[estimate.located if located_only else slice(None)])
    return np.concatenate(errors).mean() / told.range
