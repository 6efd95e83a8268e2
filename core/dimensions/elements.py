"""What a dimension can measure: levels along the axes, sizes, and slopes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..geometry.arrays import Floats, norm
from .equations import Expression, Point

Side = tuple[int, int]  # a face of a primitive: the number of its body, and its own number there


@dataclass(frozen=True, eq=False, kw_only=True)
class Element:
    """Something of a primitive. It may lie in the air, or in the material."""

    side: Side  # the face that it is, or belongs to
    box: Floats  # (2, 3) all of it
    shown: Floats | None  # (2, 3) what there is of it on the solid
    span: float = 0.0  # the diagonal of its profile. A smaller profile follows a larger one
    outward: int = 0  # 1 if its primitive lies on the side of lesser values, -1 on the other

    @property
    def extent(self) -> Floats:
        """The (2, 3) box of what is shown, or else of all of it."""
        return self.box if self.shown is None else self.shown


@dataclass(frozen=True, eq=False, kw_only=True)
class Level(Element):
    """A place along x, y or z. An axis is that of a whole circle, and a centre that of an arc."""

    kind: Literal["face", "corner", "axis", "centre", "extreme"]
    axis: int
    place: Expression
    value: float
    radii: tuple[float, float] | None = None  # between which it lies, if it is turned about `axis`


@dataclass(frozen=True, eq=False, kw_only=True)
class Size(Element):
    """The radius of a circle, an arc or a circle of holes, or the width of a chamfer."""

    kind: Literal["circle", "arc", "chamfer", "pitch circle"]
    length: Expression
    value: float
    axis: int = -1  # of a cylinder or a circle, if it is x, y or z
    centre: Point = ()  # across that axis
    members: tuple[Point, ...] = ()  # the centres on a pitch circle


@dataclass(frozen=True, eq=False, kw_only=True)
class Slope(Element):
    """A slanted line of a profile, across its axis or, if it is turned, in (radius, level)."""

    axis: int
    turned: bool
    start: Point  # of what is shown, like the next
    end: Point


def box_of(points: Floats) -> Floats | None:
    """The (2, k) box of (n, k) points; None if there are none."""
    return np.array([points.min(0), points.max(0)]) if len(points) else None


def gaps(box: Floats, boxes: Floats) -> Floats:
    """Along each axis, how far apart boxes lie. It is negative where they overlap."""
    return np.maximum(box[..., 0, :] - boxes[..., 1, :], boxes[..., 0, :] - box[..., 1, :])


def distance(point: Floats, boxes: Floats) -> Floats:
    """From a (3,) point to (..., 2, 3) boxes. A coordinate that is NaN may be any."""
    return norm(np.nan_to_num(gaps(np.array([point, point]), boxes)).clip(0))
