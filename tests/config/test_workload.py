"""`validate` refuses just what a run would refuse in one of its steps. The limits are lowered for this."""

import numpy as np
import pytest
import yaml
from scenarios import cli, tiny, written

import mcloc
from mcloc.base import limits
from mcloc.config import plan


@pytest.fixture
def refusal(tmp_path, monkeypatch):
    """What `validate` says against a config, once a run without the forecast is seen to agree."""

    def refusal(config, **lowered):
        for name, value in lowered.items():
            monkeypatch.setattr(limits, name, value)
        path = written(tmp_path / "c.yaml", yaml.safe_dump(config | {"runs": 1}))
        validated = cli("validate", path)
        with monkeypatch.context() as patch:
            patch.setattr(plan, "check_workload", lambda *_: None)
            ran = cli("run", path, "--jobs", 1, "--no-plot", "--out", tmp_path / "out", "--overwrite")
        assert validated.exit_code == ran.exit_code != 1, validated.stderr + ran.stderr
        return validated.stderr

    return refusal


@pytest.mark.parametrize(
    ("localizer", "paths", "is_refused"),
    [
        ("mcl", 50, True),
        ("mcl", 500, False),
        ("centroid", 50, False),
        ({"name": "mcl", "two_hop": False}, 50, False),
        ("dsla", 300, True),
    ],
)
def test_two_hop_paths_count_for_those_who_ask(refusal, localizer, paths, is_refused):
    said = refusal(tiny(localizers=["centroid"] * (localizer != "centroid") + [localizer]), PATHS=paths)
    assert ("localizers[1]" in said and "two-hop paths" in said and "c.yaml, line" in said) == is_refused


@pytest.mark.parametrize(
    ("localizer", "is_refused"),
    [
        ("dv-hop", True),
        ("amorphous", True),
        ({"name": "dv-hop", "max_hops": 1}, False),
        ("mcb", False),
        ("own.py:Flooding", True),
    ],
)
def test_hop_counts_count_for_those_who_flood(refusal, tmp_path, localizer, is_refused):
    source = """
        import mcloc, numpy as np

        class Flooding(mcloc.Localizer):
            def step(self, observation):
                observation.hops(7)
                return mcloc.Estimate(np.zeros((observation.nodes, 2)))
    """
    written(tmp_path / "own.py", source)
    assert ("hop counts" in refusal(tiny(localizers=[localizer]), HOP_COUNTS=100)) == is_refused


def test_floods_in_a_network_that_falls_apart_are_within_the_limit(refusal):
    assert refusal(tiny({"area": [900, 900]}, localizers=["dv-hop"]), HOP_COUNTS=100) == ""


def test_the_paths_of_floods(refusal):
    config = tiny(localizers=[{"name": "dv-hop", "max_hops": 3}])
    assert "paths in one hop" in refusal(config, HOP_COUNTS=155, PATHS=100)


def test_wormholes_at_one_point_of_a_sweep(refusal):
    said = refusal(tiny(sweep={"network.faults.wormholes": [0, 20]}, localizers=["centroid"]), LINKS=2000)
    assert "links through wormholes" in said and "(at network.faults.wormholes = 20)" in said


@pytest.mark.parametrize(("lowered", "words"), [({"LINKS": 500}, "links in a"), ({"PATHS": 500}, "two-hop")])
def test_a_crowd_that_gathers_late_in_a_trace(refusal, tmp_path, lowered, words):
    rows = [f"{t},{n},{n * apart},{n * apart}" for t, apart in ((0, 99), (9, 1), (12, 99)) for n in range(30)]
    written(tmp_path / "trace.csv", "\n".join(["time,node,x,y", *rows]))
    network = {"radio": {"range": 50}, "trace": {"file": "trace.csv", "anchors": [0, 1, 2]}}
    assert words in refusal({"network": network, "localizers": ["mcb"]}, **lowered)
    assert refusal({"network": network, "localizers": ["mcb"], "steps": 5}, **lowered) == ""


def test_random_waypoints_that_crowd_the_middle(refusal):
    network = {"area": [400, 400], "nodes": 300, "anchors": 100, "radio": {"range": 50}}
    first, _ = next(mcloc.simulate(network, 1))
    to_anchors = np.bincount(first.links.receiver[first.links.sender >= 300], minlength=400)
    at_first = int(to_anchors[first.links.sender[first.links.receiver < 300]].sum())
    config = {"network": network, "localizers": [{"name": "mcb", "samples": 2}], "steps": 60}
    assert "two-hop" in refusal(config, PATHS=at_first * 3 // 2)


def test_a_busy_step_of_a_recording(refusal, tmp_path):
    rows = ["0.5,n0,a", *(f"2.5,n{i},{other}" for i in range(9) for other in ("a", "b", "n9")), "4.5,n0,a"]
    written(tmp_path / "packets.csv", "\n".join(["time,receiver,sender", *rows]))
    written(tmp_path / "anchors.csv", "id,x,y\na,0,0\nb,20,20")
    recording = {"packets": "packets.csv", "anchors": "anchors.csv", "range": 30, "max_speed": 2, "step": 1}
    assert "two-hop" in refusal({"recording": recording, "localizers": ["mcb"]}, PATHS=10)
