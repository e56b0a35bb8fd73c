"""The `terrain` section of a config, and the map that it describes."""

from typing import Any, Literal

import numpy as np
from pydantic import TypeAdapter, ValidationError, ValidationInfo, field_validator

from mcloc.base import limits
from mcloc.base.arrays import Floats
from mcloc.base.errors import ConfigError, brief
from mcloc.base.parameters import Coordinate, Section, first_problem, parameter
from mcloc.observation.terrain import Terrain, crossings

# In shares of the area's width and height: a band of 0.3 along three of its sides, or along all.
_SHAPES: dict[str, list[Any]] = {
    "c": [[(0, 0), (1, 0), (1, 0.3), (0.3, 0.3), (0.3, 0.7), (1, 0.7), (1, 1), (0, 1)]],
    "o": [[(0, 0), (1, 0), (1, 1), (0, 1)], [(0.3, 0.3), (0.7, 0.3), (0.7, 0.7), (0.3, 0.7)]],
}
_CORNERS = TypeAdapter(list[tuple[Coordinate, Coordinate]])
_THINNEST = 1e-3  # the least share of the area that a region may cover


class TerrainConfig(Section):
    """The part of the area where devices can be, and its walls."""

    shape: Literal["c", "o"] | list[tuple[Coordinate, Coordinate]] | None = parameter(
        None, "`c`, `o`, or a polygon's corners as [x, y]; by default the whole area"
    )
    walls: list[tuple[Coordinate, Coordinate, Coordinate, Coordinate]] = parameter(
        [], "each is [x1, y1, x2, y2]"
    )
    wall_loss: float | None = parameter(
        None, "the dB that a wall takes from a packet, with `shadowing`; by default none passes", ge=0, le=300
    )

    @field_validator("shape", mode="before")
    @classmethod
    def _known_shape(cls, shape: Any, info: ValidationInfo) -> Any:
        if isinstance(shape, str) and shape.lower() in _SHAPES:
            return shape.lower()
        if not isinstance(shape, list | tuple | None):
            raise ValueError(f"should be c, o, or a list of corners as [x, y], not {brief(shape)}")
        for index, corner in enumerate(shape or ()):
            _check_numbers(corner, index, "a corner", "[x, y]")
        try:  # here, since pydantic's complaint would name the union's members
            return shape and _CORNERS.validate_python(shape, context=info.context)
        except ValidationError as error:
            raise first_problem(error) from None

    @field_validator("walls", mode="before")
    @classmethod
    def _whole_walls(cls, walls: Any) -> Any:
        for index, wall in enumerate(walls if isinstance(walls, list | tuple) else ()):
            _check_numbers(wall, index, "a wall", "[x1, y1, x2, y2]")
        return walls

    def built(self, area: tuple[float, float], origin: tuple[float, float] = (0, 0)) -> Terrain:
        """The map, with the area's corner `origin` at (0, 0). Raises `ConfigError`."""
        outlines = Terrain.open(area).outlines
        if isinstance(self.shape, str):
            outlines = tuple(np.multiply(corners, area) for corners in _SHAPES[self.shape])
        elif self.shape is not None:
            outlines = (_polygon(np.reshape(self.shape, (-1, 2)) - origin, area),)
        walls = np.reshape(self.walls, (-1, 4)) - np.tile(origin, 2)
        limits.at_most(limits.WALLS, len(walls), "walls", "join or drop some", ("walls",))
        _check_inside(walls, area, "walls")
        if len(points := np.flatnonzero((walls[:, :2] == walls[:, 2:]).all(axis=1))):
            raise ConfigError("has no length; give it two different ends", ("walls", int(points[0])))
        terrain = Terrain(outlines, walls, self.wall_loss)
        if terrain.size < _THINNEST * area[0] * area[1]:
            raise ConfigError("covers almost none of the area; check its corners and their units", ("shape",))
        return terrain


def _check_numbers(item: Any, index: int, what: str, form: str) -> None:
    if not isinstance(item, list | tuple) or len(item) != form.count(",") + 1:
        raise ConfigError(f"should be {what} as {form}, in a list of such, not {brief(item)}", (index,))


def _check_inside(rows: Floats, area: tuple[float, float], key: str) -> None:
    beyond = np.abs(2 * rows / np.tile(area, rows.shape[1] // 2) - 1) > 1 + 1e-9
    if len(outside := np.flatnonzero(beyond.any(axis=1))):
        problem = (
            f"reaches beyond the area of {area[0]:g} by {area[1]:g}; move it, or check `area` and `origin`"
        )
        raise ConfigError(problem, (key, int(outside[0])))


def _polygon(corners: Floats, area: tuple[float, float]) -> Floats:
    limits.at_most(limits.WALLS, len(corners), "corners", "drop some", ("shape",))
    _check_inside(corners, area, "shape")
    corners = corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)]  # the first may also be the last
    if len(corners) < 3:
        raise ConfigError("needs at least three different corners; add some", ("shape",))
    following = np.roll(corners, -1, axis=0)
    for side, other, _ in crossings(corners, following, np.hstack([corners, following])):
        if len(apart := np.flatnonzero(~np.isin((side - other) % len(corners), (0, 1, len(corners) - 1)))):
            problem = (
                f"its side {side[apart[0]] + 1} meets another; list the corners in their order around it"
            )
            raise ConfigError(problem, ("shape",))
    return corners
