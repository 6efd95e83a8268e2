"""Paths of straight and Bézier segments, as SVG and PDF have them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.arrays import Floats
from .builder import SheetBuilder, check_numbers
from .styles import Style

CUBIC_STEPS = 24  # a quarter circle's chords then stay within 6e-4 of its radius
_T = np.linspace(0, 1, CUBIC_STEPS + 1)[:, None]
# (CUBIC_STEPS + 1, 4) from a cubic Bézier's controls to points along it
CUBIC = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])


def draw_outline(
    builder: SheetBuilder,
    segments: Sequence[Floats],
    style: Style | None,
    width: float,
    filled: bool,
) -> None:
    """Add one unbroken path. A segment is a line's (2, 2) ends or a cubic's (4, 2) controls.

    Without a style the path is not stroked.
    """
    if not segments:
        return
    pieces = [CUBIC @ segment if len(segment) == 4 else segment for segment in segments]
    if filled:
        builder.fill(np.vstack([pieces[0][:1], *(piece[1:] for piece in pieces)]))
    if style is None:
        return
    check_numbers(np.vstack(segments))
    run = [pieces[0][0]]
    for piece in pieces:
        if len(piece) > 2:
            builder.polyline(np.array(run), style, width)
            builder.polyline(piece, style, width)
            run = []
        run.append(piece[-1])
    builder.polyline(np.array(run), style, width)
