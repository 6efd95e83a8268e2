"""Propose to leave out a small primitive at which much is not drawn."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...compare.residual import Residual
from ...geometry.arrays import norm
from ...geometry.boxes import padded
from ...model.clock import Clock
from .changes import Change

_MOST_DROPS = 6
_LARGEST = 0.2  # of the diagonal
_LEAST_UNDRAWN = 0.3  # of a primitive's size


def drops(residual: Residual, _: Clock) -> Iterator[Change]:
    """The primitives that have most undrawn for their size, but never the base."""
    stack, tolerances = residual.stack, residual.gauge.drawing.tolerances
    boxes = padded(stack.boxes.swapaxes(0, 1), tolerances.sloppy).swapaxes(0, 1)[:, None]
    sizes = norm(np.ptp(boxes[:, 0], axis=1))
    small = np.flatnonzero(sizes < _LARGEST * tolerances.diagonal)
    small = small[(small > 0) & np.isin(small, np.asarray(stack.mesh.owners))]
    shares = {k: residual.undrawn.weight_in(boxes[k]) / sizes[k] for k in small.tolist()}
    for k in sorted(shares, key=lambda k: -shares[k])[:_MOST_DROPS]:
        if shares[k] > _LEAST_UNDRAWN:
            yield Change("drop", boxes[k], dropped=(stack.primitives[k],))
