"""Model a solid: with primitives where they can be found, and else with a mesh."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from ....errors import OutOfWork
from ....model.clock import Clock
from ....model.solid import Solid
from ....part.shapes import Primitive, Stack
from .candidates.catalogue import Catalogue
from .csg.trees import CandidateTree, decomposed
from .fallback.covers import covered
from .fallback.dual_contouring import contoured
from .fallback.mesh_patches import with_mesh_patches
from .oracle import Oracle
from .phantoms import without_phantoms

_MIN_PATCH_EFFORT = 1.5  # for patches, even if the decomposition has used up its own
_FEW_STRAYS, _MOST_STRAYS = 12, 400  # points of a mesh that are far from every face of the solid
_MESH_TIME_SHARE = 0.3  # of the time left: kept for a mesh, in case the decomposition aborts

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Model:
    """The primitives of a solid."""

    stack: Stack
    proven: bool = True  # whether the mesh was probed, and no skin or crack found in it
    faithful: bool = True  # whether all its faces are the solid's


def models_of(solid: Solid, clock: Clock) -> Iterator[Model]:
    """Ways to model a solid, the likeliest first. There is always one.

    Later ones are made on demand, while half the work is left. If decomposition fails, or runs out
    of work, the one primitive is a mesh.
    """
    empty = Stack(solid.tolerances.grid)
    if not len(solid.face_points):
        yield Model(empty)
        return
    solid, half = without_phantoms(solid), clock.left / 2
    usable = clock.later(-clock.seconds_left * _MESH_TIME_SHARE)
    for variant in (0, 1):  # each probes the solid at other points, and starts from other weights
        modelled = bool(variant)
        with suppress(OutOfWork):
            for tree in _patched_trees(solid, usable, variant):
                if len(tree.flaws.strays) > _MOST_STRAYS:
                    break
                modelled = True
                yield _model(tree)
                if clock.left < half:
                    return
        if not modelled:
            _log.debug("dual contouring")
            shape = contoured(solid, solid.box, clock.renewed(math.inf))
            mesh = [Primitive("mesh", "base", "union", shape)] if shape else []
            yield Model(empty.then(mesh), proven=False)
        if clock.left < half:
            return


def tree_of(solid: Solid, clock: Clock) -> Model | None:
    """The likeliest model, unless that would be one mesh."""
    if len(solid.face_points):
        with suppress(OutOfWork):
            for tree in _patched_trees(without_phantoms(solid), clock, 0):
                return _model(tree) if len(tree.flaws.strays) <= _MOST_STRAYS else None
    return None


def _model(tree: CandidateTree) -> Model:
    return Model(tree.stack, not tree.flaws.has_skins, not len(tree.flaws.strays))


def _patched_trees(solid: Solid, clock: Clock, variant: int) -> Iterator[CandidateTree]:
    """The most accurate list of primitives; then the shortest, which may lack only slivers."""
    oracle = Oracle(Catalogue(solid, solid.tolerances, clock), clock, variant)
    if not (trees := decomposed(oracle, clock, variant)):
        return
    patching = clock.renewed(max(_MIN_PATCH_EFFORT, clock.left))
    yield (truest := with_mesh_patches(covered(trees[0], oracle, patching), oracle, patching))
    fair = (tree for tree in trees if len(tree.flaws.strays) <= _FEW_STRAYS)
    shortest = min(fair, key=lambda tree: len(tree.steps), default=truest)
    if shortest is not truest:
        yield covered(shortest, oracle, clock) if shortest.flaws.has_skins else shortest
