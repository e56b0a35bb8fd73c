"""A finished experiment as it is stored: the manifest and the measurements. All else follows from these."""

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

from mcloc.base.errors import InputError
from mcloc.claims.verdicts import judge
from mcloc.metrics.grid import Layout
from mcloc.metrics.scores import Measurements
from mcloc.storage.csv_files import read_csv

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
MANIFEST, MEASUREMENTS, ESTIMATES = "manifest.json", "measurements.npz", "estimates.csv"


@dataclass(frozen=True)
class Record:
    """`folder` holds the files, if there are any. The manifest has these keys:

    format, name, config (resolved), libraries (name: version), axes and points (see `Layout`), claims (see
    `read_claim`), failures (messages), estimates (whether they were written), anchors (for a recording,
    the [x, y] of each at the first step; else null) and files (the names of all that mcloc wrote).
    """

    manifest: dict[str, Any]
    measurements: Measurements
    folder: Path | None = None

    @property
    def layout(self) -> Layout:
        return self.measurements.layout

    @property
    def is_recording(self) -> bool:
        return "recording" in self.manifest["config"]

    @cached_property
    def verdicts(self) -> list[dict[str, Any]]:
        """A row for each claim, as `judge` gives it."""
        return [judge(claim, self.measurements) for claim in self.manifest["claims"]]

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

    def packed_measurements(self) -> bytes:
        """The content of measurements.npz: `sums_P_L` and `errors_P_L`, for point P and localizer L."""
        arrays: dict[str, Any] = {}
        for (point, label), sums in self.measurements.sums.items():
            which = f"{point}_{self.layout.labels.index(label)}"
            arrays[f"sums_{which}"], arrays[f"errors_{which}"] = (
                sums,
                self.measurements.histograms[point, label],
            )
        np.savez_compressed(buffer := io.BytesIO(), **arrays)
        return buffer.getvalue()

    @classmethod
    def read(cls, folder: Path) -> Record:
        """Open a results folder. Nothing in it is run."""
        manifest = read_manifest(folder)
        try:
            layout = Layout(manifest["axes"], manifest["points"])
            measurements = Measurements(layout, {}, {})
            with (folder / MEASUREMENTS).open("rb") as file, np.load(file) as arrays:
                for point in range(len(layout.points)):
                    for index, label in enumerate(layout.labels):
                        if f"sums_{point}_{index}" in arrays:
                            measurements.sums[point, label] = arrays[f"sums_{point}_{index}"]
                            measurements.histograms[point, label] = arrays[f"errors_{point}_{index}"]
        except (OSError, ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            raise _damaged(folder / MEASUREMENTS) from None
        return cls(manifest, measurements, folder.absolute())


def read_manifest(folder: Path) -> dict[str, Any]:
    """The manifest of a results folder, in a format that this version knows."""
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        version = int(manifest["format"])
    except OSError:
        cure = "give a folder that `mcloc run` wrote, or finish its run with --resume"
        raise InputError(f"{folder}: holds no {MANIFEST}; {cure}") from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise _damaged(path) from None
    if version > FORMAT:
        raise InputError(f"{path}: has format {version}, and this mcloc knows {FORMAT}; upgrade mcloc")
    if not {"name", "config", "libraries", "claims", "failures", "estimates", "files"} <= manifest.keys():
        raise _damaged(path)
    if not (isinstance(points := manifest.get("points"), list) and all(map(_has_its_numbers, points))):
        raise _damaged(path)
    return dict(manifest)


def _has_its_numbers(point: Any) -> bool:
    kinds: dict[str, Any] = {"runs": int, "steps": int, "warmup": int, "range": (int, float)}
    return isinstance(point, dict) and all(isinstance(point.get(key), kind) for key, kind in kinds.items())


def _damaged(path: Path) -> InputError:
    return InputError(f"{path}: is missing or damaged; restore it, or run the config again with --resume")
