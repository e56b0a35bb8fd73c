"""New results are written beside the old ones, and take their place all together or not at all."""

import errno
import os
import shutil
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from mcloc.base.errors import RunError
from mcloc.storage.manifest import MANIFEST, SET_ASIDE


class Draft:
    """Files that wait in `path` to go into the `folder`, which is on the same disk."""

    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path, folder
        self.names: set[str] = set()
        path.mkdir(exist_ok=True)

    def write(self, name: str, data: bytes | Iterable[bytes]) -> None:
        try:
            with (self.path / name).open("wb") as file:
                file.writelines([data] if isinstance(data, bytes) else data)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise cannot("write", self.folder / name, error) from error
        self.names.add(name)

    def put_in(self, name: str) -> None:
        """Move one file into the folder, over any of its name."""
        _move(self.path / name, self.folder / name, shown=self.folder / name)

    def replace(self, old: Collection[str]) -> None:
        """Put all files into the folder, in place of the `old` ones.

        The old manifest leaves first and the new one comes last, so neither ever describes other files.
        In between, the old results are read from where they were set aside: see `stored_path`.
        """
        aside = self.folder / SET_ASIDE
        aside.mkdir()
        try:
            for name in sorted(old, key=lambda name: name != MANIFEST):
                _move(self.folder / name, aside / name, shown=self.folder / name)
            for name in sorted(self.names - {MANIFEST}):
                self.put_in(name)
            _sync(aside, self.folder)
            self.put_in(MANIFEST)
            _sync(self.folder)
        finally:
            settle(self.folder)


def settle(folder: Path) -> bool:
    """End a replacement, also one that was killed. If it did not get through, undo it and return True."""
    aside = folder / SET_ASIDE
    if aside.is_symlink() or not aside.is_dir():
        return False
    if is_undone := not (folder / MANIFEST).exists():
        for path in sorted(aside.iterdir(), key=lambda path: path.name == MANIFEST):
            _move(path, folder / path.name, shown=folder / path.name)
    with suppress(OSError):
        (aside / MANIFEST).unlink()
    shutil.rmtree(aside, ignore_errors=True)
    return is_undone


def cannot(verb: str, path: Path | str, error: Exception) -> RunError:
    """Name the file, the cause, and the cure that fits it."""
    is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    if is_full or getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        cure = "make room on the disk"
    elif isinstance(error, PermissionError) or getattr(error, "errno", None) == errno.EBUSY:
        cure = "close any program that has it open, such as Excel, and check that you may change it"
    elif isinstance(error, IsADirectoryError):
        cure = "move that folder away"
    else:
        cure = "check the disk, and that you may write there"
    return RunError(f"{path}: cannot {verb} it ({cause_of(error)}); {cure}")


def cause_of(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def _move(source: Path, target: Path, shown: Path) -> None:
    try:
        source.replace(target)
    except OSError as error:
        raise cannot("replace", shown, error) from error


def _sync(*folders: Path) -> None:
    """A file's new name outlasts a power cut only once its folder is synced. Windows has no such call."""
    for folder in folders:
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
