"""Digests of mcloc's own code, without its comments and docstrings."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_CARRY_TASKS = ("runner/cluster.py", "runner/pickling.py", "runner/workers.py")
# What cannot change a stored run, by the start of its path. A new file counts until it is listed here.
_WITHOUT_EFFECT = (
    *("__", "api.py", "results.py", "testing.py", "base/version.py", "claims/", "cli/", "report/"),
    *(
        "config/schema.py",
        "config/workload.py",
        "network/crowding.py",
        "metrics/grid.py",
        "metrics/scores.py",
    ),
    *(f"runner/{name}.py" for name in ("collect", "execution", "own_code", "playback", "progress", "reuse")),
    *(f"storage/{name}.py" for name in ("csv_files", "drafts", "folder", "manifest", "migrations")),
    *("storage/stored_results.py", *_CARRY_TASKS),
)
# Python's parser would take ten times as long. Strings are matched too, since they may hold a `#`.
_LONG_STRING = r'"""[^"\\]*(?:(?:\\.|"(?!""))[^"\\]*)*"""'
_STRING_OR_COMMENT = re.compile(
    rf"""({_LONG_STRING}|'''.*?'''|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|\#[^\n]*)""",
    re.DOTALL,
)


@cache
def code_of_results() -> str:
    """Of all that a stored run depends on."""
    return _digest(name for name in _sources() if not name.startswith(_WITHOUT_EFFECT))


@cache
def code_of_workers() -> str:
    """Of all that must be the same on a worker."""
    return code_of_results()[:8] + _digest(_CARRY_TASKS)[:4]


def bare(source: str) -> list[str]:
    """The lines of code, with a `$` for each string, and then the strings. Comments and docstrings go."""
    parts = _STRING_OR_COMMENT.split(source)
    code, strings = [parts[0]], []
    last = parts[0].rstrip()[-1:]  # of the code so far
    for found, after in zip(parts[1::2], parts[2::2], strict=True):
        starts_block = last == "" or (last == ":" and code[-1].rstrip(" ").endswith("\n"))
        is_docstring = starts_block and found.startswith('"""') and after.startswith("\n")
        if not (is_docstring or found[0] == "#"):
            code.append(last := "$")
            strings.append(found)
        code.append(after)
        last = after.rstrip()[-1:] or last
    return [*filter(None, map(str.rstrip, "".join(code).split("\n"))), *strings]


def _sources() -> list[str]:
    skipped = len(str(_ROOT)) + 1
    return sorted(path.as_posix()[skipped:] for path in _ROOT.rglob("*.py"))


def _digest(names: Iterable[str]) -> str:
    digest = hashlib.sha256()
    for name in names:
        digest.update("\0".join([name, *bare((_ROOT / name).read_text(encoding="utf-8")), ""]).encode())
    return digest.hexdigest()[:32]
