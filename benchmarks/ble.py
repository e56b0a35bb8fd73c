"""Every built-in localizer on real BLE tracks: the table of docs/real-results.md, in Markdown.

FOLDER is a clone of the dataset (see examples/ble_dataset.py), or holds its tracks as anchors.csv,
TRACK.packets.csv and TRACK.truth.csv.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import pandas as pd

import mcloc

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))
import ble_dataset

TRACKS = ("straight_01", "straight_03", "rectangular_without_rotation", "zigzagging_with_rotation")
LOCALIZERS = [
    {"name": "cmcl", "use_ranges": True, "label": "cmcl, with ranges"},
    *("rmcl", "rmmcb", "rmcb", "tsmcl-bpso", "least-squares", "ekf"),
    *("cmcl", "centroid", "amorphous", "dv-hop", "mcl", "mcb", "wmcl", "imcl", "dsla"),
]


def errors(folder: Path, scratch: Path, runs: int, jobs: int | None) -> pd.DataFrame:
    """The mean error in metres, with a row for each localizer and a column for each track."""
    is_clone = (folder / "trk").is_dir()

    def walk(track: str) -> dict:
        tables = {kind: folder / f"{track}.{kind}.csv" for kind in ("packets", "truth")}
        return ble_dataset.walk(folder, track) if is_clone else tables

    anchors = ble_dataset.write_anchors(folder, scratch) if is_clone else folder / "anchors.csv"
    office = ble_dataset.OFFICE | {"anchors": anchors, "calibration": walk(ble_dataset.SURVEY)}
    columns = {}
    for track in TRACKS:
        config = {"runs": runs, "recording": office | walk(track), "localizers": LOCALIZERS}
        columns[track] = mcloc.run(config, jobs=jobs).summary.set_index("localizer")["error_abs"]
    return pd.DataFrame(columns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--runs", type=int, default=10, help="they differ in the localizers' random draws")
    parser.add_argument("--jobs", type=int, help="processes; by default all cores")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            table = errors(scratch=Path(scratch), **vars(parser.parse_args()))
        except mcloc.InputError as error:
            parser.error(str(error))
    table["mean"] = table.mean(axis=1)
    print("| localizer |", " | ".join(table.columns), "|")
    print("|---|" + "--:|" * len(table.columns))
    for label, row in table.iterrows():
        print(f"| {label} |", " | ".join(f"{error:.2f}" for error in row), "|")


if __name__ == "__main__":
    main()
