"""A simulation whose devices move as a file says."""

import math
import re
import warnings
from collections.abc import Iterator
from itertools import count, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import field_validator

from mcloc.base import limits
from mcloc.base.arrays import Floats, Ints
from mcloc.base.errors import ConfigError, InputWarning, brief
from mcloc.base.parameters import REQUIRED, Length, Section, parameter
from mcloc.files.cells import clean_id
from mcloc.files.columns import ColumnsSetting, FileName
from mcloc.files.ids import in_natural_order
from mcloc.network.conditions import Conditions
from mcloc.network.simulation import Simulation
from mcloc.network.traces.formats import Trace, read_trace
from mcloc.observation.terrain import Terrain

_WRITTEN_AS_FLOAT = re.compile(r"[0-9]+\.[0-9]+(e[-+][0-9]+)?")
_STRAY = 0.1  # of the area's longer side: how far outside a node may get before the area is surely wrong


class TraceConfig(Section):
    """Movement from a file of ns-2 or BonnMotion, or from a table of time, node, x, y."""

    file: FileName = parameter(REQUIRED, "the path, relative to the config")
    columns: ColumnsSetting = parameter(None, "for each of our columns, its heading or its position from 1")
    anchors: list[str | int] = parameter(REQUIRED, "the ids of the devices that are anchors")
    step: float = parameter(1.0, "seconds per step", ge=1e-6, le=1e9)
    max_speed: Length | None = parameter(
        None, "what nodes take their farthest move in a step to be; by default, the farthest in the trace"
    )
    duration: float | None = parameter(None, "seconds to play; by default, the whole trace", ge=0, le=1e15)

    @field_validator("anchors", mode="before")
    @classmethod
    def _ids(cls, ids: Any) -> Any:
        if not isinstance(ids, list | tuple | range | np.ndarray):
            raise ValueError(f"should be a list of ids, such as [0, 1, 2], not {brief(ids)}")
        return [clean_id(str(each)) for each in ids]


class TracedNetwork(Simulation):
    """Step k is the time k × `step` after the start of the trace. Runs differ in the radio alone."""

    def __init__(
        self,
        conditions: Conditions,
        area: tuple[float, float],
        config: TraceConfig,
        folder: Path,
    ) -> None:
        path = folder / config.file
        trace = read_trace(path, config.columns)
        self._trace, self._interval = trace, config.step
        self._anchors = _anchors_in(trace, [str(name) for name in config.anchors], path)
        self.node_ids = in_natural_order(
            set(trace.trajectories.ids) - {trace.trajectories.ids[each] for each in self._anchors}
        )
        if not self.node_ids:
            raise ConfigError(f"lists every device of {path}; leave some to be localized", ("anchors",))
        self._nodes = trace.trajectories.index_of(self.node_ids)
        duration = trace.end - trace.start if config.duration is None else config.duration
        if duration > 0 or config.duration is not None:  # devices that never move can be played without end
            self.length = math.floor(round(duration, 6) / config.step + 1e-9) + 1
            cure = f"look for a stray time in {path}, raise `step`, or set `duration`"
            limits.at_most(limits.STEPS, self.length, f"steps up to {trace.start + duration:g} s", cure)
        self.open_ended = trace.open_ended and config.duration is None
        self._last_step = limits.STEPS if self.open_ended else (self.length or 1) - 1
        self._check_inside(area, path)
        if conditions.terrain:
            self._check_on(conditions.terrain, path)
        speed = self._farthest_move() if config.max_speed is None else config.max_speed
        super().__init__(conditions, len(self._anchors), nodes=len(self._nodes), area=area, max_speed=speed)
        self.identity = config.model_dump(mode="json") | {"file": trace.digest, "max_speed": speed}

    def positions(self, seed: int, run: int) -> Iterator[tuple[Floats, Floats]]:
        for step in islice(count(), None if self.open_ended else self.length):
            yield self._at(self._nodes, step), self._at(self._anchors, step)

    def time_of(self, step: int) -> float | str:
        return self._trace.clock.written(self._trace.start + step * self._interval)

    def _at(self, device: Ints, step: Any) -> Floats:
        """(n, 2) positions at a step, or at the first or last one if it is beyond them."""
        step = np.clip(step, 0, self._last_step)
        return self._trace.trajectories.at(device, self._trace.start + step * self._interval)

    def _around_waypoints(self) -> Iterator[Floats]:
        """(waypoints, 2) the nodes at each of the four steps around each of their waypoints.

        The steps between waypoints are all alike and in line, so these hold every extreme.
        """
        trajectories = self._trace.trajectories
        own = np.isin(trajectories.device, self._nodes)
        step = np.clip((trajectories.time[own] - self._trace.start) // self._interval, 0, self._last_step)
        return (self._at(trajectories.device[own], step + shift) for shift in (-1, 0, 1, 2))

    def _farthest_move(self) -> float:
        return max(float(np.hypot(*(then - now).T).max()) for now, then in pairwise(self._around_waypoints()))

    def _check_inside(self, area: tuple[float, float], path: Path) -> None:
        """Localizers keep their estimates in the area, so nodes should be in it."""
        corners = np.array([(each.min(axis=0), each.max(axis=0)) for each in self._around_waypoints()])
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        outside = max(-low.min(), (high - area).max()) / max(area)
        problem = (
            f"the nodes of {path} have x from {low[0]:g} to {high[0]:g} and y from {low[1]:g} to "
            f"{high[1]:g}, and the area reaches from (0, 0) to ({area[0]:g}, {area[1]:g}); "
            "enlarge `area`, or shift the trace"
        )
        if outside > _STRAY:
            raise ConfigError(problem, ("file",))
        if outside > 1e-6:
            warnings.warn(problem, InputWarning, stacklevel=2)

    def _check_on(self, terrain: Terrain, path: Path) -> None:
        """The file says how devices move, also where the map forbids it."""
        for now, then in pairwise(self._around_waypoints()):
            if len(wrong := np.flatnonzero(~terrain.contains(now) | (terrain.walls_between(now, then) > 0))):
                x, y = now[wrong[0]]
                problem = f"at ({x:g}, {y:g}), a node of {path} is outside the region or goes through a wall"
                warnings.warn(f"{problem}; check `terrain` against the trace", InputWarning, stacklevel=2)
                return


def _anchors_in(trace: Trace, names: list[str], path: Path) -> Ints:
    ids = trace.trajectories.ids
    if all(_WRITTEN_AS_FLOAT.fullmatch(name) for name in ids):  # numpy writes a column of ids so
        written = {f"{float(name):.15g}": name for name in ids}
        names = [written.get(name, name) for name in names] if len(written) == len(ids) else names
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
