"""What a drawing says of the fillets and chamfers that a solid's sharp edges might have."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..geometry.arrays import Bools, Floats, norm
from ..geometry.strokes.buckets import StrokeBuckets
from ..model.drawing import Drawing
from ..shapes import RollingChamfer, RollingFillet
from ..surfaces.blends.ends import drawn_radii
from ..surfaces.blends.sharpening import LARGEST, chamfer_widths
from .blemishes import Blemishes
from .chains import Chain
from .edges import FLAT
from .faults import Fault
from .junctions import Tip, tips_of

_MOST_RADII = 6
_NEAR = 1.5  # radii, between the end of a chain and what it meets there
_MOSTLY = 0.7  # of a line's points


@dataclass(frozen=True, eq=False)
class Fillet:
    """One way to round or chamfer a chain."""

    chain: Chain
    shape: RollingFillet
    merit: float  # above 0, and about 1 more for each line that speaks for its radius
    explains: bool  # it has a line where a stroke was left over
    ended: Bools  # for each tip, whether the views draw the fillet's end there
    mitred: Bools  # and whether they draw its mitre with another

    @property
    def kind(self) -> tuple[float, bool, bool]:
        """Its radius, whether it is convex, and whether it is a chamfer."""
        return self.shape.radius, self.chain.convex, isinstance(self.shape, RollingChamfer)


class FilletFinder:
    """A drawing's radii, its strokes, and those of them that a solid has left over."""

    def __init__(self, drawing: Drawing, faults: Sequence[Fault]) -> None:
        self._views, self._reach = drawing.views, drawing.tolerances.reach
        radii = drawn_radii(drawing, self._reach)
        self._radii = radii[radii < LARGEST * drawing.diagonal][:_MOST_RADII].tolist()
        self._widths = chamfer_widths(drawing)[:_MOST_RADII]
        self._lookups, self._bends = [], []
        for view in drawing.views:
            left = [f.stroke for f in faults if f.kind == "extra" and f.view == view.name]
            size = drawing.size[view.across]
            self._lookups.append(
                [StrokeBuckets(own, size, self._reach / 2) for own in (view.strokes, left)]
            )
            slanted = (s for s in left if np.ptp(s.bounds, axis=0).min() > self._reach)
            self._bends.append(np.reshape([s.points[len(s.points) // 2] for s in slanted], (-1, 2)))

    def on(
        self,
        chain: Chain,
        blemishes: Blemishes,
        junctions: Mapping[Tip, list[Tip]],
        made: Sequence[Fillet],
    ) -> list[Fillet]:
        """Those that fit between a chain's faces and that something speaks for, the best last.

        The chain is not drawn; or the fillet explains a stroke; or it goes on from another, which
        ends in a step that is not drawn, or is among those `made`.
        """
        own = np.isin(blemishes.undrawn_edges, chain.members)
        denied = blemishes.undrawn_lengths[own].sum() > (1 - _MOSTLY) * chain.length
        if denied and (chamfer := self._chamfer(chain)):
            return [chamfer]
        tips = chain.points[[0, -1]][: len(chain.ends), None]
        to_step = norm(blemishes.undrawn_points[~own] - tips).min(1, initial=np.inf)
        nearest = 0 if denied else min([*to_step / _NEAR, 2 * self._to_bend(chain)])
        widest = np.inf if len(chain.ends) else chain.length
        if not (radii := [radius for radius in self._radii if nearest < radius < widest]):
            return []
        room, found = chain.widths(blemishes.edges), []
        corners = blemishes.points[(norm(blemishes.points - tips) < 2 * max(radii)).any(0)]
        for radius in radii:
            if not (fillet := self.fitted(chain, radius, room, junctions)):
                continue
            ends = fillet.shape.at_ends(fillet.shape.face[0][:, 1:-1])
            apart = norm(ends[:, :, None] - corners).min(2, initial=np.inf)
            goes_on = (apart < self._reach / 2 + radius / 20).mean(1) > _MOSTLY
            for mate in (each.chain for each in made if each.kind == fillet.kind):
                goes_on |= mate.distances(tips[:, 0]) < _NEAR * radius
            if denied or fillet.explains or (goes_on & (to_step < _NEAR * radius)).any():
                found.append(replace(fillet, merit=fillet.merit + float(goes_on.sum())))
        least = _MOSTLY * max((fillet.merit for fillet in found), default=0)
        return sorted((f for f in found if f.merit > least), key=lambda fillet: fillet.merit)

    def _chamfer(self, chain: Chain) -> Fillet | None:
        """The one whose two edges every view draws, if some of that is left over."""
        for width, along_faces in product(self._widths, (False, True)):
            rims = (shape := chain.chamfer(width, along_faces)).face[0][:, [0, -1]]
            rims = np.linspace(rims[:-1], rims[1:], 5)[1:-1]
            looks = np.array([self._look(rims, view) for view in range(len(self._views))])
            weights = norm(np.diff(shape.points, axis=0)) / chain.length
            drawn, left = (weights @ x.mean(0) for x in (looks[:, 0].all(0), looks[:, 1].any(0)))
            if drawn.min() > _MOSTLY and left.max() > 1 - _MOSTLY:
                ended = np.ones(len(chain.ends), bool)
                return Fillet(chain, shape, float(2 * drawn.sum()), True, ended, ended)
        return None

    def fitted(
        self, chain: Chain, radius: float, room: Floats, junctions: Mapping[Tip, list[Tip]]
    ) -> Fillet | None:
        """That of one radius, if its faces have the (2,) room and its outlines are drawn."""
        shape = chain.fillet(radius)
        setbacks = np.median(shape.setbacks, axis=0)
        if shape.depth < 2 * self._reach or (setbacks > room + self._reach).any():
            return None
        points, normals = (each[:, 1:-1] for each in shape.face)
        drawn, left = self._outlines(points, normals)
        if (share := drawn.mean() if len(drawn) else _MOSTLY) < _MOSTLY:
            return None
        ended = self._ends(shape)
        mitred = np.zeros_like(ended)
        for tip in tips_of(chain):
            for mate in filter(tip.can_mitre, junctions[tip]):
                looks = self._ends(shape.mitred(tip.end, tip.mitre(mate)))
                mitred[:, tip.end] = np.maximum(mitred, looks)[:, tip.end]
        shown, wanted = np.maximum(ended, mitred)
        explains = bool(left.sum() > points.shape[1] / 2 or (wanted > 0.5).any())
        common = 1 / (2 + self._radii.index(radius))
        merit = float(2 * share + left.any() + shown.sum() + wanted.sum() + common)
        return Fillet(chain, shape, merit, explains, ended[0] > _MOSTLY, mitred[0] > _MOSTLY)

    def _ends(self, shape: RollingFillet) -> Floats:
        """(2, tips) the shares of its ends that are drawn, and left over."""
        ends = shape.at_ends(shape.face[0][:, 1:-1])
        looks = np.array([self._look(ends, view) for view in range(len(self._views))])
        shown = looks[:, 0].all(0)
        return np.array([shown, shown & looks[:, 1].any(0)]).mean(2)

    def _to_bend(self, chain: Chain) -> float:
        """How near a chain comes, in any view, to the middle of a curve that is left over."""
        views = zip(self._views, self._bends, strict=True)
        return min(chain.distances(own, view.across).min(initial=np.inf) for view, own in views)

    def _look(self, points: Floats, view: int) -> Bools:
        """(2, ...) whether each of some points lies on a stroke, and on one that is left over."""
        flat = points[..., self._views[view].across]
        return np.array([lookup.drawn(flat) for lookup in self._lookups[view]])

    def _outlines(self, points: Floats, normals: Floats) -> Bools:
        """(2, m) the same for the places at which an (n, k, 3) grid on a face is seen edge-on."""
        places = (_edge_on(points, normals[..., view.axis]) for view in self._views)
        return np.hstack([self._look(own, view) for view, own in enumerate(places)])


def _edge_on(points: Floats, facing: Floats) -> Floats:
    """(m, 3) where a grid on a face turns away, from how much each of its points faces a view."""
    rows = np.concatenate([points, facing[..., None]], axis=2)
    found = [points[np.abs(facing) < FLAT]]
    for a, b in ((rows[:-1], rows[1:]), (rows[:, :-1], rows[:, 1:])):
        crossed = a[..., 3] * b[..., 3] < -(FLAT**2)
        a, b = a[crossed], b[crossed]
        found.append(((a * b[:, 3:] - b * a[:, 3:]) / (b[:, 3:] - a[:, 3:]))[:, :3])
    return np.vstack(found)
