"""Centre lines and pitch circles whose dashes have passed for those of hidden lines."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.arrays import Floats, norm
from ...model.drawing import Drawing, View
from ...model.sheet import CENTRE
from ...model.stroke import Stroke
from ...strokes.measures import ends_of, offsets_to_nearest, shapes_of, stations


def without_centre_lines(drawing: Drawing) -> Drawing:
    """The drawing without the dashed lines on an axis, for which no other view has an edge."""
    views = tuple(_without(view, drawing) for view in drawing.views)
    found = replace(drawing, views=views)
    count = drawing.stroke_count - found.stroke_count
    return replace(found, set_aside={**drawing.set_aside, CENTRE: count}) if count else drawing


def _without(view: View, drawing: Drawing) -> View:
    central = [stroke for stroke in view.strokes if _is_central(stroke, view, drawing)]
    lines = ends_of([stroke for stroke in central if stroke.kind == "line"])
    facts = replace(view.facts, centre_lines=(*view.facts.centre_lines, *lines))
    return replace(view, strokes=tuple(s for s in view.strokes if s not in central), facts=facts)


def _is_central(stroke: Stroke, view: View, drawing: Drawing) -> bool:
    if not stroke.hidden or stroke.kind == "curve":
        return False
    reach, extent = drawing.tolerances.reach + drawing.noise, np.ptp(stroke.bounds, axis=0)
    # The pieces of one straight line do not hold one another.
    dashed = (s for s in view.strokes if s.hidden and s is not stroke)
    apart = [s for s in dashed if np.ptp([*s.bounds, *stroke.bounds], axis=0).min() > reach]
    others = ends_of(apart).reshape(-1, 2)
    if (norm(others[:, None] - stroke.points[[0, -1]]) < reach).any(0).all():
        return False  # it is a side of a hidden contour
    if stroke.kind == "arc" or extent.min() > reach:
        centres = _centres(view)
        centres = centres[norm(centres - stroke.centre) > reach]
        return bool(shapely.dwithin(shapely.points(centres), shapes_of([stroke]), reach).any())
    k = int(extent.argmin())
    axis, place = view.across[k], stroke.points[:1, k]
    showing = [(each, each.across.index(axis)) for each in drawing.views if each.axis != axis]
    axes = np.concatenate([[drawing.size[axis] / 2], *(_centres(v)[:, own] for v, own in showing)])
    if np.abs(axes - place).min() > 2 * reach:
        return False
    witnesses = [entry for entry in showing if entry[0].axis != view.axis]
    for other, own in witnesses:
        # The same axis may be dashed there too.
        edges = [s for s in other.strokes if not _lies_at(s, own, place, reach)]
        if abs(offsets_to_nearest(place, stations(edges)[own])[0]) < reach:
            return False
    return bool(witnesses) or drawing.is_traced


def _lies_at(stroke: Stroke, k: int, place: Floats, reach: float) -> bool:
    return stroke.hidden and bool(np.abs(stroke.bounds[:, k] - place).max() < reach)


def _centres(view: View) -> Floats:
    """(n, 2) the centres of a view's circles and half circles."""
    return np.reshape([s.centre for s in view.strokes if s.sweep > 0.95 * math.pi], (-1, 2))
