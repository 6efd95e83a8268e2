"""Strips between parallel lines, which are how a view shows sheet metal edge-on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.arrays import Bools, Floats, unit
from ..geometry.profiles import left_of
from ..model.drawing import Drawing, View
from ..model.stroke import Stroke
from ..model.tolerances import APART
from ..strokes.measures import shapes_of
from .tracing import TracedView

THICKEST = 0.08  # of the diagonal
SHORTEST_FLANGE = 4  # in thicknesses
WIDEST_BEND = 4  # in thicknesses: the outer radius of an arc that marks a sheet
_PARALLEL_COSINE = 0.99
_MOST_LINES = 400  # of a view, the longest first


class Strips(NamedTuple):
    """The strips of one view."""

    widths: Floats  # (n,)
    normals: Floats  # (n, 2)
    offsets: Floats  # (n,) of the lower line, along the normal
    spans: Floats  # (n, 2) where both lines are drawn, along the normal turned clockwise

    @property
    def lengths(self) -> Floats:
        """(n,) over which both lines are drawn."""
        return self.spans[:, 1] - self.spans[:, 0]

    def where(self, own: Bools) -> Strips:
        """Some of the strips."""
        return Strips(*(column[own] for column in self))


def strips_of(
    strokes: Sequence[Stroke], widest: float, skew: float, shortest: float = SHORTEST_FLANGE
) -> Strips:
    """The strips that are `shortest` times as long as wide, and change in width by under `skew`."""
    lines = sorted((s for s in strokes if s.kind == "line"), key=lambda s: -s.length)
    ends = np.reshape([s.points for s in lines[:_MOST_LINES]], (-1, 2, 2))
    ways = unit(ends[:, 1] - ends[:, 0])
    # [a, b, end]: where line b's ends lie, along and across line a
    along, across = (np.einsum("ak,bek->abe", w, ends) for w in (ways, left_of(ways)))
    own = np.arange(len(ends))
    offset, span = across[own, own, 0], along[own, own]
    apart = across.mean(2) - offset[:, None]
    low, high = np.maximum(along.min(2), span[:, :1]), np.minimum(along.max(2), span[:, 1:])
    gap = np.abs(apart)
    thin = (np.ptp(across, axis=2) < skew) & (gap > skew) & (gap < widest)
    a, b = np.nonzero(np.triu(thin & (high - low > shortest * gap)))
    lower = offset[a] + np.minimum(apart[a, b], 0)
    return Strips(gap[a, b], left_of(ways[a]), lower, np.c_[low[a, b], high[a, b]])


def commonest_width(strips: Sequence[Strips], widest: float, error: float) -> float:
    """The width that the greatest length of strips has, within an error; 0 if none."""
    rows = np.vstack([np.empty((0, 2)), *(np.c_[each.widths, each.lengths] for each in strips)])
    rows = rows[rows[:, 0] < widest]
    if not len(rows):
        return 0.0
    widths, lengths = rows[np.argsort(rows[:, 0], kind="stable")].T
    sums = np.r_[0, np.cumsum(lengths)]
    low, high = (np.searchsorted(widths, widths + side * error) for side in (-1, 1))
    best = (sums[high] - sums[low]).argmax()
    own = slice(low[best], high[best])
    return float(np.average(widths[own], weights=lengths[own]))


def line_error(drawing: Drawing) -> float:
    """By how much two drawn lengths that are equal in the part may differ."""
    return APART * drawing.tolerance + drawing.noise


def wall_thickness(drawing: Drawing) -> float:
    """The thickness that a note gives a bent part, or that its views show; 0 if it has none.

    Chamfers and tangent lines make strips too. Those of a sheet have air on both sides and stand
    at an angle to others, or they run on round bends about two axes.
    """
    if drawing.wall or drawing.form:
        return drawing.wall
    widest = min(THICKEST * drawing.diagonal, 2 * drawing.size.min() / SHORTEST_FLANGE)
    error, views = line_error(drawing), drawing.views
    strips = [strips_of(view.strokes, widest, error) for view in views]
    free = [each.where(_stands_free(each, view, error)) for each, view in zip(strips, views)]
    width = commonest_width(free, widest, error)
    alike = (each.where(np.abs(each.widths - width) < error) for each in strips)
    normals = np.vstack([each.normals @ view.frame[:2] for each, view in zip(alike, views)])
    if width and np.abs(normals @ normals[0]).min() < _PARALLEL_COSINE:
        return width
    width = commonest_width(strips, widest, error)
    return width if bent_axes(drawing, width) > 1 else 0.0


def bent_axes(drawing: Drawing, thickness: float) -> int:
    """Along how many axes the views show both arcs of a tight bend in a sheet of some thickness."""
    error = line_error(drawing)
    gaps = ((view.axis, _gaps_between_arcs(view.strokes, error)) for view in drawing.views)
    return len({axis for axis, own in gaps if (np.abs(own - thickness) < error).any()})


def _stands_free(strips: Strips, view: View, error: float) -> Bools:
    """(n,) whether a way out of the view starts on both sides of each strip."""
    tree, far = shapely.STRtree(shapes_of(view.strokes)), 1e3 * strips.lengths.sum()
    normals, ways, free = strips.normals, -left_of(strips.normals), True
    middles = ways * strips.spans.mean(1)[:, None] + normals * strips.offsets[:, None]
    for side, gap in ((-1, -error), (1, strips.widths[:, None] + error)):
        starts, blocked = middles + normals * gap, np.zeros((3, len(ways)), bool)
        for row, way in zip(blocked, (ways, -ways, side * normals), strict=True):
            rays = shapely.linestrings(np.stack([starts, starts + far * way], 1))
            row[tree.query(rays, "intersects")[0]] = True
        free &= ~blocked.all(0)
    return np.asarray(free)


def _gaps_between_arcs(strokes: Sequence[Stroke], error: float) -> Floats:
    """(n,) the differences in radius of concentric arcs that may be those of a bend."""
    arcs = np.reshape([(*s.centre, s.radius) for s in strokes if 0 < s.sweep < 4], (-1, 3))
    arcs = arcs[:_MOST_LINES]
    apart = arcs[:, None] - arcs
    concentric, gaps = np.abs(apart[..., :2]).max(2) < 2 * error, apart[..., 2]
    return np.unique(gaps[concentric & (arcs[:, 2, None] < WIDEST_BEND * gaps)])


def material_of(view: TracedView) -> shapely.Geometry:
    """The metal in the view of a flat blank: its outline, less its cut-outs and slits."""
    outline, hair = view.outline, view.tracing.drawing.tolerances.chord / 10
    rim = [face for face in view.faces if face.exterior.dwithin(outline.boundary, hair)]
    # A face that rings another is a countersink or a chamfer.
    holes = [face for face in view.faces if face not in rim and not face.interiors]
    lines = shapes_of([stroke for stroke in view.visible if stroke.kind == "line"])
    borders = shapely.multilinestrings(shapely.get_rings(np.array(view.faces, object)))
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    slits = lines[~shapely.dwithin(borders, middles, hair)]
    slits = slits[shapely.dwithin(borders, slits, hair)]
    return outline - shapely.union_all([*holes, *shapely.buffer(slits, hair, cap_style="square")])
