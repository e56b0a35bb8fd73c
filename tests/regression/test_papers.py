"""The papers' claims and our frozen curves, on a few runs of another seed than the curves'.

To stay quick, each config runs under one of its readings, and they take turns. MCLOC_TEST_SEED chooses the
seed, and with it the turn.
"""

import os

import pytest
from frozen_results import contradictions, departures, readings_of

import mcloc
from mcloc.config.reproduction import OTHERS, configs_of, quick_runs

pytestmark = pytest.mark.regression
SEED = int(os.environ.get("MCLOC_TEST_SEED", 2))
CONFIGS = [name for paper in (*OTHERS, None) for name in configs_of(paper)]


def quick_run(config, **changes):
    readings = readings_of(config)
    reading = readings[(SEED + CONFIGS.index(config)) % len(readings)] or None
    changes = {"runs": quick_runs(config), "seed": SEED, "only_reading": reading, **changes}
    return mcloc.run(mcloc.Experiment.load(config, changes), jobs=1)


@pytest.mark.parametrize("config", CONFIGS)
def test_claims_and_curves(config):
    results = quick_run(config)
    assert contradictions(config, results) == []
    assert departures(config, results).to_dict("records") == []


def test_mcb_follows_the_curve_of_its_authors_code():
    """With all its runs, since a few could only be inconclusive."""
    assert mcloc.run("mcb/anchors", jobs=1).claims.verdict.tolist() == ["holds"]


@pytest.mark.parametrize(
    ("config", "label", "switch"),
    [("hu-evans/strongest", "mcl", "two_hop"), ("rmcb/strongest", "RMCB", "swarm")],
)
def test_the_suite_catches_a_missing_stage(config, label, switch):
    results = quick_run(config, **{f"localizers.{label}.{switch}": False})
    assert label in set(departures(config, results).localizer)
