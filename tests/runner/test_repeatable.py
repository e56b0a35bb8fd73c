"""Nothing but its own inputs changes a number."""

import numpy as np
import pytest
from scenarios import assert_same_numbers, tiny

import mcloc

NOISY = {"radio": {"range": 50, "loss": 0.1}, "ranging": {"model": "proportional"}}
CONFIG = tiny(NOISY, localizers=["mcl", "rmcb"], sweep={"network.anchors": [4, 8]})


@pytest.fixture(scope="module")
def base():
    return mcloc.run(CONFIG, jobs=1).runs


def test_jobs(base):
    assert_same_numbers(mcloc.run(CONFIG, jobs=2).runs, base)


def test_other_localizers_sweep_values_and_runs(base):
    more = {"localizers": ["cmcl", "rmcb", "mcb", "mcl"], "sweep": {"network.anchors": [8, 6, 4]}, "runs": 3}
    keys = ["network.anchors", "localizer", "run"]
    assert_same_numbers(base[keys].merge(mcloc.run(CONFIG | more, jobs=1).runs), base)


def test_seeds_and_runs_differ(base):
    assert len({*base.error, *mcloc.run(CONFIG | {"seed": 2}, jobs=1).runs.error}) == 2 * len(base)


def test_by_hand_as_in_the_runner(base):
    localizer = mcloc.make_localizer("mcl", run=1)
    steps = mcloc.simulate(CONFIG["network"] | {"anchors": 4}, 4, run=1)
    errors = [np.linalg.norm(localizer.step(seen).position - truth, axis=1) for seen, truth in steps]
    assert np.mean(errors[1:]) / 50 == pytest.approx(base.error[1])


@pytest.mark.parametrize(
    ("sweep", "columns"),
    [
        ({"network.anchors": [2, 4], "localizers.mcb.samples": [3, 5]}, [(2, 3), (2, 5), (4, 3), (4, 5)]),
        ({"together": {"network.anchors": [2, 4], "localizers.*.samples": [3, 5]}}, [(2, 3), (4, 5)]),
    ],
)
def test_a_swept_value_gives_what_a_written_one_does(sweep, columns):
    swept = mcloc.run(tiny(localizers=["mcb"], sweep=sweep), jobs=1).summary
    assert list(swept.iloc[:, :2].itertuples(index=False, name=None)) == columns
    alone = mcloc.run(tiny({"anchors": 4}, localizers=[{"name": "mcb", "samples": 5}]), jobs=1).summary
    assert_same_numbers(swept.iloc[-1:, 2:], alone)


@pytest.mark.parametrize("network", [{"anchors": 0}, {"nodes": 1}, {"mobility": {"max_speed": 0}}])
def test_the_smallest_cases_run(network, tmp_path):
    summary = mcloc.run(tiny(network, runs=1, localizers=["centroid", "mcl"]), jobs=1, out=tmp_path).summary
    assert summary.error.between(0, 2).all() and summary.error_low.isna().all()
    assert (summary.coverage == 0).all() == (network == {"anchors": 0})
