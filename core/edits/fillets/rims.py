"""Cut a fillet off at the rim of a face that is too narrow for it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from ...geometry.arrays import unit
from ...geometry.sweeps import frame_along
from ...model.tolerances import Tolerances
from ...part.shapes import Extrusion, Outline, Primitive, RollingFillet, Stack
from .chains import Chain

_CLIP_HEIGHT = 4  # radii to either side of the face, so that the radius can still be changed
_PROBE_SHARES = np.array([0.05, 0.5, 0.95])[:, None, None]  # along each piece of a border


def rim_clips(
    strip: RollingFillet, chain: Chain, stack: Stack, tolerances: Tolerances
) -> Iterator[Primitive]:
    """The extruded outline of each flat face that a concave fillet spills over.

    It lies just within the rim, since a Boolean between coinciding walls leaves splinters.
    """
    for side in np.flatnonzero(chain.flat & (not chain.convex)).tolist():
        if not _spills(strip, side, stack, tolerances):
            continue
        frame = frame_along(inward := chain.normals[0, side])
        edge = chain.points @ frame.T
        level, height = float(edge[0, 2]), _CLIP_HEIGHT * strip.radius
        beneath = level + tolerances.overlap * float(inward @ frame[2])
        rings = map(shapely.LinearRing, stack.section(frame, beneath))
        section = shapely.build_area(shapely.GeometryCollection([*rings])).simplify(tolerances.grid)
        parts = shapely.get_parts(section.buffer(-tolerances.overlap, join_style="mitre"))
        if len(parts := parts[~shapely.is_empty(parts)]):
            face = parts[shapely.distance(parts, shapely.LineString(edge[:, :2])).argmin()]
            shape = Extrusion(Outline.of(face), frame, level - height, level + height)
            yield Primitive("extruded profile", "clip", "intersect", shape)


def _spills(strip: RollingFillet, side: int, stack: Stack, tolerances: Tolerances) -> bool:
    """Whether there is air under some of a fillet's border on one face."""
    sections = strip.face[0].copy()
    if len(strip.ends):
        sections[[0, -1]] = strip.at_ends(sections)
    to_edge, down = unit(strip.points - strip.face[0][:, -side]), strip.normals[:, side]
    border = sections[:, -side] + tolerances.reach * to_edge + tolerances.hair * down
    return not stack.holds(border[:-1] + _PROBE_SHARES * np.diff(border, axis=0)).all()
