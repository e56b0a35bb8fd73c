"""What a movement file says, whatever its format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mcloc.files.dropped_rows import DroppedRows
from mcloc.files.ids import suspect_ids
from mcloc.files.tables import Table
from mcloc.files.times import Clock
from mcloc.network.projection import is_in_degrees
from mcloc.network.trajectories import Trajectories, trajectories_in

FLAT = "devices are at several heights, and z is not used: all is in the plane"


@dataclass(frozen=True)
class Trace:
    """The devices' `trajectories`, in the file's coordinates.

    Attributes:
        start, end: the seconds between which the file describes them.
        dropped: the lines that were not used, and the file's name.
        clock: how it writes times.
        open_ended: whether the file gives orders, which also say where the devices are after `end`.
        longest_gap: None if all devices take part throughout. Else a device does so only at its waypoints,
            and between two that are at most so many seconds apart.
        degrees: whether x and y are a longitude and a latitude; None if the file does not say.
        digest: what stands for its content.
    """

    trajectories: Trajectories
    start: float
    end: float
    dropped: DroppedRows
    clock: Clock = field(default_factory=Clock)
    open_ended: bool = False
    longest_gap: float | None = None
    degrees: bool | None = None
    digest: str = ""


def of_table(table: Table) -> Trace:
    """From rows of time, node, x and y."""
    trajectories, dropped = trajectories_in(table, table.ids["node"])
    for remark in suspect_ids(set(trajectories.ids)):
        dropped = dropped.remark(remark)
    if len(np.unique(np.nan_to_num(table.numbers.get("z", 0)))) > 1:
        dropped = dropped.remark(FLAT)
    first, end = float(trajectories.time.min()), float(trajectories.time.max())
    from_zero = table.clock.form == "number" and 0 <= first <= end - first  # else it is a wall clock
    start = 0.0 if from_zero else first
    return Trace(trajectories, start, end, dropped, table.clock, degrees=is_in_degrees(table) or None)


def of_paths(paths: Mapping[str, Any], dropped: DroppedRows) -> Trace:
    """From each device's (waypoints, 3 or 4): time, x, y and perhaps z, sorted by time."""
    waypoints = np.concatenate(list(paths.values()))
    device = np.repeat(np.arange(len(paths)), [len(path) for path in paths.values()])
    trajectories = Trajectories(tuple(paths), device, waypoints[:, 0], waypoints[:, 1:3])
    dropped = dropped.remark(FLAT) if len(np.unique(waypoints[:, 3:])) > 1 else dropped
    return Trace(trajectories, 0.0, float(trajectories.time.max()), dropped)
