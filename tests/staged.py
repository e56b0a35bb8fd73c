"""Networks whose devices stand where a test puts them."""

import numpy as np

import mcloc

EXACT = {"model": "additive", "noise": 0}


def observed(steps, anchors=(), radio=(), seed=1, **network):
    """The observations of nodes at the positions (nodes, 2) of each step."""
    places = {False: np.array(steps, float), True: np.reshape(anchors, (1, -1, 2)).repeat(len(steps), axis=0)}

    class Staged(mcloc.Mobility):
        are_anchors: bool = False

        def move(self, crowd):
            return iter(places[self.are_anchors])

    network = {
        "area": [max(500, places[False].max() + 1)] * 2,
        "nodes": len(steps[0]),
        "anchors": len(anchors),
        "radio": {"range": 50, **dict(radio)},
        "mobility": {"model": Staged, "max_speed": 1e6},
        "anchor_mobility": {"model": Staged, "max_speed": 1e6, "are_anchors": True},
    } | network
    return [observation for observation, _ in mcloc.simulate(network, len(steps), seed=seed)]


def links_among(positions, **network):
    return observed([positions], **network)[0].links


def pairs_apart(distance, pairs):
    """(2 pairs, 2) devices 2i and 2i + 1 are this far apart, and out of reach of all others."""
    rng = np.random.default_rng(0)
    first = 1000 * (1 + np.column_stack(np.divmod(np.arange(pairs), 100))) + rng.uniform(0, 300, (pairs, 2))
    angle = rng.uniform(0, 2 * np.pi, pairs)
    second = first + distance * np.column_stack([np.cos(angle), np.sin(angle)])
    return np.stack([first, second], axis=1).reshape(-1, 2)


def meets(start, end, wall):
    """Whether two segments cross, by the turns of their four triangles."""

    def turn(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    p, q = wall[:2], wall[2:]
    return (turn(start, end, p) * turn(start, end, q) < 0) & (turn(p, q, start) * turn(p, q, end) < 0)
