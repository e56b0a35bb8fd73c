"""The picture of a deployment, and the table of colours."""

import numpy as np
import pytest
from PIL import Image
from scenarios import cli, tiny

import mcloc
from mcloc.localizers import LOCALIZERS

HARSH = {
    "terrain": {"shape": "c", "walls": [[20, 10, 20, 90]]},
    "faults": {"bogus_anchors": 0.5, "wormholes": 1},
}


def test_the_picture_has_the_truth_and_the_lies():
    config = tiny(HARSH)
    figure = mcloc.draw(config, step=2)
    *_, (seen, nodes) = mcloc.simulate(config["network"], 3)
    *_, (sound, _) = mcloc.simulate(config["network"] | {"faults": None}, 3)
    lied = (seen.anchors != sound.anchors).any(axis=1)
    drawn = [line.get_xydata() for line in figure.axes[0].lines]
    for points in (nodes, sound.anchors[lied], sound.anchors[~lied]):
        assert any(np.array_equal(points, one) for one in drawn)
    assert any(np.array_equal(seen.anchors[lied], one[1::3]) for one in drawn)
    assert {"wall", "no access", "faulty anchor", "wormhole"} < {
        one.get_text() for one in figure.legends[0].texts
    }


def test_commands_draw_a_case(tmp_path):
    def is_red(command, file, case, *more):
        assert cli(command, "stress", "--case", case, "--out", tmp_path / file, *more).exit_code == 0
        red, green, _ = np.moveaxis(np.array(Image.open(tmp_path / file).convert("RGB"), int), 2, 0)
        return ((red > 180) & (green < 20)).any()

    assert is_red("draw", "a.png", "bogus anchors") and not is_red("draw", "b.png", "walls")
    assert is_red("animate", "a.gif", "bogus anchors", "--steps", 1, "--set", "localizers=[mcl]")
    for wrong, words in ((["--case", "wall"], "did you mean 'walls'"), (["--step", 50], "from 0 to 49")):
        result = cli("draw", "stress", "--out", tmp_path / "c.png", *wrong)
        assert result.exit_code == 2 and words in result.stderr


@pytest.mark.parametrize(
    "sweep", [{"cases": {"a": {}, "b": {"network.anchors": 2}}}, {"network.anchors": [6, 2]}]
)
def test_the_table_of_colours_holds_the_summary(sweep):
    results = mcloc.run(tiny(sweep=sweep), jobs=1)
    axes, expected = results.plot(table=True).axes[0], results.summary.error.to_numpy()
    assert np.ravel(axes.collections[0].get_array()).tolist() == pytest.approx(expected)
    assert [float(text.get_text()) for text in axes.texts] == pytest.approx(expected, rel=0.05)
    assert [label.get_text() for label in axes.get_xticklabels()] == ["Centroid", "MCB"]


def test_the_stress_test_has_every_localizer_in_every_case():
    changes = {"runs": 1, "steps": 2, "warmup": 0, "network.node_density": 1}
    summary = mcloc.run(mcloc.Experiment.load("stress", changes), jobs=1).summary
    assert set(summary.localizer) >= set(LOCALIZERS.built_in) and summary.error.notna().all()
