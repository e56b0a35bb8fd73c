"""Movement files in XML: SUMO's floating car data, and GPX. They are streamed, and entities are refused."""

import math
from array import array
from collections import defaultdict
from dataclasses import replace
from typing import Any
from xml.parsers import expat

import numpy as np

from mcloc.base import limits
from mcloc.base.errors import InputError, brief
from mcloc.base.parameters import LARGEST_LENGTH
from mcloc.files.cells import CellError, Ids, clean_id, ids
from mcloc.files.dropped_rows import DroppedRows
from mcloc.files.sources import Source
from mcloc.files.tables import Table, joined
from mcloc.files.text import at_line
from mcloc.files.times import Clock, times
from mcloc.network.traces.tabular import SUMO_KINDS, of_sumo
from mcloc.network.traces.trace import Trace, of_table

_LONGEST_TEXT = 1000


def is_xml(source: Source) -> bool:
    return next(source.chunks(), b"")[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def parse_xml(source: Source) -> Trace:
    """The root element shows the format."""
    reader = _Reader(source)
    try:
        for chunk in source.chunks():
            reader.parser.Parse(chunk)
        reader.parser.Parse(b"", True)
    except expat.ExpatError as error:
        problem = f"this is not valid XML: {expat.ErrorString(error.code)}; check that the file is whole"
        raise at_line(source.path, error.lineno, problem) from None
    except InputError:
        raise
    except (ValueError, LookupError):  # an encoding that expat lacks
        raise at_line(source.path, 1, "its encoding cannot be read; save it as UTF-8") from None
    return reader.trace()


class _Rows:
    """Waypoints as they come: 48 bytes for each."""

    def __init__(self) -> None:
        self.names: dict[str, int] = {}
        self.values = array("d")

    def add(self, name: str, *line_time_and_place: float) -> None:
        self.values.extend((self.names.setdefault(name, len(self.names)), *line_time_and_place))

    def table(self, dropped: DroppedRows, clock: Clock) -> Table:
        which, lines, *columns = np.frombuffer(self.values).reshape(-1, 6).T
        names, index = ids(list(self.names))
        numbers: dict[str, Any] = dict(zip(("time", "x", "y", "z"), columns, strict=True))
        nodes = {"node": Ids(names, index[which.astype(np.intp)])}
        return Table(dropped.path, "", lines.astype(np.intp), numbers, nodes, {}, clock, dropped)


class _Reader:
    """`open` holds the names of the elements that the parser is in."""

    def __init__(self, source: Source) -> None:
        self.path, self.parser = source.path, expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity
        self.parser.CommentHandler = self._comment
        self.open: list[str] = []
        self.rows: dict[str, _Rows] = defaultdict(_Rows)
        self.count, self.root, self.time, self.degrees = 0, "", math.nan, False
        self.text, self.clock, self.tracks = "", Clock(), 0
        self.named: dict[str, str] = {}  # the names of the latest track and waypoint
        self.point: list[float] = []
        self.untimed: list[int] = []

    def trace(self) -> Trace:
        dropped = DroppedRows(self.path).plus(self.untimed, "with no time")
        tables = {kind: rows.table(dropped, self.clock) for kind, rows in self.rows.items()}
        if self.root != "gpx" and tables:
            trace = of_sumo([(kind, tables[kind]) for kind in SUMO_KINDS if kind in tables])
            return replace(trace, degrees=self.degrees or None)
        if "trkpt" not in tables:
            needed = (
                "<trkpt> elements with a <time>" if self.root == "gpx" else "<vehicle> or <person> elements"
            )
            raise InputError(f"{self.path} has no movement; it needs {needed}")
        if standing := tables.get("wpt"):
            standing.numbers["time"][:] = tables["trkpt"].numbers["time"].min()
        return replace(of_table(joined(list(tables.values()))), longest_gap=math.inf, degrees=True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self.open.append(name := name.rpartition(":")[2])
        if not self.root:
            if name not in ("fcd-export", "gpx"):
                raise self._error(f"<{name[:50]}> is no trace; give SUMO's --fcd-output, or a GPX file")
            self.root = name
            self.parser.CharacterDataHandler = self._characters if name == "gpx" else None
        elif len(self.open) > limits.CONFIG_DEPTH:
            raise self._error("the elements are nested too deep; check that it is the right file")
        elif self.root == "gpx":
            self._start_in_gpx(name, attributes)
        elif name == "timestep":
            self.time = self._seconds(attributes.get("time", ""))
        elif name in SUMO_KINDS and "timestep" in self.open:
            if not attributes.get("id"):
                raise self._error(f"<{name}> has no id; add it")
            place = [self._number(attributes, axis) for axis in "xy"]
            self._add(name, attributes["id"], self.time, *place, self._number({"z": "0"} | attributes, "z"))

    def _start_in_gpx(self, name: str, attributes: dict[str, str]) -> None:
        self.text = ""
        if name == "trk":
            self.named["trk"], self.tracks = str(self.tracks), self.tracks + 1
        elif name in ("trkpt", "wpt"):
            self.point, self.time = [self._number(attributes, key) for key in ("lon", "lat")], math.nan
            self.named["wpt"] = ""

    def _end(self, _: str) -> None:
        name = self.open.pop()
        if self.root != "gpx" or not self.open:
            return
        if name == "name" and clean_id(self.text):
            self.named[self.open[-1]] = self.text
        elif name == "time" and self.open[-1] == "trkpt":
            self.time = self._seconds(self.text)
        elif name == "trkpt" and math.isnan(self.time):
            self.untimed.append(self.parser.CurrentLineNumber)
        elif name == "trkpt":
            self._add(name, self.named.get("trk", "0"), self.time, *self.point, 0)
        elif name == "wpt" and self.named["wpt"]:
            self._add(name, self.named["wpt"], 0, *self.point, 0)

    def _add(self, kind: str, name: str, *time_and_place: float) -> None:
        self.count += 1
        if self.count > limits.INPUT_ROWS:
            limits.at_most(limits.INPUT_ROWS, self.count, f"waypoints in {self.path}", "use a shorter trace")
        self.rows[kind].add(name, self.parser.CurrentLineNumber, *time_and_place)

    def _characters(self, text: str) -> None:
        self.text = (self.text + text)[:_LONGEST_TEXT]

    def _comment(self, text: str) -> None:
        """SUMO writes its options into one."""
        self.degrees |= '<fcd-output.geo value="true"' in text

    def _number(self, attributes: dict[str, str], key: str) -> float:
        try:
            if abs(value := float(attributes[key])) <= LARGEST_LENGTH:
                return value
        except (KeyError, ValueError):
            pass
        raise self._error(f"`{key}` is {brief(attributes.get(key, 'missing'))}; give a number such as 12.5")

    def _seconds(self, text: str) -> float:
        try:
            (seconds,), self.clock = times([text.strip()], "s", ".")
        except CellError as error:
            raise self._error(str(error)) from None
        return float(seconds)

    def _refuse_entity(self, name: str, *_: Any) -> None:
        raise self._error(
            f"the entity {brief(name)} is never expanded; write its text out, and remove the DOCTYPE"
        )

    def _error(self, problem: str) -> InputError:
        return at_line(self.path, self.parser.CurrentLineNumber, problem)
