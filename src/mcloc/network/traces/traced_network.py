"""A simulation whose devices move as a file says."""

import math
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import field_validator

from mcloc.base import limits
from mcloc.base.arrays import Bools, Floats, Ints
from mcloc.base.errors import ConfigError, InputWarning, brief, under
from mcloc.base.parameters import REQUIRED, Length, Section, parameter
from mcloc.files.cells import clean_id
from mcloc.files.columns import ColumnsSetting
from mcloc.files.ids import in_natural_order
from mcloc.files.sources import Files, sources_of
from mcloc.network.conditions import Conditions
from mcloc.network.frame import Frame, Pair, warn_of_degrees
from mcloc.network.simulation import Simulation
from mcloc.network.traces.formats import Format, read_trace
from mcloc.network.traces.trace import Trace
from mcloc.observation.terrain import Terrain

_WRITTEN_AS_FLOAT = re.compile(r"[0-9]+\.[0-9]+(e[-+][0-9]+)?")
_NUMBER_IN_NAME = re.compile(r"^\D+(\d+)\)?$")
_STRAY = 0.1  # of the area's longer side: how far outside a node may get before the area is surely wrong


class TraceConfig(Section):
    """Movement from a file."""

    file: Files = parameter(REQUIRED, "a path, a pattern or a list of paths, relative to the config")
    format: Format | None = parameter(None, "by default, the content shows it")
    degrees: bool | None = parameter(
        None, "x and y are a longitude and a latitude; by default, as the file says"
    )
    columns: ColumnsSetting = parameter(None, "for each of our columns, its heading or its position from 1")
    anchors: list[str | int] = parameter(REQUIRED, "the ids of the devices that are anchors")
    step: float = parameter(1.0, "seconds per step", ge=1e-6, le=1e9)
    max_speed: Length | None = parameter(
        None, "what nodes take their farthest move in a step to be; by default, the farthest in the trace"
    )
    start: float | None = parameter(None, "the second of the trace at which to begin", ge=-1e15, le=1e15)
    duration: float | None = parameter(None, "seconds to play; by default, the whole trace", ge=0, le=1e15)

    @field_validator("anchors", mode="before")
    @classmethod
    def _ids(cls, ids: Any) -> Any:
        if not isinstance(ids, list | tuple | range | np.ndarray):
            raise ValueError(f"should be a list of ids, such as [0, 1, 2], not {brief(ids)}")
        return [clean_id(str(each)) for each in ids]

    def read(self, folder: Path) -> Trace:
        trace = read_trace(sources_of(self.file, folder), self.columns, self.format)
        if self.start is not None and self.start > trace.end:
            raise ConfigError(f"is after the trace's end, at {trace.end:.13g} s; lower it", ("start",))
        given = self.model_dump(include={"start", "degrees"}, exclude_none=True)
        return replace(trace, **given)


def frame_of(trace: Trace, origin: Pair | None, area: Pair | None, radio_range: float) -> Frame:
    """What is not given follows from the devices' waypoints."""
    points = trace.trajectories.position
    if trace.degrees is None:
        warn_of_degrees(points, radio_range, f"the devices of {trace.dropped.path}")
    frame = Frame.around(points, origin, area, radio_range, 0, bool(trace.degrees))
    return replace(frame, decimals=None) if frame.corner == (0, 0) else frame


class TracedNetwork(Simulation):
    """Step k is the time k × `step` after the start of the trace. Runs differ in the radio alone."""

    def __init__(self, conditions: Conditions, frame: Frame, config: TraceConfig, trace: Trace) -> None:
        path, paths = trace.dropped.path, frame.placed(trace.trajectories)
        self._trace, self._interval = replace(trace, trajectories=paths), config.step
        self._anchors = _anchors_in(trace, [str(name) for name in config.anchors], path)
        self.node_ids = in_natural_order(set(paths.ids) - {paths.ids[each] for each in self._anchors})
        if not self.node_ids:
            raise ConfigError(f"lists every device of {path}; leave some to be localized", ("anchors",))
        self._nodes = paths.index_of(self.node_ids)
        self._stays = np.isin(range(len(paths.ids)), self._anchors) & (np.bincount(paths.device) == 1)
        duration = trace.end - trace.start if config.duration is None else config.duration
        if duration > 0 or config.duration is not None:  # devices that never move can be played without end
            self.length = math.floor(round(duration, 6) / config.step + 1e-9) + 1
            cure = f"look for a stray time in {path}, raise `step`, or set `duration`"
            limits.at_most(limits.STEPS, self.length, f"steps up to {trace.start + duration:g} s", cure)
        self.open_ended = trace.open_ended and config.duration is None
        self._last_step = limits.STEPS if self.open_ended else (self.length or 1) - 1
        with under("file"):
            self._check_inside(frame, conditions.terrain, path)
        speed = self._farthest_move() if config.max_speed is None else config.max_speed
        super().__init__(conditions, frame, len(self._anchors), nodes=len(self._nodes), max_speed=speed)
        self.identity = config.model_dump(mode="json") | {"file": trace.digest, "max_speed": speed}
        self.identity |= {
            "start": trace.start,
            "end": trace.end,
            "centre": frame.projection and frame.projection.centre,
        }

    def positions(self, seed: int, run: int) -> Iterator[tuple[Floats, Floats]]:
        return map(self.positions_at, islice(count(), None if self.open_ended else self.length))

    def positions_at(self, step: int) -> tuple[Floats, Floats]:
        paths = self._trace.trajectories
        return paths.at(self._nodes, self._time(step)), paths.at(self._anchors, self._time(step))

    def absent(self, step: int) -> Ints:
        return np.flatnonzero(~self._present(np.append(self._nodes, self._anchors), step))

    def time_of(self, step: int) -> float | str:
        return self._trace.clock.written(self._trace.start + step * self._interval)

    def _time(self, step: Any) -> Any:
        """Of a step, or of the first or last one if it is beyond them."""
        return self._trace.start + np.clip(step, 0, self._last_step) * self._interval

    def _present(self, device: Ints, step: Any) -> Bools:
        """An anchor with one waypoint stands there throughout, also where other devices come and go."""
        if (gap := self._trace.longest_gap) is None:
            return np.ones(len(device), bool)
        return self._trace.trajectories.covers(device, self._time(step), gap) | self._stays[device]

    def _moves(self, devices: Ints) -> Iterator[tuple[Floats, Floats]]:
        """(n, 2) where devices are before and after each of the three steps around each of their waypoints.

        The steps between waypoints are all alike and in line, so these hold every extreme. One that is
        absent after a step stays.
        """
        paths = self._trace.trajectories
        own = np.isin(paths.device, devices)
        nearest = np.clip((paths.time[own] - self._trace.start) // self._interval, 0, self._last_step)
        for shift in (-1, 0, 1):
            present = self._present(paths.device[own], nearest + shift)
            device, step = paths.device[own][present], nearest[present] + shift
            following = step + self._present(device, step + 1)
            yield paths.at(device, self._time(step)), paths.at(device, self._time(following))

    def _farthest_move(self) -> float:
        return max(float(np.hypot(*(then - now).T).max(initial=0)) for now, then in self._moves(self._nodes))

    def _check_inside(self, frame: Frame, terrain: Terrain | None, path: Path) -> None:
        """The file says how devices move, also where the area or the map forbids it."""
        nodes, anchors = (_extremes(self._moves(devices)) for devices in (self._nodes, self._anchors))
        frame.check_inside(nodes, f"the nodes of {path}", frame.outside(nodes).max(initial=0) > _STRAY)
        frame.check_inside(anchors, f"the anchors of {path}")
        for now, then in self._moves(self._nodes) if terrain else ():
            assert terrain
            inside = terrain.contains(
                np.clip(now, 1e-9 * np.array(frame.area), (1 - 1e-9) * np.array(frame.area))
            )
            if len(wrong := np.flatnonzero(~inside | (terrain.walls_between(now, then) > 0))):
                x, y = now[wrong[0]] + frame.offset
                problem = (
                    f"at ({x:.9g}, {y:.9g}), a node of {path} is outside the region or goes through a wall"
                )
                warnings.warn(f"{problem}; check `terrain` against the trace", InputWarning, stacklevel=2)
                return


def _extremes(moves: Iterator[tuple[Floats, Floats]]) -> Floats:
    """(n, 2) a few points with the bounding box of all."""
    corners = [(one.min(axis=0), one.max(axis=0)) for move in moves for one in move if len(one)]
    return np.reshape(corners, (-1, 2))


def _anchors_in(trace: Trace, names: list[str], path: Path) -> Ints:
    ids = trace.trajectories.ids
    if all(_WRITTEN_AS_FLOAT.fullmatch(name) for name in ids):  # numpy writes a column of ids so
        written = {f"{float(name):.15g}": name for name in ids}
        names = [written.get(name, name) for name in names] if len(written) == len(ids) else names
    numbered = Counter(_NUMBER_IN_NAME.sub(r"\1", name) for name in ids)
    if trace.open_ended:  # ns-2 numbers the node $n3 as 3
        by_number = {
            number: name for name in ids if numbered[number := _NUMBER_IN_NAME.sub(r"\1", name)] == 1
        }
        names = [by_number.get(name, name) for name in names]
    anchors, seen = trace.trajectories.index_of(names), set()
    for place, name in enumerate(names):
        if name in seen:
            raise ConfigError(f"{brief(name)} is listed twice; keep one", ("anchors", place))
        if anchors[place] < 0:
            some = brief(in_natural_order(ids)[:20])
            raise ConfigError(
                f"{path} has no device {brief(name)}; use ids such as {some}", ("anchors", place)
            )
        seen.add(name)
    return anchors
