"""The union and the cut that give a solid a ruled face, in place of whatever it has there.

Each is a slab standing on the face, which joins two curves (rails) by straight lines (rulings).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Bools, Floats, cross, dot, following, norm, unit
from ...geometry.ruled import RuledFace
from ...model.tolerances import Tolerances
from ...part.shapes import Loft, Operation, Primitive, RuledSlab, Stack
from .finder import Misfit

_FLUSH_DISTANCE = 0.7  # of the reach: a surface that is so near the face is left as it is
_FLARE = 0.9  # in heights: how far a slab's wall leans out, unless a face stops it


def with_faces(stack: Stack, faces: Sequence[RuledFace], tolerances: Tolerances) -> Stack:
    """The stack with each of the faces that it lacks."""
    for face in faces:
        if misfit := Misfit.of(face, stack, tolerances.reach):
            stack = stack.then(_slabs(misfit, stack, tolerances))
    return stack


def _slabs(misfit: Misfit, stack: Stack, tolerances: Tolerances) -> list[Primitive]:
    """The join that fills what is missing behind the face, and the cut that clears its front."""
    dents, bumps = ((sign * misfit.heights).max(1, initial=0) for sign in (-1, 1))
    dented, bumpy = (each > _FLUSH_DISTANCE * tolerances.reach for each in (dents, bumps))
    found = [_Side(misfit.face, False, stack, tolerances).primitive(bumps, dented | bumpy)]
    if dented.any():
        behind = _Side(misfit.face.flipped, True, stack, tolerances)
        found.insert(0, behind.primitive(dents, dented))
    return found


class _Side:
    """The space on one side of a face, which is to be all solid if it `fills`, and else all air."""

    def __init__(self, face: RuledFace, fills: bool, stack: Stack, tolerances: Tolerances) -> None:
        self._face, self._fills, self._stack, self._tolerances = face, fills, stack, tolerances

    def primitive(self, heights: Floats, wanted: Bools) -> Primitive:
        """The slab or loft that clears (n,) heights over the face, at the `wanted` rulings."""
        radii = self._face.radii
        operation: Operation = "union" if self._fills else "difference"
        if radii.min() > 0 and (heights > radii / 2).any():
            return Primitive("loft", "boss" if self._fills else "pocket", operation, self._loft())
        return Primitive("ruled slab", "face", operation, self._slab(heights, wanted))

    def _loft(self) -> Loft:
        """The loft within a closed face. An end overshoots its rail if harmless, or is flat."""
        face, reach = self._face, self._tolerances.reach
        margins = self._margins(np.ones(len(face.rulings), bool))[:-1]
        spokes = face.rulings - face.rulings.mean(0)
        axes = unit(cross(spokes, following(spokes)).sum(0))
        axes *= np.sign(dot(axes, face.border[2][:-1].sum(0)))[:, None]
        depth = 1.5 * float(np.ptp(dot(spokes, axes), axis=0).max()) + 3 * reach
        passing = self._fills * self._tolerances.chord * face.border[1][:-1]
        free = norm(margins[:1]) > reach / 2
        return Loft(face.rulings + margins - passing, True, free[..., None] * axes, depth)

    def _slab(self, heights: Floats, wanted: Bools) -> RuledSlab:
        """The slab on the face. At rulings that are not `wanted` it keeps clear of the solid."""
        face, reach, chord = self._face, self._tolerances.reach, self._tolerances.chord
        (_, normals, ways), wanted = face.border, face.widest(wanted, 2)
        lifts = np.where(wanted, -chord * self._fills, face.widest(heights, 1) + 2 * chord)
        heights = np.minimum(1.3 * face.widest(heights, 2), face.widths.max()) + 2 * reach
        margins = self._margins(wanted)
        rulings = face.rulings + lifts[:, None, None] * normals[:-1] + margins[:-1]
        tops = face.rulings + heights[:, None, None] * (normals[:-1] + face.normals[:, None]) / 2
        sideways = ways[:-1].copy()
        for end in () if face.closed else (0, -1):
            rulings[end] += margins[-1, end]
            sideways[end] += ways[-1, end]
        for k, side in np.ndindex(len(tops), 2):
            way = heights[k] * sideways[k, side]
            tops[k, side] += self._flare(tops[k, side], way, face.widths[k])
        depth = float(heights.max())
        return RuledSlab(rulings, face.closed, (tops - rulings) / depth, depth)

    def _margins(self, wanted: Bools) -> Floats:
        """(n + 1, 2, 3) how far the slab passes the face's border: amply, where harmless."""
        (points, normals, ways), reach = self._face.border, self._tolerances.reach
        free = self._stack.holds(points + 3 * reach * (ways - normals / 5)) == self._fills
        free[:-1] = free[:-1][wanted].mean(0) > 0.5
        return np.where(free, reach, (not self._fills) * self._tolerances.chord)[..., None] * ways

    def _flare(self, top: Floats, way: Floats, width: float) -> Floats:
        """(3,) the step from the top of an upright wall to the solid's next face, either way."""
        length = float(norm(way))
        for back in np.minimum([_FLARE, 3 * _FLARE], width / length / 2).tolist():
            if self._stack.holds(start := top - back * way) == self._fills:
                share = min(self._stack.crossings(start, top + _FLARE * way), default=1)
                return (share * (back + _FLARE) - back - self._tolerances.chord / length) * way
        return np.zeros(3)
