"""`Results.estimates` holds each swept value as the other tables do."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from scenarios import tiny

import mcloc


@pytest.mark.parametrize(
    "sweep",
    [
        {"cases": {name: {"seed": seed} for seed, name in enumerate(names)}}
        for names in (["1.1", "1.10"], ["007", "7"], ["True", "false"], ["NA", "nan", "-1", "=a", 'b,"c"'])
    ]
    + [
        {"network.mobility.max_speed": [5, 0.1 + 0.2, 1e-7]},
        {"network.mobility.max_speed": [5, "0.2r"]},
        {"localizers.mcb.two_hop": [True, False], "network.area": [[90, 90], [99, 99]]},
    ],
    ids=str,
)
def test_swept_values_come_back_as_they_were(sweep, tmp_path):
    results = mcloc.run(tiny(runs=1, sweep=sweep), jobs=1, estimates=True, out=tmp_path, plot=False)
    keys = list(results.summary.columns[: results.summary.columns.get_loc("localizer") + 1])
    for estimates in (results.estimates, mcloc.load(tmp_path).estimates):
        found = estimates[keys].drop_duplicates().reset_index(drop=True)
        pd.testing.assert_frame_equal(found, results.summary[keys], check_exact=True)


def test_also_in_format_1(tmp_path):
    folder, names = (
        shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "old"),
        {2: "1.1", 4: "1.10"},
    )
    manifest = json.loads((folder / "manifest.json").read_text())
    for point in manifest["points"]:
        point["values"]["network.anchors"] = names[point["values"]["network.anchors"]]
    (folder / "manifest.json").write_text(json.dumps(manifest))
    text = (folder / "estimates.csv").read_text()
    (folder / "estimates.csv").write_text(text.replace("\n2,", "\n1.1,").replace("\n4,", "\n1.10,"))
    assert mcloc.load(folder).estimates["network.anchors"].unique().tolist() == ["1.1", "1.10"]
