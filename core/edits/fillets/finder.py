"""Find the fillets and chamfers that a drawing shows on a solid's sharp edges.

A chain is a run of edges that one fillet follows, and a tip is one of its ends. A stroke is left
over if the solid does not explain it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...compare.blemishes import Blemishes
from ...compare.lines.edges import FLAT, edge_on
from ...compare.lines.faults import Fault, extra_strokes
from ...geometry.arrays import Bools, Floats, norm
from ...model.drawing import Drawing
from ...part.shapes import RollingChamfer, RollingFillet
from ...part.shapes.rolling_fillet import FLUSH
from ...starts.cells.surfaces.blends.ends import drawn_radii
from ...starts.cells.surfaces.blends.sharpening import chamfer_widths
from ...strokes.projections import Projections
from .chains import Chain
from .junctions import Tip, tips_of

_MOST_RADII = 6
_END_REACH = 1.5  # in radii, from a tip to what it meets
_LEAST_ROOM = 0.5  # of its width, for a fillet that spills over the rim of a face
DRAWN_SHARE = 0.7  # of a line's points, for it to count as drawn


@dataclass(frozen=True, eq=False)
class Fillet:
    """One way to round or chamfer a chain."""

    chain: Chain
    shape: RollingFillet
    merit: float  # above 0, and about 1 more for each line that confirms its radius
    explains: bool  # it has a line where a stroke was left over
    ended: Bools  # for each tip, whether the views draw the fillet's end there
    mitred: Bools  # and whether they draw its mitre with another
    doubtful: bool = False  # it is wider than one of its faces, or hardly shows

    @property
    def kind(self) -> tuple[float, bool, bool]:
        """Its radius, whether it is convex, and whether it is a chamfer."""
        return self.shape.radius, self.chain.convex, isinstance(self.shape, RollingChamfer)


class FilletFinder:
    """Matches a drawing's radii and left-over strokes with the chains of one solid."""

    def __init__(self, drawing: Drawing, faults: Sequence[Fault]) -> None:
        self._refused = set[tuple[bytes, float]]()  # most chains outlast a pass unchanged
        self._views, self._reach = drawing.views, drawing.tolerances.reach
        radii = drawn_radii(drawing, self._reach)
        self._radii = radii[radii < drawing.tolerances.blend][:_MOST_RADII].tolist()
        self._widths = chamfer_widths(drawing)[:_MOST_RADII]
        extra = extra_strokes(drawing, faults)
        self._drawn = Projections(drawing, self._reach / 2)
        self._left, self._bends = Projections(drawing, self._reach / 2, extra), []
        for left in extra:
            slanted = (s for s in left if np.ptp(s.bounds, axis=0).min() > self._reach)
            self._bends.append(np.reshape([s.points[len(s.points) // 2] for s in slanted], (-1, 2)))

    def on(
        self,
        chain: Chain,
        blemishes: Blemishes,
        junctions: Mapping[Tip, list[Tip]],
        made: Sequence[Fillet],
    ) -> list[Fillet]:
        """The fillets that fit between a chain's faces and have evidence, the best last.

        Evidence is that the chain is not drawn, that the fillet explains a stroke, or that it
        continues another fillet: one in `made`, or one that ends in a step that is not drawn.
        """
        own = np.isin(blemishes.undrawn_edges, chain.members)
        denied = blemishes.undrawn_lengths[own].sum() > (1 - DRAWN_SHARE) * chain.length
        if not own.any() and self._shows_as_crease(chain):
            return []
        beside = 0 if denied else self._to_bend(chain)
        if beside < 2 * max(self._widths, default=0) and (chamfer := self._chamfer(chain)):
            # A fillet has the same borders, which some programs draw.
            room = chain.widths(blemishes.edges)
            fillet = self.fitted(chain, chamfer.shape.radius, room, junctions)
            return [fillet if fillet and fillet.explains else chamfer]
        tips = chain.points[[0, -1]][: len(chain.ends), None]
        to_step = norm(blemishes.undrawn_points[~own] - tips).min(1, initial=np.inf)
        nearest = 0 if denied else min([*to_step / _END_REACH, 2 * beside])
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
            goes_on = (apart < self._reach / 2 + radius / 20).mean(1) > DRAWN_SHARE
            for mate in (each.chain for each in made if each.kind == fillet.kind):
                goes_on |= mate.distances(tips[:, 0]) < _END_REACH * radius
            if denied or fillet.explains or (goes_on & (to_step < _END_REACH * radius)).any():
                # Beyond such a step there is only as much air as the other fillet has made.
                overruns = np.where(goes_on, FLUSH, fillet.shape.overruns)
                shape = replace(fillet.shape, overruns=overruns)
                merit = fillet.merit + goes_on.sum()
                found.append(replace(fillet, shape=shape, merit=float(merit)))
        least = DRAWN_SHARE * max((fillet.merit for fillet in found), default=0)
        return sorted((f for f in found if f.merit > least), key=lambda fillet: fillet.merit)

    def _shows_as_crease(self, chain: Chain) -> bool:
        """Whether some view has the chain between two faces that both face it, or both away.

        Its stroke there is not an outline, so a blend would leave it unexplained.
        """
        facing = chain.normals[..., [view.axis for view in self._views]]
        crease = (np.abs(facing).min(1) > FLAT) & (facing.prod(1) > 0)
        return bool((crease.mean(0) > DRAWN_SHARE).any())

    def _chamfer(self, chain: Chain) -> Fillet | None:
        """The chamfer whose two borders are drawn in every view and partly left over, or None."""
        for width, along_faces in product(self._widths, (False, True)):
            rims = (shape := chain.chamfer(width, along_faces)).face[0][:, [0, -1]]
            rims = np.linspace(rims[:-1], rims[1:], 5)[1:-1]
            weights = norm(np.diff(shape.points, axis=0)) / chain.length
            drawn, left = weights @ self._seen(rims).mean(1)
            if drawn.min() > DRAWN_SHARE and left.max() > 1 - DRAWN_SHARE:
                ended = np.ones(len(chain.ends), bool)
                return Fillet(chain, shape, float(2 * drawn.sum()), True, ended, ended)
        return None

    def fitted(
        self, chain: Chain, radius: float, room: Floats, junctions: Mapping[Tip, list[Tip]]
    ) -> Fillet | None:
        """The fillet of one radius, if its outlines are drawn.

        If it is wider than the (2,) `room` on its faces, or hardly shows, it must explain a stroke.
        """
        key = np.r_[chain.points.mean(0), chain.length, room].round(3).tobytes(), radius
        if key in self._refused:
            return None
        shape = chain.fillet(radius)
        setbacks = np.median(shape.setbacks, axis=0)
        if shape.depth < self._reach or (room + self._reach < _LEAST_ROOM * setbacks).any():
            self._refused.add(key)
            return None
        points, normals = (each[:, 1:-1] for each in shape.face)
        outlines = [edge_on(points, normals[..., view.axis]) for view in self._views]
        drawn = np.concatenate([self._drawn.in_view(k, own) for k, own in enumerate(outlines)])
        if (share := drawn.mean() if len(drawn) else DRAWN_SHARE) < DRAWN_SHARE:
            self._refused.add(key)
            return None
        left = sum(self._left.in_view(view, own).sum() for view, own in enumerate(outlines))
        mitres = [
            shape.mitred(tip.end, tip.mitre(mate))
            for tip in tips_of(chain)
            for mate in filter(tip.can_mitre, junctions[tip])
        ]
        # For each way to end, and each tip: the shares of its section that are drawn and left over
        shown, wanted = self._seen(np.array([s.at_ends(points) for s in (shape, *mitres)])).mean(3)
        is_mitre = np.array([(each.ends != shape.ends).any(1) for each in (shape, *mitres)])
        explains = bool(left > points.shape[1] / 2 or (wanted > 0.5).any())
        doubtful = bool((setbacks > room + self._reach).any()) or shape.depth < 2 * self._reach
        if doubtful and not explains:
            return None
        common = 1 / (2 + [*self._radii, radius].index(radius))
        merit = float(2 * share + bool(left) + shown.max(0).sum() + wanted.max(0).sum() + common)
        whole = shown > DRAWN_SHARE
        return Fillet(chain, shape, merit, explains, whole[0], (whole & is_mitre).any(0), doubtful)

    def _to_bend(self, chain: Chain) -> float:
        """How near a chain comes, in any view, to the middle of a curve that is left over."""
        views = zip(self._views, self._bends, strict=True)
        return min(chain.distances(own, view.across).min(initial=np.inf) for view, own in views)

    def _seen(self, points: Floats) -> Bools:
        """(2, ...) whether every view draws each point; and if so, whether one has left it over."""
        drawn = self._drawn.in_all(points)
        left = drawn.copy()
        left[drawn] = self._left.count(points[drawn]) > 0
        return np.array([drawn, left])
