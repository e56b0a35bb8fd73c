"""The rectangle in which a network is deployed."""

from typing import Annotated

from pydantic import AfterValidator, Field

from mcloc.base import limits
from mcloc.base.parameters import SMALLEST_LENGTH, Length


def _has_extent(area: tuple[float, float]) -> tuple[float, float]:
    if min(area) < SMALLEST_LENGTH:
        raise ValueError("needs a width and a height above 0")
    return area


Area = Annotated[tuple[Length, Length], AfterValidator(_has_extent), Field(description="[width, height]")]


def check_area(area: tuple[float, float], radio_range: float) -> None:
    """Refuse an area that is too vast for the radio range."""
    sides = max(area) / radio_range
    limits.at_most(limits.AREA_IN_RANGES, sides, "radio ranges along the area", "check the units", ("area",))
