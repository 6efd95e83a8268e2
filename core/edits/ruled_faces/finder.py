"""Find the ruled faces that a drawing shows where a solid has something else.

A ruled face joins two curves (rails) by straight lines (rulings). A stroke is left over if the
solid does not explain it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...compare.blemishes import Blemishes
from ...compare.lines.edges import edge_on
from ...compare.lines.faults import Fault, extra_strokes
from ...geometry.arrays import Bools, Floats, dot, norm, unit
from ...geometry.polylines import places_of, points_at
from ...geometry.ruled import RuledFace
from ...geometry.sweeps import corners
from ...model.clock import Clock, Work
from ...model.drawing import Drawing
from ...part.shapes import Stack
from ...starts.cells.surfaces.rulings import faces_over
from ...starts.cells.surfaces.space_curves import curves_near, pieces_of
from ...strokes.projections import Projections

_SEEDS = 100  # points on undrawn edges; half as many more lie on left-over curves
_MOST_FACES = 36
_SHARES = np.array([0.04, 0.27, 0.5, 0.73, 0.96])  # of a ruling, at which the solid is probed
_PROBE_REACH = 1.2  # in face widths: how far from a face the solid's surface is sought
_MOST_MEAN_HEIGHT = 0.45  # of that reach
_LEAST_OUTLINE_DRAWN = 0.6  # of a face's silhouette in each view
_PROBE_DIRECTIONS = unit(corners(np.array([[-1.0] * 3, [1.0] * 3])))
_FAN = np.radians([-125, -80, -40, 0, 40, 80, 125])  # round a rail, from the way out of its face


@dataclass(frozen=True, eq=False)
class Misfit:
    """A ruled face whose normals look out of a solid, and how the solid departs from it."""

    face: RuledFace
    heights: Floats  # (rulings, shares) of the solid's surface above the face

    @staticmethod
    def of(face: RuledFace, stack: Stack, reach: float) -> Misfit | None:
        """The misfit; None if the solid has the face already, or no surface near it.

        A face that closes round an axis needs no such surface: it may be a missing hole or boss.
        """
        points, normals = face.grid(_SHARES)
        far = _PROBE_REACH * float(face.widths.max())
        # A hair off the face, so that a surface which is flush with it lies to one side.
        spots, ways = (points + reach / 100 * normals).reshape(-1, 3), far * normals.reshape(-1, 3)
        probes = zip(spots, ways, (held := stack.holds(spots)).tolist(), strict=True)
        heights = np.reshape([_heights(stack, *probe) for probe in probes], (len(points), -1, 2))
        means = np.abs(heights).mean((0, 1))
        side, round_ = int(means.argmin()), face.radii.min() > 0 or face.radii.max() < 0
        if means[side] > _MOST_MEAN_HEIGHT and not round_:
            return None
        if round_ and np.abs(heights).min(2).mean() > _MOST_MEAN_HEIGHT / 2:
            side = int((held.mean() > 0.5) != (face.radii[0] > 0))
        heights = heights[..., side]
        missed = np.abs(heights[:, [0, -1]]) == 1  # the probe has passed beside a wall
        heights[:, [0, -1]] = np.where(missed, heights[:, [1, -2]], heights[:, [0, -1]])
        if far * np.abs(heights).max() < reach:
            return None
        return Misfit(face.flipped, far * heights[:, ::-1]) if side else Misfit(face, far * heights)

    def holds(self, points: Floats, reach: float) -> Bools:
        """Whether each of (n, 3) points lies between the face and the solid's surface."""
        face, middles = self.face, self.face.rulings.mean(1)
        k = (dot(middles, middles) - 2 * points @ middles.T).argmin(1)
        offsets, widths = points - middles[k], face.widths[k]
        across, along, up = (dot(offsets, w[k]) for w in (face.across, face.along, face.normals))
        inside = np.abs(across) < widths / 2 + reach
        inside &= np.abs(along) < _PROBE_REACH * face.widths.max()
        inside &= up < self.heights.max(1, initial=0)[k] + reach + widths / 10
        inside &= up > self.heights.min(1, initial=0)[k] - reach - widths / 10
        beyond = (k == 0) & (along < -reach) | (k == len(middles) - 1) & (along > reach)
        return np.asarray(inside & (face.closed | ~beyond))


def _heights(stack: Stack, point: Floats, way: Floats, held: bool) -> tuple[float, float]:
    """The surface's height above a point, in shares of `way`: if that points out, and if in."""
    hits = [2 * share - 1 for share in stack.crossings(point - way, point + way)]
    ahead = min((height for height in hits if height >= 0), default=1.0)
    behind = max((height for height in hits if height < 0), default=-1.0)
    return (ahead, -behind) if held else (behind, -ahead)


class Offer(NamedTuple):
    """A face, and the length of wrong lines that it should remove, less those that it adds."""

    face: RuledFace
    gain: float


def are_alike(one: RuledFace, other: RuledFace, reach: float) -> bool:
    """Whether two faces are equally wide, like the chamfers of one design step."""
    return bool(abs(one.width - other.width) < 2 * reach)


class RuledFaceFinder:
    """Searches near a solid's undrawn edges and left-over strokes."""

    def __init__(self, stack: Stack, drawing: Drawing, faults: Sequence[Fault]) -> None:
        self._stack, self._tolerances = stack, drawing.tolerances
        self._blemishes, reach = Blemishes(stack.mesh, drawing), drawing.tolerances.reach
        self._drawn = Projections(drawing, reach / 2)
        self._left = Projections(drawing, reach / 2, extra_strokes(drawing, faults))

    def offers(self, clock: Clock) -> list[Offer]:
        """The faces, best first. Narrow ones go before wide ones, which may cover them."""
        pieces = pieces_of(self._drawn, self._tolerances.reach, clock)
        if len(pieces) < 2 or not len(seeds := self._seeds(pieces)):
            return []
        curves = curves_near(seeds, pieces, self._trust(pieces[:, 4::8]), self._tolerances, clock)
        if len(curves) < 2:
            return []
        probes = [points_at(curve, _SHARES * places_of(curve)[-1]) for curve in curves]
        trust, found = self._trust(np.array(probes)), list[Offer]()
        faces = faces_over(seeds, curves, trust, self._drawn, self._tolerances)
        for count, face in enumerate(islice(faces, 3 * _MOST_FACES)):
            # Later faces have little evidence, unless they resemble one that gains.
            alike = (are_alike(face, o.face, self._tolerances.reach) for o in found if o.gain > 0)
            if count >= _MOST_FACES and not any(offer.gain > 0 for offer in found):
                break
            clock.tick(Work.PROPOSAL, 2)
            if count < _MOST_FACES or any(alike):
                clock.spend(Work.PROPOSAL, 3)
                if (gain := self._gain(face)) is not None:
                    found.append(Offer(face, gain))
        return sorted(found, key=lambda offer: -offer.gain / offer.face.width**0.25)

    def _trust(self, probes: Floats) -> Floats:
        """(n,) how likely each of n curves is an edge, from (n, m, 3) points on it.

        Most are chance meetings of other edges' strokes, deep in the solid or far out in the air.
        """
        touches = self._near_surface(probes, 3 * self._tolerances.reach).mean(1)
        return np.asarray((0.2 + touches) * (1 + (self._left.count(probes) > 0).mean(1)))

    def _near_surface(self, points: Floats, reach: float) -> Bools:
        held = self._stack.holds(points[..., None, :] + reach * _PROBE_DIRECTIONS)
        return np.asarray(held.any(-1) & ~held.all(-1))

    def _seeds(self, pieces: Floats) -> Floats:
        """(n, 3) points at which the solid is wrong."""
        probes, blemishes = pieces[:, 8:-8:8], self._blemishes
        lengths = self._left.count(probes) * norm(pieces[:, -1] - pieces[:, 0])[:, None]
        probes, lengths = probes[lengths > 0], lengths[lengths > 0]
        near = self._near_surface(probes, self._tolerances.blend / 8)
        undrawn = _spread(blemishes.undrawn_points, blemishes.undrawn_lengths, _SEEDS)
        return np.vstack([undrawn, _spread(probes[near], lengths[near], _SEEDS // 2)])

    def _gain(self, face: RuledFace) -> float | None:
        reach, width = self._tolerances.reach, float(face.widths.max())
        steps = norm(np.gradient(face.rulings, axis=0))
        explained = float((self._left.count(face.rulings) * steps).sum())
        drawn = self._drawn.along(face.rulings[[0, -1]])
        # No view could disprove a wide face that only comes near a smooth one.
        vague = explained < width > self._tolerances.blend and not drawn.all()
        if vague or not self._outlines_are_drawn(face):
            return None
        loose = self._loose_length(face, steps)
        if loose > steps.sum() / 2 + explained:
            return None
        if not (misfit := Misfit.of(face, self._stack, reach)):
            return None
        blemishes = self._blemishes
        mended = blemishes.undrawn_lengths[misfit.holds(blemishes.undrawn_points, reach)].sum()
        stepped = ~drawn & (np.abs(misfit.heights[[0, -1]]).max(1) > 2 * reach)
        loose += 2 * (not face.closed) * face.widths[[0, -1]] @ stepped
        mean_height = np.abs(misfit.heights).mean()
        closeness = max(1 - 2 * mean_height / (_PROBE_REACH * width), _MOST_MEAN_HEIGHT)
        return float((mended + explained / 2 - loose) * closeness)

    def _outlines_are_drawn(self, face: RuledFace) -> bool:
        points, normals = face.grid(_SHARES)
        for index, view in enumerate(self._drawn.views):
            outline = edge_on(points, normals[..., view.axis])
            drawn = self._drawn.in_view(index, outline, self._tolerances.reach)
            if len(outline) > 2 and drawn.mean() < _LEAST_OUTLINE_DRAWN:
                return False
        return True

    def _loose_length(self, face: RuledFace, steps: Floats) -> float:
        """The length of a face's border that no face of the solid meets from outside."""
        points, normals, ways = (each[..., None, :] for each in face.border)
        fan = np.cos(_FAN)[:, None] * ways + np.sin(_FAN)[:, None] * normals
        held = self._stack.holds(points + 3 * self._tolerances.reach * fan)
        lengths = np.vstack([steps, face.widths[[0, -1]] * (not face.closed)])
        return float(lengths[held.all(2) | ~held.any(2)].sum())


def _spread(points: Floats, lengths: Floats, count: int) -> Floats:
    """Up to `count` of (n, 3) points, spread evenly by the (n,) lengths that they stand for."""
    wanted = (np.arange(count) + 0.5) / count * lengths.sum()
    return points[np.unique(lengths.cumsum().searchsorted(wanted))] if len(points) else points
