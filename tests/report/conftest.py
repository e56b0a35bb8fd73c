"""Small experiments, run once for all tests of the report."""

import pytest
from recordings import write_walk

from mcloc.api import run_and_report
from mcloc.config.plan import Plan
from mcloc.runner.execution import Execution

NETWORK = {"area": [150, 150], "nodes": 8, "anchors": 5, "radio": {"range": 50}}
SMALL = {"runs": 3, "steps": 6, "warmup": 2, "network": NETWORK, "localizers": ["centroid", "mcb"]}


@pytest.fixture(scope="session")
def small():
    return SMALL


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """The results of `SMALL` with some keys changed, in a folder that has no plots yet."""

    def collected(**changes):
        config = {key: value for key, value in (SMALL | changes).items() if value is not None}
        return run_and_report(
            Plan.of(config), Execution(jobs=1), tmp_path_factory.mktemp("results"), plot=False
        )

    return collected


@pytest.fixture(scope="session")
def swept(run):
    return run(sweep={"network.anchors": [16, 2, 8, 4], "network.mobility.max_speed": ["0.2r", 25]})


@pytest.fixture(scope="session")
def five(run):
    """Five localizers over two swept keys."""
    variants = [
        {"name": "mcb", "label": "TSMCL-BPSO", "samples": 5},
        {"name": "dv-hop", "label": "Ours, β ≤ 2"},
    ]
    sweep = {"network.anchor_density": [1, 2, 4], "network.mobility.max_speed": ["0.25r", "0.5r"]}
    network = {key: value for key, value in NETWORK.items() if key != "anchors"} | {"anchor_density": 1}
    return run(localizers=["centroid", "amorphous", "mcb", *variants], network=network, sweep=sweep)


@pytest.fixture(scope="session")
def labels():
    return ["<script>alert(1)</script>", "$x^$", "../x", "_a", "定位", r"[a] 5% & \b"]


@pytest.fixture(scope="session")
def hostile(run, labels):
    """Labels, cases, titles and claims that would be markup, formulas or paths."""
    return run(
        name=labels[0],
        description=labels[0],
        localizers=[{"name": "centroid", "label": label} for label in labels],
        sweep={"cases": dict.fromkeys(labels)},
        plots=[{"title": "$x^$ 定位", "name": "../x"}],
        claims=[{"says": labels[0], "source": labels[0], "because": labels[0], "order": labels[:2]}],
    )


@pytest.fixture(scope="session")
def walk(tmp_path_factory):
    """The keys that turn `SMALL` into a recording."""
    folder = tmp_path_factory.mktemp("walk")
    section = write_walk(folder, steps=12)
    files = {kind: str(folder / section[kind]) for kind in ("anchors", "packets", "truth")}
    return {"network": None, "runs": 1, "steps": None, "recording": section | files}
