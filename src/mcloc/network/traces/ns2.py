"""Movement files of ns-2. They are parsed, never executed."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from mcloc.base import limits
from mcloc.base.errors import InputError, brief
from mcloc.base.parameters import LARGEST_LENGTH
from mcloc.files.dropped_rows import DroppedRows
from mcloc.files.text import at_line
from mcloc.network.traces.lines import numbers_in, statements_in

_COMMAND = re.compile(
    r"(?:\$ns_? at (?P<time>\S+) [\"{] ?)?\\?\$node_?\((?P<node>\d{1,9})\) "
    r"(?:set (?P<axis>[XYZ])_ (?P<value>[^ \"};]+)|setdest (?P<goal>\S+ \S+ [^ \"};]+))"
    r"(?(time) ?[\"}]) ?(?:;(?: ?#.*)?)?"
)


_ABOUT_MOVEMENT = re.compile(r"setdest|set [XY]_|\$node_?\([^)]{0,20}\)? ?(se?t?|setd\w*)?$")


_GOD = re.compile(r"\$ns_ at (?P<time>\d{1,9}(\.\d*)?) \"\$god_ ")


Waypoint = tuple[float, float, float]  # time, x, y


Order = tuple[float, str, list[float]]  # time, "setdest" or an axis, and the numbers after it


def parse_ns2(text: str, path: Path) -> tuple[dict[int, list[Waypoint]], float, DroppedRows]:
    """Each node's waypoints, the time of the last command, and the lines that say nothing of movement."""
    starts: dict[int, dict[str, float]] = defaultdict(dict)
    orders: dict[int, list[Order]] = defaultdict(list)
    first_line: dict[int, int] = {}
    others, last = [], 0.0
    for number, line in statements_in(text, path):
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
        time, *values = numbers_in([command["time"] or "0", *words], path, number).tolist()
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
    return paths, last, DroppedRows(path).plus(others, "with other Tcl commands, which are never run")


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
