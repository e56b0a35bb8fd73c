import numpy as np
import pytest
from scenarios import hu_evans

import mcloc


def observed(anchors, packets, nodes=1, **told):
    """`packets` are pairs of a receiver and a sender, with the anchors numbered after the nodes."""
    deployment = mcloc.Deployment(nodes=nodes, area=(300, 300), range=50, **{"max_speed": 500} | told)
    links = mcloc.Links.of(nodes + len(anchors), *np.reshape(packets, (-1, 2)).T)
    return mcloc.Observation(deployment, anchors, links)


def test_centroid_by_hand():
    observation = observed([(0, 0), (30, 60), (200, 200)], [(0, 2), (0, 3)], nodes=2)
    position = mcloc.make_localizer("centroid").step(observation).position
    np.testing.assert_array_equal(position, [(15, 30), (np.nan, np.nan)])


@pytest.mark.parametrize("name", ["mcl", "mcb"])
def test_the_estimate_is_the_centre_of_a_half_disc(name):
    localizer = mcloc.make_localizer(name, samples=3000, max_draws=10**7)
    estimate = localizer.step(observed([(0, 150)], [(0, 1)]))
    assert estimate.position[0] == pytest.approx((4 * 50 / (3 * np.pi), 150), abs=1.5)


@pytest.mark.parametrize("name", ["mcl", "mcb"])
@pytest.mark.parametrize(
    ("told", "ring"), [({}, (50, 100)), ({"irregularity": 0.2}, (40, 120)), ({"loss": 0.1}, (0, 100))]
)
def test_a_two_hop_anchor_leaves_a_ring(name, told, ring):
    localizer = mcloc.make_localizer(name, samples=3000, max_draws=10**7)
    localizer.step(observed([(150, 150)], [(0, 1), (1, 2)], nodes=2, **told))
    distance = np.linalg.norm(localizer.belief(0).samples - 150, axis=1)
    assert (distance.min(), distance.max()) == pytest.approx(ring, abs=4)


@pytest.mark.parametrize("restart", [True, False])
def test_a_lost_node_restarts_from_its_anchor_box(restart):
    localizer = mcloc.make_localizer("mcl", restart=restart)
    localizer.step(observed([(50, 50)], [(0, 1)]))
    estimate = localizer.step(observed([(250, 250)], [(0, 1)], max_speed=1))
    assert estimate.position[0] == pytest.approx([250 if restart else 50] * 2, abs=12)
    assert (
        estimate.exhausted[0] and not estimate.located[0]
    )  # it has spent its draws, also if it then restarts


@pytest.mark.parametrize("restart", [True, False])
def test_mcb_pays_one_draw_for_each_old_sample_that_misses_the_box(restart):
    localizer = mcloc.make_localizer("mcb", restart=restart, samples=2000)
    localizer.step(observed([(50, 50)], [(0, 1)]))
    estimate = localizer.step(observed([(250, 250)], [(0, 1)], max_speed=1))
    assert estimate.draws[0] == pytest.approx(2000 + restart * 2000 * 4 / np.pi, rel=0.02)
    assert (estimate.located[0], estimate.exhausted[0]) == (restart, not restart)


@pytest.mark.parametrize(("below", "x"), [(1, 97), (50, 140)])
def test_a_node_with_too_few_samples_can_restart_too(below, x):
    """Few old samples are in the lens where the two discs meet."""
    localizer = mcloc.make_localizer(
        "mcl", first_samples="anchor_box", samples=500, max_draws=1000, restart_below=below
    )
    localizer.step(observed([(50, 50)], [(0, 1)]))
    estimate = localizer.step(observed([(140, 50)], [(0, 1)], max_speed=0))
    assert estimate.position[0, 0] == pytest.approx(x, abs=4)


@pytest.mark.parametrize(("first", "share"), [("area", np.pi * 50**2 / 300**2), ("anchor_box", np.pi / 4)])
def test_where_the_first_samples_come_from(first, share):
    localizer = mcloc.make_localizer("mcl", first_samples=first, samples=5000, max_draws=10**6)
    estimate = localizer.step(observed([(150, 150)], [(0, 1)], max_speed=1))
    assert 5000 / estimate.draws[0] == pytest.approx(share, rel=0.1)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.regression)


@pytest.mark.parametrize(
    ("speed", "anchors", "error"),
    [(10, 32, 0.44), slow(50, 32, 0.46), slow(100, 32, 0.55), slow(10, 64, 0.23), slow(10, 127, 0.12)],
)
def test_mcl_agrees_with_the_c_simulator_and_mcb_needs_fewer_draws(speed, anchors, error):
    """The figures are means of benchmarks/scalar_mcl.c over as many runs."""
    config = {
        "runs": 10,
        "warmup": 50,
        "network": hu_evans(speed, anchors=anchors),
        "localizers": ["mcl", "mcb"],
    }
    mcl, mcb = mcloc.run(config, jobs=1).summary.itertuples()
    assert mcl.error == pytest.approx(error, rel=0.1)
    assert mcb.error == pytest.approx(mcl.error, rel=0.05)
    assert mcb.draws < 0.6 * mcl.draws
