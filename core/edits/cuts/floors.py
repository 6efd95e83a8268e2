"""Propose to lower the faces of a view that stand too high, though their borders may be right."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...compare.pixels import Mismatch
from ...evidence.tracing import TracedView, Tracing
from ...part.cutters import Proposal
from ...part.workpiece import Workpiece
from .faces import bands_of, open_faces, without_pins
from .pockets import Pocket

_MOST_STUBS = 30  # faces of one view, the largest first


def _outside_views(tracing: Tracing) -> list[TracedView]:
    return [view for view in tracing.views if not (view.view.cuts or tracing.drawing.form)]


def flat_faces(mismatch: Mismatch, piece: Workpiece) -> Iterator[Proposal]:
    """Propose each face in which the solid has an undrawn step, cut down to its lowest level.

    That leaves the bosses on it standing, all at once.
    """
    tracing = mismatch.tracing
    for view in _outside_views(tracing):
        axis, side = view.view.axis, view.view.side
        drawn = np.concatenate([other.square_to(axis)[:, 0] for other in tracing.beside(axis)])
        for face in (face for face in view.faces if face not in bands_of(tracing)[view]):
            if (place := mismatch.deepest(view, face)) is None:
                continue
            floor = side * (side * piece.material(axis, place)).max(initial=-np.inf)
            if np.isinf(floor) or (np.abs(drawn - floor) < tracing.same / 2).any():
                for region in dict.fromkeys([without_pins(face, view), face]):
                    yield Pocket(mismatch, view, [region], floor=floor).feature()


def stubs(mismatch: Mismatch, _: Workpiece) -> Iterator[Proposal]:
    """Propose the faces whose border is explained, but by walls that the side views do not have."""
    for view in _outside_views(mismatch.tracing):
        for face in sorted(open_faces(view), key=lambda face: -face.area)[:_MOST_STUBS]:
            yield Pocket(mismatch, view, [face], by_walls=True).feature()
