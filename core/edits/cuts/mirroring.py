"""Propose a cut again on the other side of the part, since most parts are partly symmetric."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ...compare.pixels import Mismatch
from ...part.cutters import Cutter, Proposal
from ...part.shapes import EdgeBlend
from ...part.shapes.posing import posed
from ...part.workpiece import Workpiece
from .holes import GUESS_CAUTION, RANK

_LEAST_LEFT = 20  # pixels of mismatch where the image would be


def mirror_images(cutter: Cutter, mismatch: Mismatch) -> Iterator[Proposal]:
    """A cutter's image in each middle plane of the part, if lines are left over there."""
    size, primitives = mismatch.tracing.drawing.size, cutter.primitives
    if any(each.clips or isinstance(each.shape, EdgeBlend) for each in primitives):
        return
    for axis in range(3):
        flipped, low, high = np.arange(3) == axis, *cutter.box[:, axis]
        box = np.sort(np.where(flipped, size - cutter.box, cutter.box), axis=0)
        if not low < size[axis] / 2 < high and mismatch.left_at(box) > _LEAST_LEFT:
            pose = np.c_[np.diag(1.0 - 2 * flipped), size * flipped]
            shapes = (replace(p, shape=posed(p.shape, pose, cutter.grid)) for p in primitives)
            image = Cutter(
                tuple(shapes), cutter.grid, guessed=cutter.guessed, caution=GUESS_CAUTION
            )
            yield Proposal(partial(_only, image), (), RANK)


def _only(cutter: Cutter, _: Workpiece) -> list[Cutter]:
    return [cutter]
