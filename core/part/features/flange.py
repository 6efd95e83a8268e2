"""A flange of a sheet-metal part: a flat wall, and the bend by which it hangs on another."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from ...errors import SettingsError
from ...geometry.arrays import Floats, cross, unit
from ..faces import Survey
from ..shapes import Extrusion, Outline, Primitive
from .base import Builder, Feature, figure


@dataclass(frozen=True, eq=False, kw_only=True)
class Flange(Feature):
    """A wall and its bend. `length` runs from the end of the bend to the far edge."""

    kind = "flange"
    sizes = ("length",)

    length: float
    angle: float  # of the bend, from flat
    radius: float  # on the inside of the bend
    way: Floats  # (2,) away from the bend, in the wall's (u, v)
    templates: tuple[Primitive, ...]  # the wall, and then the pieces of its bend

    @classmethod
    def recognise(cls, run: Sequence[int], survey: Survey) -> Iterator[Feature]:
        steps = survey.primitives
        for index in (k for k in run if steps[k].role == "flange"):
            later = takewhile(
                lambda k: k in run and steps[k].role == "bend", range(index + 1, len(steps))
            )
            own = [index, *later]
            wall, bend = steps[index].shape, steps[own[:2][-1]].shape
            if len(own) < 2 or not (isinstance(wall, Extrusion) and isinstance(bend, Extrusion)):
                continue
            way = unit(wall.frame[:2] @ cross(wall.frame[2], bend.frame[2]))
            way *= math.copysign(1, way @ wall.frame[:2] @ (wall.anchor - bend.anchor))
            ring = bend.outline.rings[0]
            turns = ring.bends[:, 1] - ring.bends[:, 0]
            if (outside := turns > 0).any():
                angle = float(turns[outside].sum())
                radius = float(np.abs(ring.circles[1][outside]).mean()) - (wall.high - wall.low)
            else:  # a sharp corner, whose last point is the inner one
                first, _, last = unit(ring.points[:3] - ring.points[-1])
                angle, radius = math.acos(np.clip(first @ last, -1, 1)), 0.0
            yield cls(
                length=float(np.ptp(wall.outline.points @ way)),
                angle=math.degrees(angle),
                radius=max(radius, 0.0),
                way=way,
                templates=tuple(steps[k] for k in own),
            ).found_in(own, survey)

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        """The wall is lengthened across its longest straight stretch. Its cut-outs stay."""
        wall, *bends = self.templates
        assert isinstance(wall.shape, Extrusion)
        outer, *inner = wall.shape.outline.rings
        levels = outer.points @ self.way
        steps = np.diff(ascending := np.sort(levels))
        change, beyond = self.length - np.ptp(levels), levels > ascending[steps.argmax()]
        farthest = max([ascending[steps.argmax()], *((r.points @ self.way).max() for r in inner)])
        if change <= -steps.max() or levels.max() + change <= farthest:
            raise SettingsError("The flange is too short for its outline and its cut-outs.")
        outer = replace(outer, points=outer.points + np.outer(beyond, change * self.way))
        return replace(wall, shape=replace(wall.shape, outline=Outline((outer, *inner)))), *bends

    def describe(self) -> str:
        bent = f"bent {round(self.angle, 1):g}° at R{figure(round(self.radius, 2))}"
        return f"flange {figure(self.length)} long, {bent}"
