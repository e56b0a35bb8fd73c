import numpy as np
import pytest
from ranged import distances, exact, hearing, mean_error, paper_network, seeded

from mcloc.localizers.mcl_and_mcb import MCB
from mcloc.localizers.rmmcb import RMMCB, predicted_position


@pytest.mark.parametrize(
    ("parameters", "radii"),
    [
        ({}, [(18, 21), (27, 30), (30, 48)]),
        ({"circles": 3}, [(10, 20), (20, 30), (30, 50)]),
        ({"circles": 1}, [(0, 30), (0, 30), (30, 60)]),  # MCB's filter
        ({"two_hop_ranges": False}, [(18, 21), (27, 30), (30, 60)]),
    ],
)
def test_a_range_picks_one_of_the_concentric_rings(parameters, radii):
    localizer = seeded(RMMCB, **parameters)
    localizer.step(hearing([(120, 100, 19), (100, 129, 31)], [(60, 100, 46)]))
    belief = localizer.belief(0)
    assert belief.rings[:, 2:] == pytest.approx(np.array(radii))
    for x, y, inner, outer in belief.rings:
        apart = distances(belief.samples, (x, y))
        assert inner - 1e-3 <= apart.min() < apart.max() <= outer + 1e-3


@pytest.mark.parametrize(("measured", "outer"), [(8, 12), (2, 30)])
def test_rings_that_do_not_meet_are_widened_and_then_dropped(measured, outer):
    localizer = seeded(RMMCB, samples=500, max_draws=10**5)
    estimate = localizer.step(hearing([(100, 100, measured), (120, 100, measured)]))
    assert estimate.located[0]
    assert distances(localizer.belief(0).samples, (100, 100)).max() == pytest.approx(outer, rel=0.02)


def test_the_prediction_repeats_the_last_move_up_to_vmax():
    last, before = np.array([[3.0, 4], [30, 40], [1, 1]]), np.array([[0, 0], [0, 0], [np.nan] * 2])
    np.testing.assert_allclose(predicted_position(last, before, 10), [[6, 8], [36, 48], [np.nan] * 2])


@pytest.mark.parametrize("prediction", [True, False])
def test_samples_near_the_predicted_position_weigh_more(prediction):
    localizer = seeded(RMMCB, prediction=prediction)
    anchors = [(120, 100), (100, 124), (84, 88)]
    first, second = (localizer.step(hearing(exact((x, 100), anchors))).position[0] for x in (98, 104))
    position = localizer.step(hearing()).position[0]
    samples = localizer.belief(0).samples
    weights = 1 / (1 + (distances(samples, 2 * second - first) / 5) ** 2) if prediction else None
    assert position == pytest.approx(np.average(samples, axis=0, weights=weights), abs=1e-3)


def test_it_beats_mcb():
    mcb, rmmcb = (mean_error(seeded(cls), paper_network("rmcb"), 15) for cls in (MCB, RMMCB))
    assert rmmcb < 0.85 * mcb
