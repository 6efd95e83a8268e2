"""The base of features that start on a face and run along an axis, to a depth or right through."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...errors import SettingsError
from ...geometry.arrays import Floats
from ..faces import Face, Survey
from .base import Builder, Feature, figure

_THROUGH_ALL_OVERSHOOT = 0.01  # of the feature's length, as cutters pass by 1% of the part's


@dataclass(frozen=True, eq=False, kw_only=True)
class Axial(Feature):
    """A feature that can be placed anywhere on its face, and so be repeated by a pattern."""

    extents: ClassVar[tuple[str, ...]] = ()  # sizes along u and v, in which turned copies differ

    frame: Floats  # (3, 3) rows u, v, w; it runs along w
    centre: tuple[float, float]  # in (u, v)
    angle: float = 0.0  # by which its profile is turned about the centre, from u towards v
    start: Face  # its normal is -w
    depth: float | None = None  # from the start; None for through
    end: Face | None = None  # where it comes out if it goes through; None for through all

    @property
    def faces(self) -> tuple[Face, ...]:
        return (self.start, self.end) if self.end else (self.start,)

    @property
    def footprint(self) -> list[Floats]:
        """The (n, 2) rings of its outline, round its centre; none if it is round."""
        return []

    def levels(self, builder: Builder) -> tuple[float, float, float, float]:
        """Along w: where its primitive starts, its two ends, and where its primitive ends."""
        first = -self.start.level - builder.shift(self.start)
        if self.depth is not None:
            last, overshoot = first + self.depth, 0.0
        elif self.end:
            last, overshoot = self.end.level + builder.shift(self.end), self.end.overshoot
        else:
            last = builder.farthest(self.frame[2])
            overshoot = _THROUGH_ALL_OVERSHOOT * (last - first) * (self.operation != "union")
        if last <= first:
            raise SettingsError(f"No material is left for the {self.kind} to go through.")
        return first - self.start.overshoot, first, last, last + overshoot

    def describe_end(self) -> str:
        """How far it goes, in words."""
        if self.operation == "union":
            return "from face to face" if self.depth is None else f"{figure(self.depth)} high"
        return "through" if self.depth is None else f"{figure(self.depth)} deep"


def placement(index: int, frame: Floats, low: float, high: float, survey: Survey) -> dict[str, Any]:
    """The `frame`, `start`, `depth` and `end` of a primitive between two levels of a frame's w."""
    start, end = Face(-low, -frame[2]), Face(high, frame[2])
    if index:  # the base stands on nothing
        ends = [survey.end([index], face.normal, face.level)[0] for face in (start, end)]
        if ends[0].level + ends[1].level > survey.tolerance:
            start, end = ends
    if start.maker is None and end.maker is not None:
        frame, start, end = frame * [[1], [1], [-1]], end, start
    if end.maker is None:
        return {"frame": frame, "start": start, "depth": start.level + end.level}
    return {"frame": frame, "start": start, "end": end}


def rotation(degrees: float) -> Floats:
    """The (2, 2) matrix that turns row vectors from u towards v."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, sin], [-sin, cos]])
