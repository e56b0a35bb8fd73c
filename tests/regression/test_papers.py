"""The papers' claims and our frozen curves, on a few runs of another seed than the curves'.

MCLOC_TEST_SEED chooses that seed.
"""

import os

import pytest
from frozen_curves import departures

import mcloc
from mcloc.config.reproduction import OTHERS, configs_of, quick_runs, with_few_runs

pytestmark = pytest.mark.regression


def quick_run(config, **changes):
    changes = {"runs": quick_runs(config), "seed": int(os.environ.get("MCLOC_TEST_SEED", 2)), **changes}
    return mcloc.run(mcloc.Experiment.load(config, changes), jobs=1)


@pytest.mark.parametrize("config", [name for paper in (None, *OTHERS) for name in configs_of(paper)])
def test_claims_and_curves(config):
    results = quick_run(config)
    assert [row for row in results.claims.to_dict("records") if not with_few_runs(row)["as_expected"]] == []
    assert departures(config, results).to_dict("records") == []


@pytest.mark.parametrize(
    ("config", "label", "switch"),
    [("hu-evans/comparison", "mcl", "two_hop"), ("rmcb/time", "RMCB", "swarm")],
)
def test_the_suite_catches_a_missing_stage(config, label, switch):
    results = quick_run(config, **{f"localizers.{label}.{switch}": False})
    assert label in set(departures(config, results).localizer)
