"""When the user's code is wrong, she gets her own traceback, and the cure for the usual slips."""

import linecache
import traceback
import warnings

import numpy as np
import pytest
from scenarios import TINY_YAML, cli, tiny, written

import mcloc

IDEA = """\
import mcloc

def look_up(name):
    return {}[name]

class Idea(mcloc.MCL):
    def weigh(self, samples, node, observation):
        return look_up("missing")
"""


@pytest.fixture
def config(tmp_path):
    written(tmp_path / "idea.py", IDEA)
    return written(tmp_path / "c.yaml", TINY_YAML.replace("centroid", "idea.py:Idea"))


def test_with_one_job_her_exception_is_the_cause(config):
    with pytest.raises(mcloc.RunError) as caught:
        mcloc.run(config, jobs=1)
    *_, (frame, _) = traceback.walk_tb(caught.value.__cause__.__traceback__)
    assert isinstance(caught.value.__cause__, KeyError) and frame.f_locals == {"name": "missing"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_command_prints_her_frames_once(config, jobs, tmp_path):
    result = cli("run", config, "--jobs", jobs, "--no-plot", "--out", tmp_path / "out")
    assert result.exit_code == 1 and "task.py" not in result.stderr
    assert result.stderr.count('return look_up("missing")') == result.stderr.count("return {}[name]") == 1


def test_workers_send_the_traceback_of_a_notebooks_cell(monkeypatch):
    monkeypatch.setitem(linecache.cache, "<cell 1>", (len(IDEA), None, IDEA.splitlines(True), "<cell 1>"))
    exec(compile(IDEA, "<cell 1>", "exec"), names := {"__name__": "__main__"})
    with pytest.raises(
        mcloc.RunError, match=r"(?s)Traceback.*line 4, in look_up\s+return {}\[name\]\nKeyError"
    ):
        mcloc.run(tiny(localizers=[names["Idea"]]), jobs=2)


def test_a_file_that_raises_on_import_is_the_cause_too(config, tmp_path):
    written(tmp_path / "idea.py", "1 / 0")
    with pytest.raises(mcloc.InputError) as caught:
        mcloc.run(config)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


class Unannotated(mcloc.Localizer):
    samples = 50

    def step(self, observation):
        heard = observation.one_hop_anchors
        return mcloc.Estimate(heard.mean(observation.anchors[heard.sender] * heard.distance[:, None]))


def test_an_attribute_without_an_annotation():
    cure, assigned = "write `samples: int = 50` in the class", Unannotated()
    assigned.samples = 9
    for change in (
        {"localizers": [{"name": Unannotated, "samples": 9}]},
        {"sweep": {"localizers.*.samples": [9]}},
    ):
        with pytest.raises(mcloc.InputError, match=cure):
            mcloc.Experiment(**tiny(localizers=[Unannotated]) | change)
    for change in ({"localizers": [assigned]}, {"sweep": {"localizers.*.samples": [9]}}):
        with pytest.warns(mcloc.InputWarning, match=cure):
            mcloc.Experiment(**tiny(localizers=[Unannotated, "mcl"]) | change)
    with pytest.raises(mcloc.InputError, match=r"write `share: float = mcloc.parameter\(0.8"):
        mcloc.make_localizer(type("Declared", (mcloc.MCL,), {"share": mcloc.parameter(0.8)}))


def test_ranges_without_ranging():
    with pytest.raises(mcloc.RunError, match="`distance` is None, since the network has no `ranging`; add"):
        mcloc.run(tiny(localizers=[Unannotated]), jobs=1)


class Diagonal(mcloc.Mobility):
    share: float = 1

    def move(self, crowd):
        position = crowd.anywhere()
        while True:
            yield (position := np.minimum(position + self.share * self.max_speed, crowd.area))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_mobility_model_that_outruns_its_limit(jobs):
    with pytest.warns(
        mcloc.InputWarning, match="Diagonal outruns .* by 14.14 in step 1, .*`speed_limit`"
    ) as seen:
        mcloc.run(tiny({"mobility": {"model": Diagonal}}), jobs=jobs)
    assert len(seen) == 1
    with warnings.catch_warnings(action="error", category=mcloc.InputWarning):
        mcloc.run(tiny({"mobility": {"model": Diagonal, "share": 0.5**0.5}}), jobs=1)
