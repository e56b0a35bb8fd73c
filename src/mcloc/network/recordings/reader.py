"""The files of a recording: anchors, packets and true positions, and the ids that tie them together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import model_validator

from mcloc.base.errors import ConfigError, InputError, brief, under
from mcloc.base.parameters import REQUIRED, Section, parameter
from mcloc.files.cells import Ids
from mcloc.files.columns import (
    LENGTH_UNITS,
    TIME,
    Column,
    ColumnsSetting,
    FileName,
    Places,
    X,
    Y,
    checked_places,
)
from mcloc.files.ids import in_natural_order, refuse_respelled, suspect_ids
from mcloc.files.tables import Table, read_table
from mcloc.network.recordings.binning import BinnedPackets, Measure, devices_in
from mcloc.network.trajectories import Trajectories, trajectories_in

_ID = Column("id", "id", "name mac address device deviceid node nodeid")
_RSSI = Column("rssi", aliases="rss signal signalstrength", optional=True)
_DISTANCE = Column("distance", aliases="range dist", optional=True)
_ENDS = (
    Column("sender", "id", "from tx src source transmitter senderid txid"),
    Column("receiver", "id", "to rx dst destination receiverid rxid"),
)
COLUMNS = {
    "anchors": (
        replace(_ID, aliases=f"{_ID.aliases} anchor anchorid"),
        X,
        Y,
        replace(TIME, optional=True, blank_per="id"),
    ),
    "packets": (TIME, *_ENDS, _RSSI, replace(_DISTANCE, unless="rssi")),
    "truth": (replace(TIME, optional=True), replace(_ID, aliases=f"{_ID.aliases} tag", optional=True), X, Y),
}
_WEAKEST_RSSI = -200  # loggers write -999 and the like for "none", as they write 0 and 127


class File(Section):
    """A table: its path alone, or a mapping with `file` and `columns`."""

    file: FileName = parameter(REQUIRED, "the path, relative to the config")
    columns: ColumnsSetting = parameter(None, "for each of our columns, its heading or its position from 1")

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, data: Any) -> Any:
        data = {"file": data} if isinstance(data, str | Path) else data
        if not isinstance(data, dict | File):
            raise ValueError(f"should be a path, or a mapping with `file` and `columns`, not {brief(data)}")
        return data

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> Any:
        return {"anyOf": [{"type": "string"}, handler(core_schema)]}


@dataclass(frozen=True)
class Reader:
    """Reads the tables of one recording, and notes what it has read.

    Attributes:
        folder: what paths are relative to.
        shared: for each kind of table, the `columns` of the whole section.
        tables: those read so far.
    """

    folder: Path
    shared: dict[str, Places]
    tables: list[Table]

    @classmethod
    def of(cls, folder: Path, columns: ColumnsSetting) -> "Reader":
        """`columns` may hold our column names for all tables, and a mapping of its own for each kind."""
        names = {kind: [column.name for column in wanted] for kind, wanted in COLUMNS.items()}
        own = {}
        if isinstance(columns, dict):
            own = {kind: columns[kind] for kind in COLUMNS if kind in columns}
            columns = {key: value for key, value in columns.items() if key not in own}
        common = checked_places(
            columns, list(dict.fromkeys(name for each in names.values() for name in each))
        )
        shared: dict[str, Places] = {}
        for kind in COLUMNS:
            try:
                shared[kind] = common | checked_places(own.get(kind), names[kind])
            except ConfigError as error:
                raise ConfigError(error.problem, ("columns", kind, *error.key[1:])) from None
        return cls(folder, shared, [])

    def anchors(self, file: File) -> Trajectories:
        """The anchors, which stand unless the table has a time."""
        table = self._table("anchors", file)
        lacking = [(reason, line) for reason, _, line in table.dropped.rows if reason.startswith("with no ")]
        if lacking and "time" not in table.numbers:  # without its row, it would pass for an unknown node
            reason, line = lacking[0]
            raise InputError(f"{table.path}, line {line}: an anchor {reason}; fill it in, or remove the row")
        names, index = table.ids["id"]
        rank = {name: number for number, name in enumerate(in_natural_order(names))}
        return _trajectories(table, Ids(tuple(rank), np.array([rank[name] for name in names])[index]))

    def packets(self, file: File, anchors: Trajectories, measure: Measure | None) -> Table:
        """The packets, with the column `measure`: by default the RSSI, or else a distance, or none."""
        named = (
            checked_places(file.columns, [column.name for column in COLUMNS["packets"]])
            or self.shared["packets"]
        )
        if measure is None and "distance" in named and "rssi" not in named:
            measure = "distance"
        wanted: Sequence[Column] = COLUMNS["packets"]
        if measure:
            wanted = (TIME, *_ENDS, replace(_RSSI if measure == "rssi" else _DISTANCE, optional=False))
            own = {
                name: at for name, at in named.items() if name == measure or name not in ("rssi", "distance")
            }
            file = File(file=file.file, columns=own if file.columns else None)
        table = self._table("packets", file, wanted)
        if (rssi := table.numbers.get("rssi")) is not None:
            if np.mean(rssi > 0) > 0.5:
                row = np.argmax(rssi > 0)
                raise table.error(
                    row, f"most RSSI values are positive, as {rssi[row]:g} is; give them in dBm"
                )
            impossible = (rssi >= 0) | (rssi < _WEAKEST_RSSI)
            table = table.without(
                impossible, f"with an impossible RSSI such as {rssi[impossible.argmax()]:+g} dBm"
            )
        if "distance" in table.numbers:
            table = table.without(table.numbers["distance"] < 0, "with a negative distance")
        looped = table.ids["sender"].of_rows() == table.ids["receiver"].of_rows()
        table = table.without(looped, "from a device to itself")
        heard = devices_in(table)
        refuse_respelled(table, set(anchors.ids) - heard, set(anchors.ids), "the anchors")
        if not heard & set(anchors.ids):
            raise InputError(
                f"{table.path} names none of the anchors: it has ids such as {brief(min(heard))}, "
                f"and they have ids such as {brief(anchors.ids[0])}; use the same ids in both files"
            )
        if heard <= set(anchors.ids):
            raise InputError(
                f"{table.path} names only anchors; take the unknown nodes out of the anchors' file"
            )
        dropped = table.dropped
        for remark in suspect_ids(heard, anchors.ids):
            dropped = dropped.remark(remark)
        dropped.warn()
        return table

    def truth(self, file: File, nodes: Sequence[str], anchors: Trajectories) -> Trajectories:
        """The true positions of those of the `nodes` that have any."""
        table = self._table("truth", file)
        if "id" not in table.ids:
            if len(nodes) > 1:
                raise InputError(
                    f"{table.path} has no column `id`, and there are {len(nodes):,} unknown nodes, such as "
                    f"{brief(nodes[0])} and {brief(nodes[1])}; add the column, or name it in `columns:`"
                )
            return _trajectories(table, Ids((nodes[0],), np.zeros(len(table.lines), np.intp)))
        names, index = table.ids["id"]
        known = {*nodes, *anchors.ids}
        refuse_respelled(table, set(nodes) - set(names), known, "the packets")
        if not set(names) & set(nodes):
            problem = f"{brief(names[index[0]])} is no unknown node of the packets, nor is any other id here"
            raise table.error(0, f"{problem}; use their ids, such as {brief(nodes[0])}")
        strange = np.array([name not in known for name in names])[index]
        table = table.without(
            strange, f"of devices with no packets, such as {brief(names[index[strange.argmax()]])}"
        )
        if unscored := in_natural_order(set(nodes) - set(names)):
            share = f"{len(unscored):,} of the {len(nodes):,} unknown nodes, such as {brief(unscored[0])}"
            remark = f"there is no position for {share}; they are localized, but not scored"
            table = replace(table, dropped=table.dropped.remark(remark))
        return _trajectories(table, table.ids["id"])

    def _table(self, kind: str, file: File, wanted: Sequence[Column] | None = None) -> Table:
        path = self.folder / file.file
        table = read_table(path, wanted or COLUMNS[kind], file.columns, self.shared[kind])
        self.tables.append(table)
        units = {
            LENGTH_UNITS[unit]: f"`{name}` of {each.path} is in {unit}"
            for each in self.tables
            for name, unit in each.units.items()
            if name in each.numbers and name in ("x", "y", "distance") and unit in LENGTH_UNITS
        }
        if len(units) > 1:
            raise InputError(f"{', and '.join(units.values())}; give all lengths in the unit of the area")
        return table


def _trajectories(table: Table, devices: Ids) -> Trajectories:
    trajectories, dropped = trajectories_in(table, devices)
    dropped.warn()
    return trajectories


def read_packets_and_truth(
    reader: Reader,
    anchors: Trajectories,
    packets: File,
    truth: File | None,
    step: float,
    measure: Measure | None,
) -> tuple[BinnedPackets, Trajectories | None]:
    """The packets in steps, and the true positions if there are any."""
    with under("packets"):
        binned = BinnedPackets.of(reader.packets(packets, anchors, measure), anchors, step)
    with under("anchors"):
        if len(anchors.time) > len(anchors.ids):
            _check_clock(anchors, binned, "the moving anchors")
    if truth is None:
        return binned, None
    with under("truth"):
        trajectories = reader.truth(truth, binned.nodes, anchors)
        if trajectories.timed:
            _check_clock(trajectories, binned, str(reader.folder / truth.file))
    return binned, trajectories


def _check_clock(trajectories: Trajectories, binned: BinnedPackets, name: str) -> None:
    """Refuse positions that all lie before the packets or after them."""
    first, last = float(trajectories.time.min()), float(trajectories.time.max())
    start, end = binned.start, float(binned.time(binned.steps - 1))
    if first > end + binned.interval or last < start - binned.interval:
        raise InputError(
            f"the times of {name} do not meet those of the packets: in seconds, they run from "
            f"{first:.13g} to {last:.13g}, and the packets from {start:.13g} to {end:.13g}; "
            "use one clock and time zone for both"
        )
