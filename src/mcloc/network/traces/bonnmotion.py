"""Movement files of BonnMotion."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from mcloc.base import limits
from mcloc.base.arrays import Floats
from mcloc.base.errors import InputError
from mcloc.files.dropped_rows import DroppedRows
from mcloc.files.text import at_line, read_text
from mcloc.network.traces.lines import numbers_in, statements_in
from mcloc.network.traces.trace import Trace, of_paths


def is_bonnmotion(text: str, path: Path) -> bool:
    """Whether the file says so by its name, or has nothing but triples of numbers in its first lines."""
    if path.name.lower().removesuffix(".gz").endswith(".movements") or text.startswith("#3D"):
        return True
    top = [line for _, line in islice(statements_in(text, path), 20)]
    return bool(top) and all(re.fullmatch(r"[-+.\deE ]+", line) and line.count(" ") % 3 == 2 for line in top)


def parse_bonnmotion(text: str, path: Path) -> Trace:
    """Each line is a node. It lists `t x y` again and again, or `t x y z` in a 3-D file."""
    lines: list[tuple[int, Floats]] = []
    total = 0
    for number, line in statements_in(text, path):
        total += (line.count(" ") + 1) // 3
        limits.at_most(limits.INPUT_ROWS, total, f"waypoints in {path}", "use a shorter trace")
        limits.at_most(limits.DEVICES, len(lines) + 1, f"nodes in {path}", "use fewer")
        lines.append((number, numbers_in(line.split(), path, number)))
    if not lines:
        raise InputError(f"{path} is empty; it should have a line of `t x y` triples for each node")

    def misfits(width: int) -> list[int]:
        return [line for line, values in lines if len(values) % width or (np.diff(values[::width]) < 0).any()]

    width = 4 if text.startswith("#3D") or (misfits(3) and not misfits(4)) else 3
    if bad := misfits(width):
        problem = f"the numbers are not groups of `{'t x y z'[: 2 * width - 1]}` whose times rise"
        raise at_line(path, bad[0], f"{problem}; check that the line is whole")
    paths = {str(node): values.reshape(-1, width) for node, (_, values) in enumerate(lines)}
    return of_paths(paths, DroppedRows(path))


def duration_beside(path: Path) -> float | None:
    """The duration in NAME.params beside NAME.movements, or in NAME.ns_params beside NAME.ns_movements."""
    name, found = re.subn(r"(\.(ns_)?)movements(\.gz)?$", r"\1params", path.name)
    if not (found and (params := path.with_name(name)).is_file()):
        return None
    for number, line in statements_in(read_text(params, limits.CONFIG_BYTES), params):
        if given := re.fullmatch(r"(?:duration ?=|set val\(duration\)) ?(\S+)", line):
            return max(float(numbers_in([given[1]], params, number)[0]), 0)
    return None
