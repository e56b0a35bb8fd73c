"""Movement files of ns-2 and BonnMotion, and tables of positions. They are parsed, never executed."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from mcloc.base import limits
from mcloc.base.arrays import Floats
from mcloc.base.errors import InputError, brief
from mcloc.base.parameters import LARGEST_LENGTH
from mcloc.files.cache import digest, parsed
from mcloc.files.cells import CellError, numbers
from mcloc.files.columns import TIME, Column, Places, X, Y, checked_places
from mcloc.files.dropped_rows import Dropped
from mcloc.files.ids import doubts
from mcloc.files.tables import parse_table
from mcloc.files.text import at_line, decoded, lines_of
from mcloc.files.times import Clock
from mcloc.network.trajectories import Tracks, tracks_in

_COLUMNS = (  # with the names of SUMO's tables
    replace(TIME, aliases=f"{TIME.aliases} timesteptime"),
    Column("node", "id", "id nodeid name device vehicle vehicleid"),
    *(replace(axis, aliases=f"{axis.aliases} vehicle{axis.name}") for axis in (X, Y)),
)
_COMMAND = re.compile(
    r"(?:\$ns_? at (?P<time>\S+) [\"{] ?)?\\?\$node_?\((?P<node>\d{1,9})\) "
    r"(?:set (?P<axis>[XYZ])_ (?P<value>[^ \"};]+)|setdest (?P<goal>\S+ \S+ [^ \"};]+))"
    r"(?(time) ?[\"}]) ?(?:;(?: ?#.*)?)?"
)
_ABOUT_MOVEMENT = re.compile(r"setdest|set [XY]_|\$node_?\([^)]{0,20}\)? ?(se?t?|setd\w*)?$")
_GOD = re.compile(r"\$ns_ at (?P<time>\d{1,9}(\.\d*)?) \"\$god_ ")
_SETDEST_HEADER = re.compile(r"^#\snodes:\s\d+,.{0,200}max\sx:", re.MULTILINE | re.DOTALL)

Waypoint = tuple[float, float, float]  # time, x, y
Order = tuple[float, str, list[float]]  # time, "setdest" or an axis, and the numbers after it


@dataclass(frozen=True)
class Trace:
    """What a movement file says.

    Attributes:
        tracks: the devices' paths.
        start, end: the seconds between which the file describes them.
        clock: how it writes times.
        digest: what stands for its content.
        dropped: the lines that were not used.
        open_ended: whether the file gives orders, which also say where the devices are after `end`.
    """

    tracks: Tracks
    start: float
    end: float
    clock: Clock
    digest: str
    dropped: Dropped
    open_ended: bool = False


def read_trace(path: Path, columns: Any = None) -> Trace:
    """Read a movement file. Its content shows its format."""
    trace = parsed(path, _parse, checked_places(columns, [column.name for column in _COLUMNS]))
    trace.dropped.warn()
    return trace


def _parse(data: bytes, path: Path, columns: Places) -> Trace:
    text, dropped = decoded(data, path), Dropped(path)
    if re.search(r"\$node_?\(", text):
        paths, last_command, dropped = _ns2(text, path)
        tracks = _tracks(paths)
        # setdest sends nodes on legs that outlast the simulation, and writes no orders for the time after it.
        is_cut = last_command > 0 and _SETDEST_HEADER.search(text, 0, 1000)
        end = math.ceil(last_command) if is_cut else float(tracks.time.max())
        return Trace(tracks, 0.0, end, Clock(), digest(data), dropped, open_ended=True)
    if not columns and _is_bonnmotion(text, path):
        tracks = _tracks(dict(enumerate(_bonnmotion(text, path))))
        return Trace(tracks, 0.0, float(tracks.time.max()), Clock(), digest(data), dropped)
    table = parse_table(data, path, _COLUMNS, columns, {}, False)
    tracks, dropped = tracks_in(table, table.ids["node"])
    for doubt in doubts(set(tracks.ids)):
        dropped = dropped.remark(doubt)
    first, end = float(tracks.time.min()), float(tracks.time.max())
    from_zero = table.clock.form == "number" and 0 <= first <= end - first  # else it is a wall clock
    return Trace(tracks, 0.0 if from_zero else first, end, table.clock, table.digest, dropped)


def _statements(text: str, path: Path) -> Iterator[tuple[int, str]]:
    """The lines that are no comments, with their numbers, and with single spaces."""
    for number, line in enumerate(lines_of(text, path), 1):
        if (line := " ".join(line.split())) and not line.startswith(("#", "```")):
            yield number, line


def _values(words: list[str], path: Path, line: int) -> Floats:
    try:
        values = numbers(words)
    except CellError as error:
        raise at_line(path, line, str(error)) from None
    if not (usable := np.abs(values) <= LARGEST_LENGTH).all():
        raise at_line(
            path, line, f"{brief(words[usable.argmin()])} is no time, position or speed; correct it"
        )
    return values


def _tracks(paths: dict[int, Any]) -> Tracks:
    """Tracks from each numbered node's waypoints."""
    nodes = sorted(paths)
    waypoints = np.concatenate([paths[node] for node in nodes])
    device = np.repeat(np.arange(len(nodes)), [len(paths[node]) for node in nodes])
    return Tracks(tuple(map(str, nodes)), device, waypoints[:, 0], waypoints[:, 1:])


def _ns2(text: str, path: Path) -> tuple[dict[int, list[Waypoint]], float, Dropped]:
    """Each node's waypoints, the time of the last command, and the lines that say nothing of movement."""
    starts: dict[int, dict[str, float]] = defaultdict(dict)
    orders: dict[int, list[Order]] = defaultdict(list)
    first_line: dict[int, int] = {}
    others, last = [], 0.0
    for number, line in _statements(text, path):
        if not (command := _COMMAND.fullmatch(line)):
            if _ABOUT_MOVEMENT.search(line):
                forms = '`$node_(0) set X_ 5` or `$ns_ at 2 "$node_(0) setdest X Y SPEED"`'
                raise at_line(path, number, f"{brief(line)} is not like {forms}; write it so, in numbers")
            if god := _GOD.match(line):
                last = max(last, float(god["time"]))
            elif "god_" not in line:
                others.append(number)
            continue
        node, words = int(command["node"]), (command["goal"] or command["value"]).split()
        time, *values = _values([command["time"] or "0", *words], path, number).tolist()
        if time < 0 or (command["goal"] and values[2] < 0):
            raise at_line(path, number, "a time or a speed is negative; correct it")
        first_line.setdefault(node, number)
        last = max(last, time)
        if command["axis"] and time == 0:
            starts[node][command["axis"]] = values[0]
        elif command["axis"] != "Z":
            orders[node].append((time, command["axis"] or "setdest", values))
    if not first_line:
        raise InputError(f"{path} places no node; it needs lines such as `$node_(0) set X_ 5`")
    limits.at_most(limits.DEVICES, len(first_line), f"nodes in {path}", "use fewer")
    paths = {}
    for node, number in first_line.items():
        if lacking := [axis for axis in "XY" if axis not in starts[node]]:
            cure = f"add `$node_({node}) set {lacking[0]}_ ...`"
            raise at_line(path, number, f"node {node} has no start position; {cure}")
        paths[node] = _followed((0.0, starts[node]["X"], starts[node]["Y"]), orders[node])
    return paths, last, Dropped(path).plus(others, "with other Tcl commands, which are never run")


def _followed(start: Waypoint, orders: Iterable[Order]) -> list[Waypoint]:
    """The path of a node that takes each order where it then is. Speed 0 stops it; `set X_` is a jump."""
    path = [start]
    for time, order, values in sorted(orders, key=lambda each: each[0]):
        arrival, x, y = path[-1]
        if arrival > time:  # in mid-leg
            path.pop()
            left, from_x, from_y = path[-1]
            share = (time - left) / (arrival - left)
            x, y = from_x + share * (x - from_x), from_y + share * (y - from_y)
        path.append((time, x, y))
        if order != "setdest":
            path.append((time, values[0], y) if order == "X" else (time, x, values[0]))
        elif values[2] > 1 / LARGEST_LENGTH:
            path.append((time + math.dist((x, y), values[:2]) / values[2], values[0], values[1]))
    return path


def _is_bonnmotion(text: str, path: Path) -> bool:
    """Whether the file says so by its name, or has nothing but triples of numbers in its first lines."""
    if path.name.lower().removesuffix(".gz").endswith(".movements") or text.startswith("#3D"):
        return True
    top = [line for _, line in islice(_statements(text, path), 20)]
    return bool(top) and all(re.fullmatch(r"[-+.\deE ]+", line) and line.count(" ") % 3 == 2 for line in top)


def _bonnmotion(text: str, path: Path) -> list[Floats]:
    """Each line's (waypoints, 3). A line lists `t x y` again and again, or `t x y z` in a 3-D file."""
    lines: list[tuple[int, Floats]] = []
    total = 0
    for number, line in _statements(text, path):
        total += (line.count(" ") + 1) // 3
        limits.at_most(limits.INPUT_ROWS, total, f"waypoints in {path}", "use a shorter trace")
        limits.at_most(limits.DEVICES, len(lines) + 1, f"nodes in {path}", "use fewer")
        lines.append((number, _values(line.split(), path, number)))
    if not lines:
        raise InputError(f"{path} is empty; it should have a line of `t x y` triples for each node")

    def misfits(width: int) -> list[int]:
        return [line for line, values in lines if len(values) % width or (np.diff(values[::width]) < 0).any()]

    width = 4 if text.startswith("#3D") or (misfits(3) and not misfits(4)) else 3
    if bad := misfits(width):
        problem = f"the numbers are not groups of `{'t x y z'[: 2 * width - 1]}` whose times rise"
        raise at_line(path, bad[0], f"{problem}; check that the line is whole")
    return [values.reshape(-1, width)[:, :3] for _, values in lines]
