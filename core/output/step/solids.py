"""The solids that a part may be written as, the cleanest first, and the check of each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ThreeViewError
from ...geometry.nearest import Triangles
from ...model.tolerances import SAME, Tolerances
from . import topology
from .facets import Facets, extent_of, facets_of
from .operand import Operand
from .sewing import sewn
from .sewing.boundaries import boundary_of
from .snapping import FIT_TOLERANCE, Snapper
from .surfaces import Surface
from .topology import Brep

# In chords: how far off a surface a scrap may lie, and the longest edge that becomes a corner.
# Then the further room for a scrap, in sags of the facets round it; and whether loops are split.
# Each attempt also puts the seams of round faces elsewhere.
_ATTEMPTS = (
    (0.2, 0.4, 1.2, True),
    (0.2, 0.4, 1.2, False),
    (1.0, 2.0, 1.5, True),
    (0.05, 0.1, 0.0, True),
    (2.0, 4.0, 2.0, False),
    (0.2, 0.4, 1.2, True),
    (0.5, 1.0, 1.2, False),
)
_MOVE_CHORDS = 8  # that a point of the mesh may move on to the true surfaces; tuned
_VOLUME_TOLERANCE = 5e-4  # relative, beyond what the facets of curved faces explain
_THIN_SHEET = 0.005  # of the diagonal, for the mean thickness
_MOST_AREA_RATIO = 1.01  # to the mesh's area; facets explain a quarter of the excess
_PROBES_PER_FACE = 6  # its largest triangles, which must lie on the mesh
_FAILED = "The true faces could not be joined:"


@dataclass(frozen=True)
class StepTarget:
    """A part's mesh on its true surfaces, and the volume and area that its solid must have."""

    facets: Facets
    tolerances: Tolerances
    volume: float
    area: float  # 0 if it is not known

    @staticmethod
    def each_of(operands: Sequence[Operand], volume: float, area: float) -> Iterator[StepTarget]:
        """The targets for some operands, whose mesh has the given volume and area.

        Snapping can change the thickness of a thin sheet, so that is first tried with little.
        """
        tolerances = Tolerances.of(extent_of(operands))
        thin = 2 * volume < _THIN_SHEET * tolerances.diagonal * area
        for share in (FIT_TOLERANCE, SAME) if thin else (SAME,):
            facets = facets_of(operands, tolerances, Snapper(tolerances.diagonal, share))
            yield StepTarget(facets, tolerances, volume, area)

    @property
    def reach(self) -> float:
        """How far a point of the mesh may move on to the true surfaces, however coarse it is."""
        sag = self.facets.sags[self.facets.labels].max()
        return _MOVE_CHORDS * max(self.tolerances.chord, sag / 2)

    def solids(self) -> Iterator[Brep]:
        """The solid from each attempt at sewing. Those with wide gaps come last."""
        chord, exact = self.tolerances.chord, FIT_TOLERANCE * self.tolerances.diagonal
        loose, random = [], np.random.default_rng(0)
        for room, short, slack, splitting in _ATTEMPTS:
            # Seams go aslant, to miss the holes that cross a bore along an axis.
            seams = random.uniform(0.7, 1, 3) * random.choice((-1, 1), 3)
            boundary = boundary_of(self.facets, room * chord, slack, seams)
            try:
                solid = sewn(boundary, exact, short * chord, self.reach, splitting)
            except Exception:  # OpenCASCADE's errors have no base class of their own
                continue
            if topology.gap_of(solid) < self.reach:
                yield solid
            else:
                loose.append(solid)
        yield from sorted(loose, key=topology.gap_of)

    def threads(self, solid: Brep) -> Iterator[tuple[Brep, str]]:
        """The faces of a solid that are threads, each with its designation."""
        facets, mesh = self.facets, self.facets.mesh
        if not facets.threads:
            return
        shown = topology.triangles_of(solid, self.tolerances.chord)
        for face, own in zip(topology.faces_of(solid), shown, strict=True):
            radius = Surface.of(face).radius
            for label, designation in facets.threads.items() if radius and len(own) else ():
                if abs(facets.surfaces[label].radius - radius) < self.tolerances.chord:
                    middle = own[np.ptp(own, axis=1).sum(1).argmax()].mean(0)
                    wall = mesh.vertices[mesh.triangles[facets.labels == label]]
                    if len(Triangles.of(wall).near(middle, self.reach / 2)):
                        yield face, designation

    def check(self, shape: Brep) -> None:
        """Raise ThreeViewError unless a shape is valid, and is the part."""
        if not topology.solids_of(shape) or not topology.is_valid(shape):
            raise ThreeViewError(f"{_FAILED} they give no valid solid.")
        room = _VOLUME_TOLERANCE * self.volume + self.facets.faceting
        if abs((volume := topology.volume_of(shape)) - self.volume) > room:
            raise ThreeViewError(
                f"{_FAILED} they give {volume:.6g} mm³, and the part has {self.volume:.6g} mm³."
            )
        if 0 < self.area < topology.area_of(shape) / _MOST_AREA_RATIO:
            raise ThreeViewError(f"{_FAILED} they leave a crack or a skin.")
        faces, mesh = topology.triangles_of(shape, self.tolerances.chord), self.facets.mesh
        if not all(map(len, faces)):
            raise ThreeViewError(f"{_FAILED} one of them cannot be shown.")
        triangles = Triangles.of(mesh.vertices[mesh.triangles])
        for face, own in zip(topology.faces_of(shape), faces, strict=True):
            middles, sizes = own.mean(1), np.ptp(own, axis=1).sum(1)
            probes = list(middles[np.argsort(-sizes)[:_PROBES_PER_FACE]])
            if (surface := Surface.of(face)).implicit:
                probes.append(middles[surface.distances(middles).argmax()])
            for probe in probes:
                if not len(triangles.near(probe, 0.75 * self.reach)):
                    place = ", ".join(f"{x:.4g}" for x in probe)
                    raise ThreeViewError(f"{_FAILED} one of them leaves the part at ({place}).")
