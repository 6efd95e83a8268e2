"""Model a solid: with primitives where they can be found, and else with a mesh."""

from __future__ import annotations

import logging
import math
from contextlib import suppress
from dataclasses import dataclass

from ..errors import OutOfWork
from ..model.clock import Clock
from ..model.solid import Solid
from ..shapes import Primitive, Stack
from .candidates.catalogue import Catalogue
from .csg.trees import decomposed
from .fallback.covers import covered
from .fallback.dual_contouring import contoured
from .fallback.mesh_patches import with_mesh_patches
from .oracle import Oracle
from .phantoms import without_phantoms

_PATCHING = 1.5  # the least work for patches, though the decomposition has used up its own
_FEW_STRAYS = 12  # points of a mesh that lie on skins or in cracks
_ROUGH_STRAYS = 120  # as many may a rough solid have
_CONTOURING = 0.3  # of the time that is left: an aborted decomposition leaves this for a mesh

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Model:
    """The primitives of a solid."""

    stack: Stack
    proven: bool = True  # whether the mesh was probed, and no skin or crack found in it


def model_of(solid: Solid, clock: Clock, variant: int = 0, rough: bool = False) -> Model:
    """A solid's primitives in the order in which a person would model it; none, if it is empty.

    If decomposition fails, or needs more work than the clock has, the one primitive is a mesh.
    Another `variant` probes the solid at other points, and starts from other weights.
    A `rough` solid, which is known not to be quite the part, may keep a few skins and cracks.
    """
    tolerances = solid.tolerances
    if not len(solid.face_points):
        return Model(Stack(tolerances.grid))
    solid, tree = without_phantoms(solid), None
    with suppress(OutOfWork):
        usable = clock.later(-clock.seconds_left * _CONTOURING)
        oracle = Oracle(Catalogue(solid, tolerances, usable), usable, variant)
        tree = decomposed(oracle, usable, variant)
        patching = usable.renewed(max(_PATCHING, usable.left))
        for mend in (covered, with_mesh_patches):
            tree = tree and mend(tree, oracle, patching)
    if tree and len(tree.flaws.strays) <= (_ROUGH_STRAYS if rough else _FEW_STRAYS):
        return Model(tree.stack, not len(tree.flaws.strays))
    _log.debug("dual contouring")
    shape = contoured(solid, solid.box, clock.renewed(math.inf))
    primitives = (Primitive("mesh", "base", "union", shape),) if shape else ()
    return Model(Stack(tolerances.grid).then(primitives), proven=False)
