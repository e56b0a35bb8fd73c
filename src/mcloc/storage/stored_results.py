"""A finished experiment as it is stored: the manifest and the scores. All else follows from these."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mcloc.claims.verdicts import judge
from mcloc.metrics.grid import Grid
from mcloc.metrics.scores import Scores
from mcloc.storage.csv_files import csv_bytes, read_csv
from mcloc.storage.folder import ResultsFolder
from mcloc.storage.manifest import ESTIMATES, MANIFEST, SCORES, damaged, read_manifest

if TYPE_CHECKING:
    import pandas as pd


_TABLES = {"summary.csv": Scores.summary, "runs.csv": Scores.runs, "steps.csv": Scores.steps}
FIXED_NAMES = (MANIFEST, SCORES, ESTIMATES, "report.html", *_TABLES)


@dataclass(frozen=True)
class StoredResults:
    """`folder` holds the files, if there are any. The manifest has these keys:

    format, name, config (resolved), libraries (name: version), axes and points (see `Grid`), claims (see
    `read_claim`), failures (messages), estimates (whether they were written), anchors (for a recording,
    the [x, y] of each at the first step; else null) and files (the names of all that mcloc wrote).
    """

    manifest: dict[str, Any]
    scores: Scores
    folder: Path | None = None

    @property
    def grid(self) -> Grid:
        return self.scores.grid

    @property
    def is_recording(self) -> bool:
        return "recording" in self.manifest["config"]

    @cached_property
    def verdicts(self) -> list[dict[str, Any]]:
        """A row for each claim, as `judge` gives it."""
        return [judge(claim, self.scores) for claim in self.manifest["claims"]]

    def estimates(self) -> pd.DataFrame | None:
        """The rows of estimates.csv, or None if they were not asked for."""
        if self.folder is None or not self.manifest["estimates"]:
            return None
        has_ids = self.is_recording or "trace" in self.manifest["config"]["network"]
        return read_csv(self.folder / ESTIMATES, ["localizer", *["node"] * has_ids])

    def estimates_stamp(self) -> tuple[int, ...] | None:
        """What changes when a later run replaces estimates.csv."""
        if self.folder is None or not self.manifest["estimates"] or not (self.folder / ESTIMATES).exists():
            return None
        status = (self.folder / ESTIMATES).stat()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def write_tables(self, folder: ResultsFolder) -> None:
        folder.write(SCORES, self._packed_scores())
        for name, table_of in _TABLES.items():
            folder.write(name, csv_bytes(table_of(self.scores)))

    def write_manifest(self, folder: ResultsFolder) -> None:
        """It lists the files that are in the folder by now."""
        self.manifest["files"] = sorted(folder.checkpoints.files | {MANIFEST})
        folder.write(MANIFEST, json.dumps(self.manifest, indent=1).encode() + b"\n")

    def _packed_scores(self) -> bytes:
        """The content of measurements.npz: `sums_P_L` and `errors_P_L`, for point P and localizer L."""
        arrays: dict[str, Any] = {}
        for (point, label), sums in self.scores.sums.items():
            which = f"{point}_{self.grid.labels.index(label)}"
            arrays[f"sums_{which}"], arrays[f"errors_{which}"] = (
                sums,
                self.scores.histograms[point, label],
            )
        np.savez_compressed(buffer := io.BytesIO(), **arrays)
        return buffer.getvalue()

    @classmethod
    def read(cls, folder: Path) -> StoredResults:
        """Open a results folder. Nothing in it is run."""
        manifest = read_manifest(folder)
        try:
            grid = Grid(manifest["axes"], manifest["points"])
            scores = Scores(grid, {}, {})
            with (folder / SCORES).open("rb") as file, np.load(file) as arrays:
                for point in range(len(grid.points)):
                    for index, label in enumerate(grid.labels):
                        if f"sums_{point}_{index}" in arrays:
                            scores.sums[point, label] = arrays[f"sums_{point}_{index}"]
                            scores.histograms[point, label] = arrays[f"errors_{point}_{index}"]
        except (OSError, ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            raise damaged(folder / SCORES) from None
        return cls(manifest, scores, folder.absolute())
