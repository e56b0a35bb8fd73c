"""The configs that come with mcloc."""

import os
from pathlib import Path

from mcloc.base.errors import InputError, unknown

_PACKAGE = Path(__file__).parent.parent


def bundled_configs() -> dict[str, Path]:
    """By name: the path below `configs/`, without its ending."""
    checkout = _PACKAGE.parent.parent
    root = checkout / "configs" if _PACKAGE.parent.name == "src" else _PACKAGE / "configs"
    return {path.relative_to(root).with_suffix("").as_posix(): path for path in sorted(root.rglob("*.yaml"))}


def find_config(name: str | os.PathLike[str]) -> Path:
    """A file, or else a bundled config. Its folder may be left out where that is unambiguous."""
    if os.path.exists(name) and not os.path.isdir(name):  # noqa: PTH110, PTH112 (these never raise)
        return Path(name)
    configs, wanted = bundled_configs(), Path(name).as_posix()
    matches = [known for known in configs if wanted in (known, known.rpartition("/")[2])]
    if len(matches) == 1:
        return configs[matches[0]]
    if matches:
        raise InputError(f"several bundled configs are named '{wanted}'; use one of: {', '.join(matches)}")
    nearby = [path.as_posix() for path in Path(name).parent.glob("*.y*ml")]
    raise InputError(f"{wanted}: no such file: {unknown('config', wanted, [*nearby, *configs])}")
