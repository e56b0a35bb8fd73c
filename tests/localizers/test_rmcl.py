import pytest
from ranged import distances, hearing, mean_error, paper_network, seeded

from mcloc.base.errors import InputError
from mcloc.localizers.mcl_and_mcb import MCB
from mcloc.localizers.rmcl import RMCL
from mcloc.observation.observation import Deployment


def samples_after(observation, restarts=False, **parameters):
    localizer = seeded(RMCL, samples=2000, max_draws=10**6, **parameters)
    assert localizer.step(observation).exhausted[0] == restarts
    return localizer.belief(0).samples


@pytest.mark.parametrize(
    ("parameters", "reach"), [({}, 11), ({"delta": 0.5}, 15), ({"range_box": False}, 30)]
)
def test_the_range_bounds_the_box(parameters, reach):
    samples = samples_after(hearing([(100, 100, 10)]), **parameters)
    assert abs(samples - 100).max() == pytest.approx(reach, rel=0.02)


def test_the_range_is_no_part_of_the_filter():
    apart = distances(samples_after(hearing([(100, 100, 10)])), (100, 100))
    assert apart.min() < 1
    assert apart.max() > 14  # the corners of the box


def test_a_range_box_with_no_valid_point_gives_way_to_the_anchor_box():
    """The box lies in the two-hop hole."""
    samples = samples_after(hearing([(100, 100, 2)], [(110, 100, 50)]), restarts=True)
    assert distances(samples, (100, 100)).max() <= 30.001
    assert distances(samples, (110, 100)).min() >= 29.999


def test_a_network_without_ranging_is_refused():
    with pytest.raises(InputError, match="RMCL needs measured ranges"):
        RMCL().check(Deployment(nodes=1, area=(10, 10), range=5, max_speed=1))


def test_it_beats_mcb():
    mcb, rmcl = (mean_error(seeded(cls), paper_network("rmcb"), 15) for cls in (MCB, RMCL))
    assert rmcl < 0.95 * mcb
