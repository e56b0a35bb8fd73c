"""Logged packets, gathered into steps: one reading for each link in each step."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mcloc.base import limits
from mcloc.base.arrays import Floats, Ints
from mcloc.base.errors import InputWarning
from mcloc.files.ids import in_natural_order
from mcloc.files.tables import Table
from mcloc.files.times import Clock
from mcloc.network.trajectories import Trajectories

Measure = Literal["rssi", "distance"]

_LONGEST_DROPOUT = 10  # steps; a link that is silent for longer is taken to be out of reach


@dataclass(frozen=True)
class BinnedPackets:
    """Step k is the time `start` + k × `interval`, and holds the packets within half a step of it.

    Devices are numbered as in an `Observation`: the unknown nodes, then the anchors. The packets between
    two devices are one link, whichever sent them. The lower number stands as its receiver.

    Attributes:
        nodes: the ids of the unknown nodes.
        start, interval: seconds.
        clock: how the log writes its times.
        step, receiver, sender: (readings,) sorted by step.
        measure: what the packets measured, if anything.
        value: (readings,) its mean over the link's packets in the step. RSSI is averaged in dBm.
    """

    nodes: list[str]
    start: float
    interval: float
    clock: Clock
    step: Ints
    receiver: Ints
    sender: Ints
    measure: Measure | None
    value: Floats

    @classmethod
    def of(cls, packets: Table, anchors: Trajectories, interval: float) -> "BinnedPackets":
        """From a table of packets."""
        nodes = in_natural_order(devices_in(packets) - set(anchors.ids))
        number = {name: device for device, name in enumerate([*nodes, *anchors.ids])}
        limits.at_most(limits.DEVICES, len(number), f"devices in {packets.path}", "check its `columns:`")
        receiver, sender = (
            np.array([number[name] for name in packets.ids[end].names])[packets.ids[end].which]
            for end in ("receiver", "sender")
        )
        link = np.minimum(receiver, sender) * len(number) + np.maximum(receiver, sender)
        start = float(packets.numbers["time"].min())
        step = _steps(packets, start, interval)
        measure: Measure | None = "rssi" if "rssi" in packets.numbers else None
        measure = "distance" if "distance" in packets.numbers else measure
        value = packets.numbers[measure] if measure else np.zeros(len(step))
        order = np.lexsort((value, link, step))  # by value too, so that sums do not depend on the rows' order
        step, link = step[order], link[order]
        first = np.flatnonzero(np.diff(step, prepend=-1) | np.diff(link, prepend=-1))
        mean = np.add.reduceat(value[order], first) / np.diff(first, append=len(step))
        receiver, sender = np.divmod(link[first], len(number))
        return cls(nodes, start, interval, packets.clock, step[first], receiver, sender, measure, mean)

    @property
    def steps(self) -> int:
        """How many steps there are, with the empty ones."""
        return int(self.step[-1]) + 1

    def time(self, step: Ints | int) -> Floats:
        """The seconds at a step."""
        return self.start + np.asarray(step) * self.interval

    def loss(self) -> float:
        """The share of steps in which a link is silent, although it is heard shortly before and after."""
        gaps, _ = self._link_by_link()
        gaps = gaps[(gaps > 0) & (gaps <= _LONGEST_DROPOUT + 1)]
        return float(1 - 1 / gaps.mean()) if len(gaps) else 0.0

    def jitter(self) -> tuple[Floats, Floats]:
        """The mean of each three values in a row, and how far the middle one is off the line of the others.

        That is scaled to have the spread of the values' own noise, if that is independent from step to step.
        """
        gaps, value = self._link_by_link()
        before, middle, after = value[:-2], value[1:-1], value[2:]
        level = (before + middle + after) / 3
        usable = (gaps[:-1] == 1) & (gaps[1:] == 1) & (level > 0)
        return level[usable], (before - 2 * middle + after)[usable] / np.sqrt(6)

    def _link_by_link(self) -> tuple[Ints, Floats]:
        """By link and time: the steps to the next reading (0 at a link's end), and the values."""
        order = np.lexsort((self.step, self.sender, self.receiver))
        same_link = (np.diff(self.receiver[order]) == 0) & (np.diff(self.sender[order]) == 0)
        return np.diff(self.step[order]) * same_link, self.value[order]


def _steps(packets: Table, start: float, interval: float) -> Ints:
    """(packets,) the step of each."""
    time = packets.numbers["time"]
    # A Unix time is exact to a microsecond. Rounding to that keeps packets on a border on one side of it.
    step = np.floor(np.round(time - start, 6) / interval + 0.5 + 1e-9)
    stray = np.abs(time - np.median(time)).argmax()
    where = f"the time {packets.clock.written(time[stray])} is the farthest from the others"
    if (steps := step.max() + 1) > limits.STEPS:
        raise packets.error(
            stray,
            f"{where}, and makes {steps:,.0f} steps, more than the limit of {limits.STEPS:,}; "
            "remove the row if it is stray, or raise `step`, which is in seconds",
        )
    if steps > 100 and (used := len(np.unique(step))) < steps / 10:
        warnings.warn(
            f"{packets.path}: only {used:,} of {steps:,.0f} steps have packets; check that `step` and the "
            f"times are in seconds, and line {packets.lines[stray]}, where {where}",
            InputWarning,
            stacklevel=2,
        )
    return step.astype(np.intp)


def devices_in(packets: Table) -> set[str]:
    """The ids at either end of any packet."""
    return {*packets.ids["sender"].names, *packets.ids["receiver"].names}
