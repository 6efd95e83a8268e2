"""The obvious solids: one outline extruded or revolved, and trimmed to the other outlines."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.strokes.regions import grown, is_symmetric, opened, polygons_in
from ..shapes import Primitive
from .forms import extruded, revolved
from .tracing import TracedView, Tracing
from .workpiece import Cutter, Feature, Workpiece

_FLATS = 0.2  # of its diameter: the most that flats take from a turned blank
_MOST_NOTCHES = 8  # round one outline; more are cut as one


class Blank(NamedTuple):
    """A base, and the features that trim it."""

    base: Primitive
    trims: list[Feature]


def blanks(tracing: Tracing) -> Iterator[Blank]:
    """The extruded blank, and a turned one for each axis that the outlines allow."""
    drawing = tracing.drawing
    views = {axis: max(own, key=_merit) for axis in range(3) if (own := tracing.along(axis))}
    for axis in range(3) if drawing.form != "plate" else ():
        if base := _turned(axis, views, tracing):
            yield Blank(base, [t for view in views.values() for t in _trims(view)])
    if drawing.form != "turned":

        def plainness(axis: int) -> tuple[float, float]:
            share = views[axis].outline.area / drawing.size[views[axis].view.across].prod()
            return round(share * drawing.size[axis] / drawing.size.max(), 2), share

        axis = min(views, key=plainness)
        for base in extruded(views[axis].outline, axis, (0, drawing.size[axis]), "base", tracing)[
            :1
        ]:
            others = [view for other, view in views.items() if other != axis]
            yield Blank(base, [trim for view in others for trim in _trims(view)])


def _merit(view: TracedView) -> tuple[bool, float]:
    """A section may lack what was cut away."""
    return not view.view.cuts, view.outline.area


def _turned(axis: int, views: dict[int, TracedView], tracing: Tracing) -> Primitive | None:
    size = tracing.drawing.size
    sides = [view for other, view in views.items() if other != axis]
    across = [k for k in range(3) if k != axis]
    if not sides or (tracing.drawing.form and axis != _turning_axis(sides[0])):
        return None
    side = max(sides, key=lambda view: size[view.view.across].prod())
    depth = side.view.across.index(axis)
    radius = size[side.view.across[1 - depth]] / 2
    centre = size[across] / 2
    if (
        np.ptp(size[across]) > _FLATS * 2 * radius
        if axis in views
        else np.ptp(size[across]) > tracing.same
    ):
        return None
    corners = shapely.get_coordinates(views[axis].outline) if axis in views else centre[None]
    if np.linalg.norm(corners - centre, axis=1).max() > radius + 3 * tracing.same:
        return None
    if not tracing.drawing.form and not is_symmetric(side.outline, 1 - depth, radius):
        return None
    profile = shapely.transform(side.outline, lambda p: p[:, [1 - depth, depth]] - (radius, 0))
    both = profile | shapely.transform(profile, lambda p: p * (-1, 1))
    half = (profile if (both - profile).area < tracing.same**2 * 50 else both) & shapely.box(
        0, -1, 2 * radius, size[axis] + 1
    )
    return next(iter(revolved(half, axis, centre, "base", tracing)), None)


def _turning_axis(view: TracedView) -> int:
    """Of a lone view, whose depth equals its width across that axis."""
    size = view.tracing.drawing.size
    return max(view.view.across, key=lambda k: abs(size[k] - size[view.view.axis]))


def _trims(view: TracedView) -> Iterator[Feature]:
    """The notches between a view's outline and its box."""
    tracing, axis = view.tracing, view.view.axis
    size, beyond = tracing.drawing.size, tracing.scale.overshoot
    box = shapely.box(0, 0, *size[view.view.across])
    notches = polygons_in(opened(box - view.outline, tracing.same))
    if len(notches) > _MOST_NOTCHES:
        notches = [shapely.union_all(notches)]
    for notch in notches:
        region = grown(notch, beyond) - view.outline - (box - notch).buffer(-tracing.same)
        parts = [part for part in polygons_in(region) if (part & notch).area]
        cuts = extruded(
            shapely.union_all(parts), axis, (-beyond, size[axis] + beyond), "cut", tracing
        )
        cutter = Cutter(tuple(cuts), tracing.scale.grid)

        def cutters(piece: Workpiece, own: Cutter = cutter) -> list[Cutter]:
            taken = piece.solid ^ own.body
            return [own] if taken.volume() > taken.surface_area() * tracing.scale.chord / 2 else []

        if cuts:
            yield Feature(cutters, (), 0)
