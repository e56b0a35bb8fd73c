"""MCL and MCB with the map, and with odometry."""

import numpy as np
import pytest
from scenarios import hu_evans
from staged import observed

import mcloc

WALLS = [[x, y, x + 80 * (y > x), y + 80 * (y <= x)] for x in (20, 90, 160) for y in (30, 100, 165)]
NETWORK = hu_evans(area=[250, 250], nodes=80, anchors=14, terrain={"shape": "o", "walls": WALLS})


@pytest.mark.parametrize(
    ("sample", "without", "with_map"),
    [
        ((100, 100), True, True),  # the truth
        ((100, 135), True, False),  # behind the wall from the anchor that it hears
        ((80, 80), True, False),  # outside the region
        ((112, 100), True, False),  # in sight of the other anchor, and within r of it
        ((112, 110), True, True),  # as near to that one, but behind its wall
    ],
)
def test_the_filter_by_hand(sample, without, with_map):
    terrain = {"shape": [[90, 0], [500, 0], [500, 500], [0, 500], [0, 90], [90, 90]]}
    terrain["walls"] = [[50, 125, 110, 125], [118, 105, 118, 120]]
    (seen,) = observed([[(100, 100), (125, 95)]], anchors=[(85, 110), (155, 100)], terrain=terrain)
    for use_map, expected in ((False, without), (True, with_map)):
        mcl = mcloc.make_localizer("mcl", use_map=use_map)
        assert mcl.accept(np.array([sample], float), np.array([0]), seen) == [expected]


def test_the_truth_always_passes():
    mcl = mcloc.make_localizer("mcl", use_map=True)
    assert all(mcl.accept(truth, np.arange(80), seen).all() for seen, truth in mcloc.simulate(NETWORK, 20))


def errors(parent, **switches):
    class Hooked(parent):
        def predict(self, samples, node, observation):
            return super().predict(samples, node, observation)

    localizers = [parent, {"name": parent, "label": "on", **switches}, {"name": Hooked, **switches}]
    config = {"runs": 3, "steps": 24, "warmup": 12, "network": NETWORK | {"odometry": {"noise": 0.1}}}
    return mcloc.run(config | {"localizers": localizers}, jobs=1).summary.error


@pytest.mark.parametrize("parent", [mcloc.MCL, mcloc.MCB])
@pytest.mark.parametrize("switch", ["use_map", "use_odometry"])
def test_a_switch_lowers_the_error_and_a_subclass_inherits_it(parent, switch):
    plain, switched, hooked = errors(parent, **{switch: True})
    assert switched < 0.85 * plain and hooked == pytest.approx(switched, rel=0.15)


@pytest.mark.parametrize("name", ["mcl", "mcb"])
def test_with_nothing_offered_the_switches_change_nothing(name):
    plain, switched = (mcloc.make_localizer(name, use_map=on, use_odometry=on) for on in (False, True))
    for seen, _ in mcloc.simulate(NETWORK | {"told": {"terrain": False}}, 3):
        assert np.array_equal(plain.step(seen).position, switched.step(seen).position)
