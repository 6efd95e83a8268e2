"""Model a solid: with primitives where they can be found in time, and else with a mesh."""

from __future__ import annotations

import logging
import math
from contextlib import suppress
from dataclasses import dataclass

from ..errors import OutOfTime
from ..geometry.mesh import Mesh
from ..model.clock import Clock
from ..model.solid import Solid
from ..shapes import Primitive, evaluate
from .candidates.catalogue import Catalogue
from .csg.trees import decomposed
from .fallback.covers import covered
from .fallback.dual_contouring import contoured
from .fallback.mesh_patches import with_mesh_patches
from .oracle import Oracle
from .phantoms import without_phantoms
from .scale import Scale

_PATCHING = 1.5  # seconds at least, though the decomposition has used up all patience
_CONTOURING = (
    1.0  # seconds that are kept for a mesh, if there are enough; it takes about half as long
)

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Model:
    """Primitives, and the mesh that they make."""

    primitives: tuple[Primitive, ...]
    mesh: Mesh
    proven: bool = True  # whether the mesh was probed, and no skin or crack found in it


def model_of(solid: Solid, clock: Clock, patience: float = math.inf) -> Model:
    """A solid's primitives in the order in which a person would model it; none, if it is empty.

    If decomposition fails, or takes longer than `patience` seconds, the one primitive is a mesh.
    """
    scale = Scale.of(solid)
    if not len(solid.face_points):
        return Model((), evaluate((), scale.grid))
    solid = without_phantoms(solid)
    with suppress(OutOfTime):
        usable = clock.within(max(clock.left - _CONTOURING, 0.7 * clock.left))
        decomposition = usable.within(patience)
        oracle = Oracle(Catalogue(solid, scale, decomposition))
        if tree := decomposed(oracle, decomposition):
            patching = usable.within(max(_PATCHING, decomposition.left))
            tree = with_mesh_patches(covered(tree, oracle, patching), oracle, patching)
            if not len(tree.flaws.strays):
                return Model(tree.primitives, tree.mesh)
    _log.debug("dual contouring")
    shape = contoured(solid, solid.box, clock.renewed(math.inf))
    primitives = (Primitive("mesh", "base", "union", shape),) if shape else ()
    return Model(primitives, evaluate(primitives, scale.grid), proven=False)
