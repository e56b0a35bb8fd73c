"""Movement files that are tables: our own, and those of SUMO, The ONE and Cooja."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from mcloc.files.cells import Ids
from mcloc.files.columns import TIME, Column, Places, X, Y, Z, heading
from mcloc.files.dialect import TOP_LINES
from mcloc.files.sources import Source
from mcloc.files.tables import Table, joined, parse_table
from mcloc.network.traces.lines import statements_in
from mcloc.network.traces.trace import Trace, of_table

COLUMNS = (  # with the names of SUMO's tables
    replace(TIME, aliases=f"{TIME.aliases} timesteptime"),
    Column("node", "id", "id nodeid name device vehicle vehicleid"),
    *(replace(axis, aliases=f"vehicle{axis.name} {axis.aliases}") for axis in (X, Y, Z)),
)
SUMO_KINDS = ("vehicle", "person", "container")
_NUMBER = r"[-+.\deE]+"


def parse_plain(source: Source, columns: Places) -> Trace:
    return of_table(parse_table(source, COLUMNS, columns, {}, False))


def is_the_one(text: str, source: Source) -> bool:
    """Whether a line of bounds stands above rows of four."""
    top = [line for _, line in islice(statements_in(text, source.path), 2)]
    form = rf"({_NUMBER} ){{5}}({_NUMBER} {_NUMBER} )?{_NUMBER}\n{_NUMBER} \S+ {_NUMBER} {_NUMBER}"
    return re.fullmatch(form, "\n".join(top)[:1000]) is not None


def parse_the_one(text: str, source: Source, columns: Places) -> Trace:
    """The ONE's external movement: its bounds in time, x and y, and then rows of time, id, x, y."""
    if is_the_one(text, source):
        line, _ = next(statements_in(text, source.path))
        text = "\n" * line + text.split("\n", line)[-1]
    rows = replace(source, content=text.encode())
    return parse_plain(rows, columns or {"time": 1, "node": 2, "x": 3, "y": 4})


def parse_cooja(source: Source, columns: Places) -> Trace:
    """Rows of node, time, x, y, for Cooja's Mobility plugin. A node stands until its next row, and jumps."""
    trace = parse_plain(source, columns or {"node": 1, "time": 2, "x": 3, "y": 4})
    rows = trace.trajectories
    before = np.arange(len(rows.time)) - (np.diff(rows.device, prepend=-1) == 0)
    position = np.hstack([rows.position[before], rows.position]).reshape(-1, 2)
    jumps = replace(rows, device=rows.device.repeat(2), time=rows.time.repeat(2), position=position)
    return replace(trace, trajectories=jumps)


def sumo_kinds(text: str) -> list[str]:
    """Of what there are columns, if this is a table of SUMO's floating car data."""
    for line in text[:100_000].split("\n")[:TOP_LINES]:
        if "timesteptime" in (names := _heading_words(line)):
            return [kind for kind in SUMO_KINDS if f"{kind}id" in names]
    return []


def _heading_words(line: str) -> set[str]:
    return {heading(cell)[1] for parting in (r"[,;|\t]", " ") for cell in re.split(parting, line)}


def parse_sumo_table(text: str, source: Source, columns: Places) -> Trace:
    """Each kind has columns of its own. A row that is blank in them is another kind's, or an empty step."""
    tables = []
    for kind in [] if columns else sumo_kinds(text):
        axes = (Column(axis, aliases=f"{kind}{axis}", may_be_blank=True) for axis in "xy")
        wanted = (COLUMNS[0], Column("node", "id", f"{kind}id", may_be_blank=True), *axes)
        table = parse_table(source, wanted, {}, {}, False)
        if (own := table.ids["node"].of_rows() != "").any():
            table = table[own]
            tables.append(
                (kind, table.without(np.isnan(table.numbers["x"] + table.numbers["y"]), "with no position"))
            )
    return of_sumo(tables or [("vehicle", parse_table(source, COLUMNS, columns, {}, False))])


def of_sumo(tables: list[tuple[str, Table]]) -> Trace:
    """From a table for each kind. SUMO lists a device in each step for as long as it is on the road."""
    named: list[Table] = []
    for kind, table in tables:
        taken, (names, which) = {name for one in named for name in one.ids["node"].names}, table.ids["node"]
        distinct = tuple(f"{kind} {name}" if name in taken else name for name in names)
        named.append(replace(table, ids={"node": Ids(distinct, which)}))
    trace = of_table(joined(named))
    rows = trace.trajectories
    intervals = np.diff(rows.time)[np.diff(rows.device) == 0]
    return replace(trace, longest_gap=1.5 * float(np.median(intervals)) if len(intervals) else 0.0)
