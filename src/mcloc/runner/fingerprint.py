"""A digest of all that a result depends on, so that a stored one is reused only if nothing has changed."""

import dis
import hashlib
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from mcloc.base.tracebacks import is_users_file


class Fingerprint:
    """Takes in data and code. It follows the user's own code through all that it refers to.

    Attributes:
        modules: the user's modules that it came across, by name. Workers get these by value.
    """

    def __init__(self, *values: Any) -> None:
        self.modules: dict[str, ModuleType] = {}
        self._hash = hashlib.sha256()
        self._seen: dict[
            int, tuple[int, Any]
        ] = {}  # holds each object, so that its id is not given out again
        try:
            self._add(values)
        except RecursionError:
            self._add(os.urandom(16))  # what cannot be followed to its end is never reused

    @property
    def digest(self) -> str:
        return self._hash.hexdigest()[:32]

    def _add(self, value: Any) -> None:
        if isinstance(value, str | bytes | int | float | complex | None):
            self._hash.update(
                b"%d:%b" % (len(text := value if type(value) is bytes else ascii(value).encode()), text)
            )
        elif isinstance(value, list | tuple):
            self._add(len(value))
            for item in value:
                self._add(item)
        elif isinstance(value, Mapping | set | frozenset):
            self._add([*value.items()] if isinstance(value, Mapping) else sorted(value, key=repr))
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            self._add((value.dtype.str, value.shape, value.tobytes()))
        elif id(value) in self._seen:
            self._add(("seen", self._seen[id(value)][0]))
        else:
            self._seen[id(value)] = (len(self._seen), value)
            self._add(list(self._parts(value)))

    def _parts(self, value: Any) -> Iterator[Any]:
        if isinstance(value, ModuleType):
            if self._is_users(value.__name__):
                yield {name: item for name, item in vars(value).items() if not name.startswith("__")}
            elif value.__name__ in ("mcloc", "numpy"):  # each is a part of every origin already
                yield value.__name__
            else:
                yield value.__name__, str(getattr(value, "__version__", ""))
        elif isinstance(value, type):
            yield value.__qualname__, value.__bases__
            if self._is_users(value.__module__):
                own = vars(value).items()
                yield {
                    name: item for name, item in own if not name.startswith(("__", "_abc")) or callable(item)
                }
        elif isinstance(value, FunctionType):
            yield value.__qualname__
            if self._is_users(value.__module__):
                yield from _parts_of_function(value)
            else:  # a library's decorator may hold a function of the user's
                yield [held for held in _closure(value) if isinstance(held, FunctionType)]
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_names, value.co_consts
        elif isinstance(value, property | staticmethod | classmethod):
            yield value.fget if isinstance(value, property) else value.__func__
        else:
            yield type(value)
            with suppress(Exception):  # such as lru_cache, which pickles by name alone
                yield vars(value)["__wrapped__"]
            with suppress(Exception):  # a lock or an open file has no state to speak of
                yield [list(part) if isinstance(part, Iterator) else part for part in value.__reduce_ex__(4)]

    def _is_users(self, name: str | None) -> bool:
        """A script or a notebook counts by its code alone, so that it can ask for more runs and resume."""
        module = sys.modules.get(name or "")
        if module is None or name == "__main__":
            return True
        if not is_users_file(file := getattr(module, "__file__", None)):
            return False
        if module.__name__ not in self.modules:
            self.modules[module.__name__] = module
            self._add(file_digest(Path(str(file))))
        return True


def _parts_of_function(function: FunctionType) -> Iterator[Any]:
    yield function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)
    yield from _closure(function)
    codes = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for index, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                yield function.__globals__.get(step.argval)
            elif step.opname == "IMPORT_NAME":
                level, names = steps[index - 2].argval, steps[index - 1].argval
                with suppress(Exception):  # then the function itself will fail, and be named
                    yield __import__(step.argval, function.__globals__, None, names, level)


def _closure(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # the cell is empty
            yield cell.cell_contents


def file_digest(path: Path) -> str | None:
    """None if there is no such file."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def installed_code(code: Any) -> list[str]:
    """Digests of the installed packages that define a function, or a class and its bases, but for mcloc."""
    modules = (getattr(one, "__module__", None) or "" for one in getattr(code, "__mro__", [code]))
    packages = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names
    names = sorted(packages - {"__main__", "mcloc"})
    files = (getattr(sys.modules.get(name), "__file__", None) for name in names)
    return [_package_digest(Path(file)) for file in files if file and not is_users_file(file)]


@cache
def _package_digest(file: Path) -> str:
    sources = sorted(file.parent.rglob("*.py")) if file.name == "__init__.py" else [file]
    return Fingerprint([file_digest(source) for source in sources]).digest
