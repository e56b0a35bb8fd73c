"""Reading a movement file of any format: ns-2, BonnMotion, or a table of positions."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mcloc.files.cache import digest, parsed
from mcloc.files.columns import TIME, Column, Places, X, Y, checked_places
from mcloc.files.dropped_rows import DroppedRows
from mcloc.files.ids import suspect_ids
from mcloc.files.tables import parse_table
from mcloc.files.text import decoded
from mcloc.files.times import Clock
from mcloc.network.traces.bonnmotion import is_bonnmotion, parse_bonnmotion
from mcloc.network.traces.ns2 import parse_ns2
from mcloc.network.trajectories import Trajectories, trajectories_in

_COLUMNS = (  # with the names of SUMO's tables
    replace(TIME, aliases=f"{TIME.aliases} timesteptime"),
    Column("node", "id", "id nodeid name device vehicle vehicleid"),
    *(replace(axis, aliases=f"{axis.aliases} vehicle{axis.name}") for axis in (X, Y)),
)
_SETDEST_HEADER = re.compile(r"^#\snodes:\s\d+,.{0,200}max\sx:", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Trace:
    """What a movement file says.

    Attributes:
        trajectories: the devices' paths.
        start, end: the seconds between which the file describes them.
        clock: how it writes times.
        digest: what stands for its content.
        dropped: the lines that were not used.
        open_ended: whether the file gives orders, which also say where the devices are after `end`.
    """

    trajectories: Trajectories
    start: float
    end: float
    clock: Clock
    digest: str
    dropped: DroppedRows
    open_ended: bool = False


def read_trace(path: Path, columns: Any = None) -> Trace:
    """Read a movement file. Its content shows its format."""
    trace = parsed(path, _parse, checked_places(columns, [column.name for column in _COLUMNS]))
    trace.dropped.warn()
    return trace


def _parse(data: bytes, path: Path, columns: Places) -> Trace:
    text, dropped = decoded(data, path), DroppedRows(path)
    if re.search(r"\$node_?\(", text):
        paths, last_command, dropped = parse_ns2(text, path)
        trajectories = _trajectories(paths)
        # setdest sends nodes on legs that outlast the simulation, and writes no orders for the time after it.
        is_cut = last_command > 0 and _SETDEST_HEADER.search(text, 0, 1000)
        end = math.ceil(last_command) if is_cut else float(trajectories.time.max())
        return Trace(trajectories, 0.0, end, Clock(), digest(data), dropped, open_ended=True)
    if not columns and is_bonnmotion(text, path):
        trajectories = _trajectories(dict(enumerate(parse_bonnmotion(text, path))))
        return Trace(trajectories, 0.0, float(trajectories.time.max()), Clock(), digest(data), dropped)
    table = parse_table(data, path, _COLUMNS, columns, {}, False)
    trajectories, dropped = trajectories_in(table, table.ids["node"])
    for remark in suspect_ids(set(trajectories.ids)):
        dropped = dropped.remark(remark)
    first, end = float(trajectories.time.min()), float(trajectories.time.max())
    from_zero = table.clock.form == "number" and 0 <= first <= end - first  # else it is a wall clock
    return Trace(trajectories, 0.0 if from_zero else first, end, table.clock, table.digest, dropped)


def _trajectories(paths: dict[int, Any]) -> Trajectories:
    """Trajectories from each numbered node's waypoints."""
    nodes = sorted(paths)
    waypoints = np.concatenate([paths[node] for node in nodes])
    device = np.repeat(np.arange(len(nodes)), [len(paths[node]) for node in nodes])
    return Trajectories(tuple(map(str, nodes)), device, waypoints[:, 0], waypoints[:, 1:])
