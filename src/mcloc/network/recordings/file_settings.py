"""The tables of a recording: their columns, and what a config says of each."""

from dataclasses import replace
from typing import Any, Literal

from pydantic import field_validator, model_validator

from mcloc.base.parameters import REQUIRED, Section, Text, parameter
from mcloc.files.columns import TIME, Column, ColumnsSetting, X, Y, Z
from mcloc.files.sources import Files

_ID = Column("id", "id", "name mac address device deviceid node nodeid")
MEASURES = {
    "rssi": Column("rssi", aliases="rss signal signalstrength", optional=True),
    "distance": Column("distance", aliases="range dist", optional=True),
}
ENDS = (
    Column("sender", "id", "from tx src source transmitter senderid txid | anchor anchorid"),
    Column("receiver", "id", "to rx dst destination receiverid rxid | tag tagid"),
)
COLUMNS = {
    "anchors": (
        replace(_ID, aliases=f"{_ID.aliases} anchor anchorid"),
        X,
        Y,
        Z,
        replace(TIME, optional=True, blank_per="id"),
    ),
    "packets": (TIME, *ENDS, MEASURES["rssi"], replace(MEASURES["distance"], unless="rssi")),
    "truth": (
        replace(TIME, optional=True),
        replace(_ID, aliases=f"{_ID.aliases} tag", optional=True),
        X,
        Y,
        Z,
    ),
}


class File(Section):
    """A table: its `file` alone, or a mapping with these keys."""

    file: Files = parameter(
        REQUIRED, "a path, a pattern or a list of paths, relative to the config; or a DataFrame"
    )
    columns: ColumnsSetting = parameter(None, "for each of our columns, its heading or its position from 1")
    unit: Literal["mm", "cm", "m", "km", "ft"] | None = parameter(
        None, "of its lengths, if its header names none"
    )

    @model_validator(mode="before")
    @classmethod
    def _file_alone(cls, data: Any) -> Any:
        return data if isinstance(data, dict | File) else {"file": data}

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> Any:
        return {"anyOf": [{"type": ["string", "array"]}, handler(core_schema)]}


class PacketsFile(File):
    """A table of packets."""

    node: Text | None = parameter(None, "an id for the one unknown node, if no column names it")
    not_heard: list[float] = parameter([], "values that stand for no packet, such as 100 or -110")

    @field_validator("not_heard", mode="before")
    @classmethod
    def _one_or_several(cls, marks: Any) -> Any:
        return marks if isinstance(marks, list | tuple) else [marks]
