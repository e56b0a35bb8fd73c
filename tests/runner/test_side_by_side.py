"""Runs of MCL and MCB that step in one set of arrays give the numbers of runs that step alone."""

import numpy as np
import pytest
from scenarios import hu_evans

import mcloc
from mcloc.runner.task import Task

SMALL = {"area": [200, 200], "nodes": 40, "anchors": 6}
HARSH = {
    "radio": {"range": 50, "irregularity": 0.3},
    "faults": {"bogus_anchors": 0.3, "asleep": 0.2},
    "odometry": {"noise": 0.2},
    "terrain": {"walls": [[100, 20, 100, 150]]},
}


@pytest.fixture
def sizes(monkeypatch):
    """How many runs each task has had."""
    seen, perform = [], Task.perform
    monkeypatch.setattr(Task, "perform", lambda task: seen.append(len(task.runs)) or perform(task))
    return seen


@pytest.mark.parametrize("name", ["mcl", "mcb"])
@pytest.mark.parametrize(
    ("change", "parameters"),
    [
        ({}, {}),
        ({"nodes": 1}, {}),
        ({"anchors": 0}, {"two_hop": False}),
        ({"mobility": {"model": "static"}}, {"restart_below": 20}),
        ({}, {"max_draws": 30, "first_samples": "area"}),
        (HARSH, {"use_map": True, "use_odometry": True, "samples": 7}),
    ],
)
def test_each_run_is_that_of_a_localizer_driven_by_hand(name, change, parameters, sizes):
    network = hu_evans(**SMALL | change)
    config = {"runs": 4, "steps": 8, "warmup": 0, "network": network}
    results = mcloc.run(config | {"localizers": [{"name": name, **parameters}]}, jobs=1, estimates=True)
    assert sizes == [4]
    for run, table in results.estimates.groupby("run"):
        localizer = mcloc.make_localizer(name, run=run, **parameters)
        steps = [(localizer.step(step), step.asleep) for step, _ in mcloc.simulate(network, 8, run=run)]
        assert np.array_equal(table[["x", "y"]], np.concatenate([one.position for one, _ in steps]))
        assert results.runs.draws[run] == pytest.approx(np.mean([one.draws for one, _ in steps]), rel=1e-12)
        assert results.runs.messages[run] == np.mean([one.messages * ~asleep for one, asleep in steps])


def test_a_subclass_steps_alone(sizes):
    class Own(mcloc.MCL):
        pass

    mcloc.run(
        {"runs": 12, "steps": 2, "network": hu_evans(**SMALL), "localizers": [Own, "mcl", "mcb"]}, jobs=1
    )
    assert sizes == [1] * 12 + [6, 6]


def test_a_failure_names_its_own_run():
    starts = [next(mcloc.simulate(hu_evans(**SMALL), run=run))[1][0, 0] for run in range(4)]

    class Fragile(mcloc.Effect):
        def apply(self, observation, positions, rng):
            if positions[0, 0] == starts[2]:
                raise ValueError("broken")
            return observation

    config = {"runs": 4, "steps": 2, "network": hu_evans(**SMALL, effects=[Fragile]), "localizers": ["mcl"]}
    with pytest.raises(mcloc.RunError, match=r"mcl \(run 2\).*broken"):
        mcloc.run(config, jobs=1)
