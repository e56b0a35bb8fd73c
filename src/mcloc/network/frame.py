"""Where the area lies in the files' coordinates. Localizers see an area that starts at (0, 0)."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from mcloc.base.arrays import Floats
from mcloc.base.errors import ConfigError, InputWarning
from mcloc.base.parameters import Coordinate
from mcloc.network.projection import Projection
from mcloc.network.trajectories import Trajectories

Origin = Annotated[tuple[Coordinate, Coordinate], Field(description="[x, y]")]
Pair = tuple[float, float]


@dataclass(frozen=True)
class Frame:
    """The rectangle `area` from the `corner`, which is in the files' coordinates or in the projection's.

    Attributes:
        decimals: to which positions are rounded. A shift by a large number leaves noise in their last bits.
    """

    area: Pair
    corner: Pair = (0.0, 0.0)
    projection: Projection | None = None
    decimals: int | None = None

    @classmethod
    def around(
        cls,
        points: Floats,
        origin: Pair | None,
        area: Pair | None,
        radio_range: float,
        margin: float,
        degrees: bool,
    ) -> Frame:
        """What is not given follows from the `points` (n, 2) of a file, with a `margin` around them."""
        projection, decimals = None, max(6 - math.floor(math.log10(radio_range)), 6)
        if degrees:
            projection = Projection(origin or _pair(points[np.argsort(points[:, 1])[len(points) // 2]]))
            points, origin = projection.to_metres(points), origin and (0.0, 0.0)
        low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
        if area is None:
            sides = np.maximum(high - (origin or low), radio_range)
            area = _pair(sides.round(decimals))
        elif not degrees:
            origin = origin or (0.0, 0.0)
        return cls(area, origin or _pair(((low + high - area) / 2).round(decimals)), projection, decimals)

    @property
    def offset(self) -> Pair:
        """What is added to a position for the results. Projected ones stay in metres from the corner."""
        return (0.0, 0.0) if self.projection else self.corner

    def inward(self, points: Floats) -> Floats:
        """(n, 2) from the files' coordinates into the area's."""
        points = (self.projection.to_metres(points) if self.projection else points) - self.corner
        return points if self.decimals is None else points.round(self.decimals)

    def placed(self, trajectories: Trajectories) -> Trajectories:
        return replace(trajectories, position=self.inward(trajectories.position))

    def in_degrees(self, points: Floats) -> Floats:
        """(n, 2) the longitudes and latitudes of points in the area; NaN if there is no projection."""
        return self.projection.to_degrees(points + self.corner) if self.projection else points * np.nan

    def check_inside(self, points: Floats, what: str, is_fatal: bool = False) -> None:
        """Warn of, or refuse, points (n, 2) in the area's coordinates that lie outside of it."""
        if not len(points) or self.outside(points).max() <= 1e-6:
            return
        (left, bottom), (right, top) = points.min(axis=0) + self.offset, points.max(axis=0) + self.offset
        (x, y), (width, height) = self.offset, self.area
        problem = (
            f"{what} have x from {left:.9g} to {right:.9g} and y from {bottom:.9g} to {top:.9g}, and the "
            f"area reaches from ({x:.9g}, {y:.9g}) to ({x + width:.9g}, {y + height:.9g}). "
            "Localizers keep to the area; check the units, enlarge `area`, set its lower left corner with "
            "`origin`, or remove both"
        )
        if is_fatal:
            raise ConfigError(problem)
        warnings.warn(problem, InputWarning, stacklevel=2)

    def outside(self, points: Floats) -> Floats:
        """(n,) how far each point lies outside of the area, as a share of its longer side."""
        return np.maximum(-points, points - self.area).max(axis=1) / max(self.area)


def warn_of_degrees(points: Floats, radio_range: float, what: str) -> None:
    """For points (n, 2) that are taken as lengths, but lie as close together as degrees would."""
    extent = np.ptp(points, axis=0).max()
    if (
        0 < extent < min(radio_range / 300, 1)
        and (np.abs(points) <= (180, 90)).all()
        and np.abs(points).max() > 20 * extent
    ):
        problem = f"{what} all lie within {extent:.2g} of each other, and `range` is {radio_range:g}"
        warnings.warn(
            f"{problem}; if they are longitudes and latitudes, set `degrees: true`", InputWarning, 2
        )


def _pair(values: Floats) -> Pair:
    return float(values[0]), float(values[1])
