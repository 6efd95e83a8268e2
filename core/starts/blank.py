"""Blanks for machining: one outline extruded or revolved, and trimmed to the other outlines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from manifold3d import CrossSection, OpType

from ..compare.pixels import Mismatch
from ..evidence.tracing import TracedView, Tracing
from ..geometry.arrays import Floats
from ..geometry.regions import (
    as_region,
    as_section,
    edges_of,
    offset,
)
from ..model.drawing import ACROSS
from ..part.cutters import Cutter, Proposal
from ..part.forms import extruded, revolved
from ..part.shapes import Primitive
from ..part.workpiece import Workpiece
from .bar import bar_along, turned_profiles

_MOST_NOTCHES = 8  # round one outline; more are cut as one


class Blank(NamedTuple):
    """A base, and the features that trim it."""

    base: Primitive
    trims: list[Proposal]
    likely: bool = False  # it is turned, and no view could tell it from a square one


def blanks(tracing: Tracing) -> Iterator[Blank]:
    """The extruded blank, and turned ones for each axis that the outlines allow."""
    drawing = tracing.drawing
    views = {axis: max(own, key=_outline_rank) for axis in range(3) if (own := tracing.along(axis))}
    for axis in range(3) if drawing.form != "plate" else ():
        yield from _turned(axis, views, tracing)
    if drawing.form != "turned":

        def plainness(axis: int) -> tuple[float, float]:
            share = views[axis].outline.area / drawing.size[views[axis].view.across].prod()
            cut = bool(views[axis].view.cuts)  # its outline may be less than the part's
            return cut + round(share * drawing.size[axis] / drawing.size.max(), 2), share

        axis = min(views, key=plainness)
        bases = extruded(views[axis].outline, axis, (0, drawing.size[axis]), "base", tracing)
        for base in bases[:1]:
            yield Blank(base, _trims(view for other, view in views.items() if other != axis))


def _outline_rank(view: TracedView) -> tuple[bool, float]:
    """Prefer outside views, since a section may lack what was cut away; then large ones."""
    return not view.view.cuts, view.outline.area


def _turned(axis: int, views: dict[int, TracedView], tracing: Tracing) -> Iterator[Blank]:
    """Each profile about an axis, revolved, with the flats and teeth of the outlines."""
    sides, end = [view for other, view in views.items() if other != axis], views.get(axis)
    if not (bar := bar_along(axis, end, sides, tracing)):
        return
    (line, radius), size = bar, tracing.drawing.size[[*ACROSS[axis]]]
    overhang = radius - min(*line.centre, *(size - line.centre))  # beyond the part's box
    for profile in turned_profiles(line, radius, sides):
        if len(found := revolved(profile, axis, line.centre, "base", tracing)) == 1:
            likely = not end and len(sides) > 1 and found[0].kind != "cylinder"
            yield Blank(found[0], _trims(sides) + _trims([end] if end else [], overhang), likely)


def section_outlines(mismatch: Mismatch, _: Workpiece, caution: float = 1.0) -> Iterator[Proposal]:
    """Propose the notches in sections' outlines, which may not go through the removed half."""
    tracing = mismatch.tracing
    for view in tracing.views:
        if view.view.cuts and all(other.view.cuts for other in tracing.along(view.view.axis)):
            for cutter, edges in _notches(view):
                cutters = partial(_if_thick, tracing, replace(cutter, caution=caution))
                yield Proposal(cutters, [(view, edges)], 1)


def _trims(views: Iterable[TracedView], margin: float = 0.0) -> list[Proposal]:
    own = ((v, cutter) for v in views if not v.view.cuts for cutter, _ in _notches(v, margin))
    return [Proposal(partial(_if_thick, view.tracing, cutter), (), 0) for view, cutter in own]


def _if_thick(tracing: Tracing, cutter: Cutter, piece: Workpiece) -> list[Cutter]:
    """A cutter, unless all that it takes is a skin between two sets of facets."""
    taken = piece.solid ^ cutter.body
    return [cutter] if taken.volume() > taken.surface_area() * tracing.tolerances.chord else []


def _notches(view: TracedView, margin: float = 0.0) -> Iterator[tuple[Cutter, Floats]]:
    """The cutters of the notches between a view's outline and its box, with (n, 2, 2) edges."""
    tracing, axis = view.tracing, view.view.axis
    size, beyond = tracing.drawing.size, tracing.tolerances.overshoot
    box = offset(CrossSection.square(size[view.view.across]), margin * (margin > tracing.same))
    parts = (box - as_section(view.outline)).decompose()
    notches = [part for part in parts if not offset(part, -tracing.same / 2).is_empty()]
    air, outside = CrossSection.batch_boolean(notches, OpType.Add), offset(box, beyond) - box
    for notch in notches if len(notches) <= _MOST_NOTCHES else [air]:
        region = as_region(notch + (offset(notch, beyond) ^ outside))
        if cuts := extruded(region, axis, (-beyond, size[axis] + beyond), "cut", tracing):
            yield Cutter(tuple(cuts), tracing.tolerances.grid), edges_of(region)
