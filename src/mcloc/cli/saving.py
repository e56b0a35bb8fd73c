"""Files that go to a place of the user's choice, outside of a results folder."""

import os
from pathlib import Path

from mcloc.base.errors import InputError


def check_free(path: Path, overwrite: bool) -> None:
    """Refuse to replace a file unasked."""
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: exists already; add --overwrite to replace it, or choose another --out")


def save(path: Path, data: bytes, overwrite: bool) -> None:
    """Write a file, and any folders above it."""
    check_free(path, overwrite)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb" if overwrite else "xb") as file:
            file.write(data)
    except OSError as error:
        raise InputError(f"{path}: cannot write there ({error.strerror}); choose another --out") from None
