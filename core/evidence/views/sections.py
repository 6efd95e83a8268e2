"""Find the planes at which sections cut the part."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...geometry.regions import faces_of, filled, is_symmetric, region_in
from ...model.drawing import Drawing, View
from ...model.facts import Cut
from ...strokes.measures import offsets_to_nearest, shapes_of

WHOLE_VIEW = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
MOST_PLANES = 40  # that are tried for a section without a cutting line
DRAWN_BORDER_SHARE = 0.95  # of the hatching's border; with less, the section is broken out


def with_cuts(drawing: Drawing) -> Drawing:
    """The drawing with the planes of each section."""
    views = (replace(view, cuts=_cuts(view, drawing)) for view in drawing.views)
    return replace(drawing, views=tuple(views))


def _cuts(view: View, drawing: Drawing) -> tuple[Cut, ...]:
    if not view.facts.hatching and not view.facts.letter:
        return ()
    reach = drawing.tolerances.sloppy
    for parent in (other for other in drawing.views if other.axis != view.axis):
        depth = parent.across.index(view.axis)
        for line in parent.facts.cutting_lines:
            if line.letter == view.facts.letter and abs(line.heading[depth]) > 0.5:
                along = view.across.index(parent.across[1 - depth])
                if cuts := _steps(line.points[:, [1 - depth, depth]], along, reach):
                    straight = len(line.points) == 2
                    return (Cut(_window(view, drawing), cuts[0].level),) if straight else cuts
    if not view.facts.hatching:
        return ()
    return (Cut(_window(view, drawing), _likeliest_level(view, drawing)),)


def _steps(path: Floats, along: int, reach: float) -> tuple[Cut, ...]:
    """The planes of a cutting line whose (n, 2) corners are given as place and level."""
    path = path if path[0, 0] < path[-1, 0] else path[::-1]
    legs = [(a, b) for a, b in pairwise(path) if b[0] - a[0] > reach]
    borders = [-np.inf, *(a[0] for a, _ in legs[1:]), np.inf]
    for end, inner in ((0, 1), (-1, -2)):  # a half section ends at a leg along the line of sight
        if abs(path[end, 0] - path[inner, 0]) < reach:
            borders[end] = path[end, 0]
    cuts = []
    for (start, _), span in zip(legs, pairwise(borders)):
        window = WHOLE_VIEW.copy()
        window[:, along] = span
        cuts.append(Cut(window, float(start[1])))
    return tuple(cuts)


def _window(view: View, drawing: Drawing) -> Floats:
    """The part of a view that is cut: all, one half of a symmetric part, or a broken-out patch."""
    window, hatched = WHOLE_VIEW.copy(), region_in(view.facts.hatching)
    if hatched.is_empty:
        return window
    reach, box = drawing.tolerances.sloppy, np.reshape(hatched.bounds, (2, 2))
    drawn = shapely.multilinestrings(shapes_of(view.strokes)).buffer(reach, quad_segs=1)
    if (hatched.boundary & drawn).length < DRAWN_BORDER_SHARE * hatched.length:
        return box + [[-reach], [reach]]
    outline = _outline(view, reach)
    for axis, middle in enumerate(drawing.size[view.across] / 2):
        sides = box[:, axis] - middle
        # A half section reaches the outline on its side. A plane through one lug does not.
        one_sided = sides[0] > -reach or sides[1] < reach
        reaches_outline = np.abs(sides).max() > middle - reach
        if one_sided and reaches_outline and is_symmetric(outline, axis, middle):
            window[int(sides[1] < reach), axis] = middle
            break
    return window


def _likeliest_level(view: View, drawing: Drawing) -> float:
    """The level, through the part's middle or a hole, at which other views match the hatching."""
    middle, reach = float(drawing.size[view.axis]) / 2, drawing.tolerances.sloppy / 3
    others = [other for other in drawing.views if other.axis != view.axis]
    centres = {
        round(stroke.centre[other.across.index(view.axis)], 6)
        for other in others
        for stroke in other.strokes
        if stroke.sweep > 3
    }
    corners = np.vstack(view.facts.hatching)

    def merit(level: float) -> int:
        met = 0
        for other in others:
            depth = other.across.index(view.axis)
            line = np.array([(-1, level), (2 * drawing.diagonal, level)])[:, :: 2 * depth - 1]
            points = shapely.intersection(shapes_of(other.strokes), shapely.linestrings(line))
            places = np.unique(shapely.get_coordinates(points)[:, 1 - depth].round(4))
            own = np.sort(corners[:, view.across.index(other.across[1 - depth])])
            met += int((np.abs(offsets_to_nearest(places, own)) < reach).sum())
        return met

    return max([middle, *sorted(centres, key=lambda c: abs(c - middle))[:MOST_PLANES]], key=merit)


def seen_through(section: View, drawing: Drawing) -> View:
    """A section as an approximate outside view: all lines within its outline become hidden."""
    reach = drawing.tolerances.sloppy
    middles = shapely.line_interpolate_point(shapes_of(section.strokes), 0.5, normalized=True)
    within = shapely.contains(_outline(section, reach).buffer(-reach), middles)
    strokes = (replace(s, hidden=True) if h else s for s, h in zip(section.strokes, within))
    return replace(section, strokes=tuple(strokes), cuts=())


def _outline(view: View, reach: float) -> shapely.Geometry:
    chains = [stroke.points for stroke in view.strokes]
    return filled(shapely.union_all(faces_of(chains, reach / 10, reach)))
