"""Blanks for machining: one outline extruded or revolved, and trimmed to the other outlines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import CrossSection, OpType

from ..compare.pixels import Mismatch
from ..evidence.tracing import TracedView, Tracing
from ..geometry.arrays import Floats
from ..geometry.regions import as_region, as_section, edges_of, grown, is_symmetric, offset, opened
from ..part.cutters import Cutter, Proposal
from ..part.forms import extruded, revolved
from ..part.shapes import Primitive
from ..part.workpiece import Workpiece

_DEEPEST_FLATS = 0.2  # of a turned blank's diameter
_MOST_NOTCHES = 8  # round one outline; more are cut as one


class Blank(NamedTuple):
    """A base, and the features that trim it."""

    base: Primitive
    trims: list[Proposal]


def blanks(tracing: Tracing) -> Iterator[Blank]:
    """The extruded blank, and a turned one for each axis that the outlines allow."""
    drawing = tracing.drawing
    views = {axis: max(own, key=_outline_rank) for axis in range(3) if (own := tracing.along(axis))}
    for axis in range(3) if drawing.form != "plate" else ():
        for base in _turned(axis, views, tracing):
            yield Blank(base, _trims(views.values()))
    if drawing.form != "turned":

        def plainness(axis: int) -> tuple[float, float]:
            share = views[axis].outline.area / drawing.size[views[axis].view.across].prod()
            cut = bool(views[axis].view.cuts)  # its outline may be less than the part's
            return cut + round(share * drawing.size[axis] / drawing.size.max(), 2), share

        axis = min(views, key=plainness)
        bases = extruded(views[axis].outline, axis, (0, drawing.size[axis]), "base", tracing)
        for base in bases[:1]:
            others = [view for other, view in views.items() if other != axis]
            yield Blank(base, _trims(others))


def _outline_rank(view: TracedView) -> tuple[bool, float]:
    """Prefer outside views, since a section may lack what was cut away; then large ones."""
    return not view.view.cuts, view.outline.area


def _turned(axis: int, views: dict[int, TracedView], tracing: Tracing) -> Iterator[Primitive]:
    """The revolved outline, and the revolved hatching of each section through the axis."""
    size = tracing.drawing.size
    sides = [view for other, view in views.items() if other != axis]
    across = [k for k in range(3) if k != axis]
    if not sides or (tracing.drawing.form and axis != _turning_axis(sides[0])):
        return
    side = max(sides, key=lambda view: size[view.view.across].prod())
    depth = side.view.across.index(axis)
    radius = size[side.view.across[1 - depth]] / 2
    centre = size[across] / 2
    deepest_flats = _DEEPEST_FLATS * 2 * radius if axis in views else tracing.same
    if np.ptp(size[across]) > deepest_flats:
        return
    corners = shapely.get_coordinates(views[axis].outline) if axis in views else centre[None]
    if np.linalg.norm(corners - centre, axis=1).max() > radius + 3 * tracing.same:
        return
    if not tracing.drawing.form and not is_symmetric(side.outline, 1 - depth, radius):
        return
    # A flat or a cross hole dents an outline, so the widest of them all is the turned one.
    outside = [side, *(view for view in sides if view is not side and not tracing.drawing.form)]
    widest = _joined([h for view in outside for h in _halves(view.outline, view, axis)], tracing)
    profiles = [widest]
    for other in tracing.beside(axis):
        cuts = other.view.cuts
        if len(cuts) == 1 and abs(cuts[0].level - size[other.view.axis] / 2) < 3 * tracing.same:
            own = _joined(_halves(other.outline, other, axis), tracing)
            hatched = _joined(_halves(other.hatched, other, axis), tracing)
            dents = opened(widest - own, tracing.same)
            profiles.append(hatched | (grown(dents, tracing.same) & widest))
    for profile in profiles:
        found = revolved(profile, axis, centre, "base", tracing)
        yield from found if len(found) == 1 else ()


def _joined(halves: list[shapely.Geometry], tracing: Tracing) -> shapely.Geometry:
    """The union of some profiles. One that differs only by rounding would give a ragged edge."""
    profile, *others = sorted(halves, key=lambda half: -half.area)
    for half in others:
        profile = profile | half if opened(half - profile, tracing.same).area else profile
    return profile


def _halves(region: shapely.Geometry, view: TracedView, axis: int) -> list[shapely.Geometry]:
    """A region of a side view on either side of the part's middle, in (radius, level)."""
    size, k = view.tracing.drawing.size, view.view.across.index(axis)
    width = size[view.view.across[1 - k]]
    own = shapely.transform(region, lambda p: p[:, [1 - k, k]] - (width / 2, 0))
    both = own, shapely.transform(own, lambda p: p * (-1, 1))
    return [each & shapely.box(0, -1, width, size[axis] + 1) for each in both]


def _turning_axis(view: TracedView) -> int:
    """The axis of a turned part with one view, whose depth equals its width across that axis."""
    size = view.tracing.drawing.size
    return max(view.view.across, key=lambda k: abs(size[k] - size[view.view.axis]))


def section_outlines(mismatch: Mismatch, _: Workpiece, caution: float = 1.0) -> Iterator[Proposal]:
    """Propose the notches in sections' outlines, which may not go through the removed half."""
    tracing = mismatch.tracing
    for view in tracing.views:
        if view.view.cuts and all(other.view.cuts for other in tracing.along(view.view.axis)):
            for cutter, edges in _notches(view):
                cutters = partial(_if_thick, tracing, replace(cutter, caution=caution))
                yield Proposal(cutters, [(view, edges)], 1)


def _trims(views: Iterable[TracedView]) -> list[Proposal]:
    own = ((view, cutter) for view in views if not view.view.cuts for cutter, _ in _notches(view))
    return [Proposal(partial(_if_thick, view.tracing, cutter), (), 0) for view, cutter in own]


def _if_thick(tracing: Tracing, cutter: Cutter, piece: Workpiece) -> list[Cutter]:
    """A cutter, unless all that it takes is a skin between two sets of facets."""
    taken = piece.solid ^ cutter.body
    return [cutter] if taken.volume() > taken.surface_area() * tracing.tolerances.chord else []


def _notches(view: TracedView) -> Iterator[tuple[Cutter, Floats]]:
    """The cutters of the notches between a view's outline and its box, with (n, 2, 2) edges."""
    tracing, axis = view.tracing, view.view.axis
    size, beyond = tracing.drawing.size, tracing.tolerances.overshoot
    box = CrossSection.square(size[view.view.across])
    parts = (box - as_section(view.outline)).decompose()
    notches = [part for part in parts if not offset(part, -tracing.same / 2).is_empty()]
    air, outside = CrossSection.batch_boolean(notches, OpType.Add), offset(box, beyond) - box
    for notch in notches if len(notches) <= _MOST_NOTCHES else [air]:
        region = as_region(notch + (offset(notch, beyond) ^ outside))
        if cuts := extruded(region, axis, (-beyond, size[axis] + beyond), "cut", tracing):
            yield Cutter(tuple(cuts), tracing.tolerances.grid), edges_of(region)
