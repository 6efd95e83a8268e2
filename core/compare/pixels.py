"""How far a solid's views are from the drawn ones, counted in pixels.

This is the quick form of the comparison's cost, for the many trials of machining.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import Manifold

from ..evidence.tracing import TracedView, Tracing, tracing_of
from ..geometry.arrays import Floats, Ints
from ..geometry.mesh import Mesh
from ..geometry.scanning import points_along
from ..model.clock import Clock, Work
from ..model.drawing import Drawing
from ..model.stroke import Stroke
from ..part.cutters import Shown
from ..part.workpiece import body_of
from ..strokes.measures import segments_of
from .facets import Facets
from .pictorials import posed
from .raster import DOUBTFUL, Raster, Window

PIXELS = 480  # along the part's diagonal
_FEWEST_ACROSS, _MOST_PIXELS = 36, 2400  # across a thin part; along the diagonal
_UNLIKE_PICTORIAL = 0.6  # of its lines: with more mismatch, it does not show the solid
_MOST_PICTORIALS = 3  # of one sheet
_MOST_LEFT_IN_PICTORIAL = 0.02  # of its lines; the right solid seldom leaves any
_SAMPLE_STRIDE = 7  # every so many pixels of a face are searched for its lowest place
_MOST_CORNERS = 600  # of a hull or a floor, that are matched with a pictorial
_LEAST_FLOOR_SEEN, _MOST_FLOORS = 0.06, 2  # the share of its border; how many depths are offered
_LEAST_STEP = 8  # pixels of undrawn edge within a face

Span = tuple[float, float]


class Change(NamedTuple):
    """How the cost would change with another solid."""

    gains: dict[TracedView, float]
    harm: float  # the total rise over the pixels that would cost more
    patches: dict[TracedView, tuple[Window, Floats, Floats]]  # its pixels' costs and nearness

    @property
    def gain(self) -> float:
        """By how much the cost would fall."""
        return sum(self.gains.values())


class Mismatch:
    """The cost of each pixel of each view, for the solid that was last accepted."""

    def __init__(self, tracing: Tracing, clock: Clock) -> None:
        self.tracing, self._clock = tracing, clock
        size, diagonal = tracing.drawing.size, tracing.drawing.diagonal
        # (3,) in mm
        self.pixel = np.clip(size / _FEWEST_ACROSS, diagonal / _MOST_PIXELS, diagonal / PIXELS)
        self.rasters = {each: Raster(each, self.pixel) for each in tracing.views}
        self.drawn = sum(float(r.visible.sum() + r.hidden.sum()) for r in self.rasters.values())
        self.pictorials: list[Raster] = []  # they are among the rasters
        self._beside: dict[int, tuple[Shown, list[tuple[Raster, Ints]]]] = {}
        self.work = 0  # in triangles; pixels count by the time that they take

    @property
    def cost(self) -> float:
        """The sum over all pixels."""
        return sum(float(raster.costs.sum()) for raster in self.rasters.values())

    @property
    def sided_cost(self) -> float | None:
        """The cost in all views but the roundest; None unless they are symmetric in its depth.

        If they are, the projection decides only from which side they are seen.
        """
        axis = max(self.rasters, key=lambda view: sum(arc.length for arc in view.arcs)).view.axis
        cost = 0.0
        for view in self.tracing.beside(axis):
            raster, ends = self.rasters[view], segments_of(view.view.strokes)
            k = view.view.across.index(axis)
            ends[..., k] = self.tracing.drawing.size[axis] - ends[..., k]
            if not raster.near_any.ravel()[raster.pixels_on(ends)[1]].all():
                return None
            cost += float(raster.costs.sum())
        return cost

    def spend(self, triangles: int) -> None:
        """Count some compared triangles, here and on the clock."""
        self.work += triangles
        self._clock.spend(Work.COMPARED, triangles)

    def change(self, solid: Manifold, box: Floats | None = None) -> Change:
        """Compare a solid that differs from the accepted one only within a (2, 3) box."""
        return [*self.changes(solid, box)][-1]

    def changes(self, solid: Manifold, box: Floats | None) -> Iterator[Change]:
        """The same view by view, so that a hopeless trial can stop. Only the last one is whole.

        The others assume that the views which are yet to come will be mended altogether.
        """
        whole, harm, patches = Facets.of(solid), 0.0, {}
        self.spend(1000 + len(whole.corners))
        windows = {view: raster.window(box) for view, raster in self.rasters.items()}
        gains = {view: float(self.rasters[view].costs[at].sum()) for view, at in windows.items()}
        for view in sorted(gains, key=lambda view: (bool(view.view.cuts), -gains[view])):
            raster, window, facets = self.rasters[view], windows[view], whole
            if raster.removed:
                facets = Facets.of(solid - raster.removed)
                self.spend(len(facets.corners))
            costs, nearest = raster.costs_of(facets, window)
            self.spend(costs.size // 60)
            rise = costs - raster.costs[window]
            gains[view], harm = -float(rise.sum()), harm + float(rise.clip(0).sum())
            patches[view] = window, costs, nearest
            yield Change(gains, harm, patches)

    def add_pictorials(self, solid: Manifold, most: float = _UNLIKE_PICTORIAL) -> None:
        """From now on, compare with the pictorial views that have the accepted solid's outline.

        Those that leave over more than the `most` share of their lines are passed over.
        """
        for strokes in self.tracing.drawing.pictorials[:_MOST_PICTORIALS]:
            self._add_pictorial(strokes, solid, most)

    def _add_pictorial(self, strokes: Sequence[Stroke], solid: Manifold, most: float) -> None:
        hull = np.asarray(solid.hull().to_mesh64().vert_properties)[:, :3]
        if not (found := posed(strokes, hull[:: len(hull) // _MOST_CORNERS + 1])):
            return
        (view, poses), facets = found, Facets.of(solid)
        pixel, pictures = np.full(3, self.pixel.max()), []
        raster = Raster(view, pixel, is_pictorial=True, is_patchy=self.tracing.drawing.is_traced)
        for raster.pose in poses:
            self.spend(1000 + len(facets.corners))
            pictures.append(raster.costs_of(facets, raster.window(None)))
        best = int(np.argmin([costs.sum() for costs, _ in pictures]))
        if pictures[best][0].sum() < most * raster.costs.sum():
            raster.pose, (raster.costs, raster.nearest) = poses[best], pictures[best]
            self.rasters[view] = raster
            self.pictorials.append(raster)
            self.drawn += float(raster.visible.sum() + raster.hidden.sum())

    def left_at(self, box: Floats, pictorials: bool = False) -> float:
        """The present cost at a (2, 3) box: in all views, or only in the `pictorials`."""
        rasters = self.pictorials if pictorials else self.rasters.values()
        return sum(float(raster.costs[raster.window(box)].sum()) for raster in rasters)

    def saved(self) -> Change:
        """The change that will bring back the present solid."""
        rasters = self.rasters.items()
        return Change({}, 0, {v: (r.window(None), +r.costs, +r.nearest) for v, r in rasters})

    def deepest(self, view: TracedView, face: shapely.Geometry) -> Floats | None:
        """(2,) where the solid is lowest in a face of a view; None unless it has a step there."""
        raster, box = self.rasters[view], np.zeros((2, 3))
        box[:, view.view.across] = np.reshape(face.bounds, (2, 2))
        window = raster.window(box)
        undrawn = (raster.costs[window] > 1) & ~raster.near_solid[window]
        if shapely.contains_xy(face, *raster.places(window, undrawn).T).sum() < _LEAST_STEP:
            return None
        places = raster.places(window, clear := ~raster.near_solid[window])[::_SAMPLE_STRIDE]
        inside = shapely.contains_xy(face, *places.T)
        depths = raster.nearest[window][clear][::_SAMPLE_STRIDE][inside]
        lowest = np.flatnonzero(depths < depths.min(initial=np.inf) + 0.1)
        return places[inside][lowest[len(lowest) // 2]] if len(lowest) else None

    def floors(self, plan: TracedView, edges: Floats, top: float, deepest: float) -> list[float]:
        """The depths below a level at which pictorials have (n, 2, 2) edges of a view left over."""
        view, step = plan.view, self.pixel.max() / 2
        if not self.pictorials or not len(depths := np.arange(3 * step, deepest - 3 * step, step)):
            return []
        flat = points_along(edges / step)[1] * step
        flat = flat[:: len(flat) // _MOST_CORNERS + 1]
        points = np.empty((len(depths), len(flat), 3))
        points[..., view.across], points[..., view.axis] = flat, top - view.side * depths[:, None]
        votes = np.zeros(len(depths))
        for raster in self.pictorials:
            if raster.pose is not None and raster.pose[2, view.axis] * view.side > 0:
                votes += raster.lacks(points).mean(1)
        votes = np.convolve(votes, (0.25, 0.5, 0.25))[1:-1]
        peaks = np.flatnonzero((votes >= np.r_[np.inf, votes[:-1]]) & (votes > np.r_[votes[1:], 0]))
        peaks = peaks[votes[peaks] > _LEAST_FLOOR_SEEN]
        return [float(f"{d:.3g}") for d in depths[peaks[np.argsort(-votes[peaks])[:_MOST_FLOORS]]]]

    def accept(self, change: Change) -> Change:
        """Make a change's solid the present one, and return the change that undoes it."""
        old = {}
        for view, (at, costs, nearest) in change.patches.items():
            raster = self.rasters[view]
            old[view] = at, raster.costs[at].copy(), raster.nearest[at].copy()
            raster.costs[at], raster.nearest[at] = costs, nearest
        losses = {view: -gain for view, gain in change.gains.items()}
        return Change(losses, change.gain + change.harm, old)

    def along(self, shown: Shown) -> float:
        """The present cost on and beside some segments."""
        if id(shown) not in self._beside:  # the entry keeps `shown` alive, and so its id unique
            self._beside[id(shown)] = shown, list(self._pixels_beside(shown))
        return sum(float(raster.costs.take(at).sum()) for raster, at in self._beside[id(shown)][1])

    def _pixels_beside(self, shown: Shown) -> Iterator[tuple[Raster, Ints]]:
        for view in dict.fromkeys(view for view, _ in shown):
            raster, ends = self.rasters[view], np.vstack([e for own, e in shown if own is view])
            beside = np.zeros(raster.costs.size, bool)
            beside[raster.pixels_on(ends)[1][:, None] + raster.neighbours] = True
            yield raster, np.flatnonzero(beside)

    def unexplained(self, view: TracedView, ends: Floats) -> Floats:
        """For each of (n, 2, 2) drawn segments, the share of its pixels that the solid lacks."""
        raster = self.rasters[view]
        which, pixels = raster.pixels_on(ends)
        lacking = np.bincount(which, raster.costs.ravel()[pixels] > DOUBTFUL / 2, len(ends))
        return lacking / np.bincount(which, minlength=len(ends))

    def forecast(self, plan: TracedView, edges: Floats, span: Span) -> tuple[float, float]:
        """The most that a cut can mend and the least harm that it does, found without a Boolean.

        It is the region within (n, 2, 2) edges of a view, cut between two levels.
        """
        box = np.empty((2, 3))
        box[:, plan.view.across] = edges.min((0, 1)), edges.max((0, 1))
        box[:, plan.view.axis] = span
        self.spend(200)
        each = [raster.forecast(plan, edges, box) for raster in self.rasters.values()]
        return sum(mended for mended, _ in each), sum(harm for _, harm in each)


def lacks_pictorial_lines(mesh: Mesh, drawing: Drawing) -> bool:
    """Whether a pictorial view has the outline of a solid, but edges that the solid has not."""
    if not drawing.pictorials or drawing.is_traced:
        return False
    mismatch = Mismatch(tracing_of(drawing), Clock())
    mismatch.add_pictorials(body_of(mesh), most=np.inf)
    shares = (
        (each.visible * each.costs).sum() / each.visible.sum() for each in mismatch.pictorials
    )
    return bool(max(shares, default=0) > _MOST_LEFT_IN_PICTORIAL)
