"""The names of a results folder's files, and the manifest that says which format they have."""

import json
import os
from pathlib import Path
from typing import Any

from mcloc.base.errors import InputError

FORMAT = 2
MANIFEST, SCORES, ESTIMATES = "manifest.json", "measurements.npz", "estimates.csv"
SET_ASIDE = ".mcloc-old"  # holds the old files while new ones take their place


def stored_path(folder: Path, name: str) -> Path:
    """Where a file of the results is. If mcloc was killed while it replaced them, it is the old one."""
    aside = folder / SET_ASIDE / name
    return aside if os.path.lexists(aside) and not os.path.lexists(folder / MANIFEST) else folder / name


def read_manifest(folder: Path) -> dict[str, Any]:
    """The manifest of a results folder, in a format that this version knows."""
    path = stored_path(folder, MANIFEST)
    try:
        manifest = json.loads(path.read_bytes())
        version = int(manifest["format"])
    except OSError:
        cure = "give a folder that `mcloc run` wrote, or finish its run with --resume"
        raise InputError(f"{folder}: holds no {MANIFEST}; {cure}") from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise damaged(path) from None
    if version > FORMAT:
        raise InputError(f"{path}: has format {version}, and this mcloc knows {FORMAT}; upgrade mcloc")
    if not {"name", "config", "libraries", "claims", "failures", "estimates", "files"} <= manifest.keys():
        raise damaged(path)
    if not (isinstance(points := manifest.get("points"), list) and all(map(_has_its_numbers, points))):
        raise damaged(path)
    if version > 1 and not all(
        isinstance(p.get(key), dict) for p in points for key in ("own_metrics", "changed")
    ):
        raise damaged(path)
    return dict(manifest)


def _has_its_numbers(point: Any) -> bool:
    kinds: dict[str, Any] = {"runs": int, "steps": int, "warmup": int, "range": (int, float)}
    return isinstance(point, dict) and all(isinstance(point.get(key), kind) for key, kind in kinds.items())


def damaged(path: Path) -> InputError:
    return InputError(f"{path}: is missing or damaged; restore it, or run the config again with --resume")
