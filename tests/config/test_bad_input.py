"""Bad input is refused before anything runs, with the file, the line and the cure."""

import pytest
from scenarios import TINY_YAML, cli, tiny, written

import mcloc

LAUGHS = "a: &a [1,1,1,1,1,1,1,1,1]\n" + "".join(
    f"{b}: &{b} [{','.join([f'*{a}'] * 9)}]\n" for a, b in zip("abcdefgh", "bcdefghi", strict=True)
)
HUNDREDS = list(range(1, 200))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("anchors: 6", "ancors: 6", 7, "did you mean 'anchors'"),
        ("runs: 2", "rnus: 2", 1, "did you mean 'runs'"),
        ("mcb]", "mbc]", 9, "did you mean 'mcb'"),
        ("mcb]", "{name: mcb, sampels: 3}]", 9, "did you mean 'samples'"),
        ("mcb]", "mcb, mcb]", 9, "`label`"),
        ("mcb]", "idea.py:Idea]", 9, "relative to the config"),
        ("steps: 4", "steps: 4\nsteps: 5", 3, "duplicate key 'steps', first on line 2"),
        ("nodes: 20", "nodes: 20\n  node_density: 5", 7, "keep one of the two"),
        ("warmup: 1", "warmup: 4", 3, "less than `steps`"),
        ("nodes: 20", "nodes: -20", 6, "greater than or equal to 1"),
        ("nodes: 20", "nodes: true", 6, "should be a number"),
        ("range: 50", "range: .nan", 8, "finite"),
        ("[150, 150]", "[150, .inf]", 5, "network.area[1]"),
        (
            "range: 50}",
            "range: 50}\n  mobility: {model: random_waypont}",
            9,
            "did you mean 'random_waypoint'",
        ),
        ("range: 50}", "range: 50", 9, "not valid YAML"),
        ("mcb]", "mcb]\nsweep: {}", 10, "is empty"),
        ("mcb]", "mcb]\nsweep:\n  network.anchors: []", 11, "is empty"),
        ("mcb]", "mcb]\nsweep:\n  network.anchors:\n  - 4\n  - -1", 13, "greater than or equal to 0"),
        ("mcb]", "mcb]\nsweep:\n  network.ancors: [4]", 11, "did you mean 'anchors'"),
        ("mcb]", "mcb]\nsweep:\n  steps: [4, 1]", 3, "(at steps = 1)"),
        ("mcb]", "mcb]\nsweep:\n  localizers.mbc.samples: [4]", 11, "did you mean 'mcb'"),
        ("mcb]", "mcb]\nclaims:\n- {says: x, order: [mcb, mcl]}", 11, "unknown localizer 'mcl'"),
        ("mcb]", "mcb]\nplots:\n- {metric: eror}", 11, "did you mean 'error'"),
        ("runs: 2", "runs: !!python/object/apply:os.getcwd []", 1, "has no meaning here"),
        # The limits
        ("runs: 2", "runs: " + "[" * 5000, 1, "nested more than"),
        ("runs: 2\n", LAUGHS, 1, "aliases"),
        ("mcb]", f"mcb]\nsweep: {{seed: {HUNDREDS}, network.anchors: {HUNDREDS}}}", 10, "sweep points"),
        ("nodes: 20", "nodes: 1000000", 4, "links in a step"),
        ("runs: 2\nsteps: 4", "runs: 100000\nsteps: 1000", 1, "split the experiment"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_the_line(old, new, line, words, tmp_path):
    config = written(tmp_path / "bad.yaml", TINY_YAML.replace(old, new))
    result = cli("run", config, "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert f"bad.yaml, line {line}:" in result.stderr and words in result.stderr
    assert not (tmp_path / "out").exists()


def test_too_many_samples():
    with pytest.raises(mcloc.InputError, match="nodes × samples"):
        mcloc.Experiment(**tiny({"nodes": 200}, localizers=[{"name": "mcl", "samples": 10**6}]))


def test_numbers_as_people_write_them(tmp_path):
    text = TINY_YAML.replace("range: 50", "range: 5e1, loss: 1e-3").replace("nodes: 20", "nodes: 2e1")
    written_out = mcloc.run(tiny({"radio": {"range": 50, "loss": 0.001}}), jobs=1)
    assert mcloc.run(written(tmp_path / "c.yaml", text), jobs=1).runs.error.equals(written_out.runs.error)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "quik"], "did you mean 'quick'"),
        (["run", "quick", "--set", "runs"], "KEY=VALUE"),
        (["run", "quick", "--set", "network.nods=3"], "--set network.nods: network.nods: unknown key"),
        (["run", "quick", "--resume", "--overwrite"], "choose one"),
        (["run", "quick", "--jobs", "0"], "--jobs"),
        (["check", "quick"], "has no `claims`"),
        (["reproduce", "rmbc"], "did you mean 'rmcb'"),
        (["list", "mlc"], "did you mean 'mcl'"),
        (["report", "."], "holds no manifest.json"),
    ],
)
def test_bad_arguments(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli(*arguments)
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr
    assert not list(tmp_path.iterdir())
