"""What each pixel of ink shows, by a small model that scripts/ink_model/fit.py has fitted."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import cv2
import numpy as np

from ...geometry.arrays import Bools, Floats, Ints
from ...model.clock import Clock
from ..models import session_of

MODEL = Path(__file__).with_suffix(".onnx")
EDGE, THIN, HIDDEN, CHAIN = range(4)  # the kinds of line
SIGNS = "⌀↧⌴⌵"
LIKELY = 100  # of 255: the likelihood from which a pixel counts as what a layer shows
POSSIBLE = 50  # the same, beside such a pixel
TILE, MARGIN = 768, 64  # pixels that are sorted at once, and that the model sees around them
STRIDE = 16  # the model takes whole multiples of so many pixels
FAINTEST_INK = 25  # of 255: a tile with nothing darker is blank


@dataclass(frozen=True, eq=False)
class Layers:
    """Maps of likelihood, from 0 to 255. Some are at a half or a quarter of the picture's size."""

    lines: Ints  # (rows, columns, 4) the middle of each kind of line, with its gaps closed
    letters: Ints  # (rows, columns)
    cores: Ints  # half size: a band along the middle of each line of text
    heads: Ints  # half size: the triangles of arrowheads, filled or not
    signs: Ints  # quarter size, by 4: the boxes of the SIGNS
    slants: Floats  # quarter size, by 2: in a core, the cosine and sine of twice its text's angle
    zoom: float = 1.0  # the pixels of the copy that is traced, to one of these
    # (rows, columns) masks, if the picture has such things
    coloured: Ints | None = None  # the colours that only annotation has
    rims: Ints | None = None  # the borders of shaded faces

    @staticmethod
    def of_edges(ink: Ints) -> Layers:
        """The layers of ink that is known to be all edges."""
        lines, blank = np.zeros((*ink.shape, 4), np.uint8), np.zeros((1, 1), np.uint8)
        lines[..., EDGE] = ink
        return Layers(lines, blank, blank, blank, blank, np.zeros((1, 1, 2)))

    def edges(self, columns: int, rows: int) -> Ints:
        """(rows, columns, 2) how likely a visible and a hidden edge are, by all the layers."""
        found = self.lines[:rows, :columns, [EDGE, HIDDEN]]
        if self.coloured is not None:
            found[self.coloured > 0, 0] = 0
        if self.rims is not None:
            found[self.rims > 0, 0] = 255
        return found

    def traced(self, points: Floats) -> Floats:
        """Points of these maps in the copy that is traced."""
        return (points + 0.5) * self.zoom - 0.5

    def kinds_at(self, points: Floats) -> Floats:
        """(n, 4) the likelihood from 0 to 1 of each kind of line, at (n, 2) traced points."""
        return self._sampled(self.lines, points, 1) / 255

    def in_heads(self, points: Floats) -> Bools:
        """Which of (n, 2) traced points may lie in an arrowhead."""
        return self._sampled(self.heads, points, 2) > POSSIBLE

    def in_colour(self, points: Floats) -> Bools:
        """Which of (n, 2) traced points have a colour that only annotation has."""
        return self._within(self.coloured, points)

    def on_rims(self, points: Floats) -> Bools:
        """Which of (n, 2) traced points lie on the border of a shaded face."""
        return self._within(self.rims, points)

    def _within(self, mask: Ints | None, points: Floats) -> Bools:
        return np.zeros(len(points), bool) if mask is None else self._sampled(mask, points, 1) > 0

    def _sampled(self, layer: Ints, points: Floats, step: int) -> Ints:
        places = ((points + 0.5) / (step * self.zoom) - 0.5).astype(np.float32)[None]
        parts = np.array_split(places, 1 + len(points) // 30_000, axis=1)  # OpenCV's limit
        return np.hstack([cv2.remap(layer, p, None, cv2.INTER_LINEAR) for p in parts])[0]  # type: ignore[call-overload]


def layers_of(ink: Ints, clock: Clock) -> Layers:
    """Sort levelled ink, whose lines are from 1 to 5 pixels wide."""
    ink = np.pad(ink, [(0, -side % STRIDE) for side in ink.shape])
    height, width = ink.shape
    fine, half, quarter = (
        np.zeros((height // step, width // step, depth), kind)
        for step, depth, kind in ((1, 5, np.uint8), (2, 2, np.uint8), (4, 6, np.float16))
    )
    for top, left in product(range(0, height, TILE), range(0, width, TILE)):
        clock.tick()
        tile = ink[top : top + TILE, left : left + TILE]
        x, y, across, down = cv2.boundingRect((tile > FAINTEST_INK).view(np.uint8))
        if not across:
            continue
        corner = np.array([top, left])
        inked = corner + np.array([(y, x), (y + down, x + across)])
        inner = ((inked // STRIDE + [[-1], [2]]) * STRIDE).clip(corner, corner + tile.shape)
        outer = (inner + [[-MARGIN], [MARGIN]]).clip(0, ink.shape)
        seen = ink[_window(outer)].astype(np.float32)[None, None] / 255
        outputs = session_of(MODEL).run(None, {"ink": seen})
        for whole, found, step, odds in zip((fine, half, quarter), outputs, (1, 2, 4), (5, 2, 4)):
            own = found[0][:, *_window((inner - outer[0]) // step)]
            own[:odds] = 127.7 + 127.7 * np.tanh(own[:odds] / 2)
            whole[_window(inner // step)] = own.transpose(1, 2, 0)
    return Layers(
        np.ascontiguousarray(fine[..., :4]),
        np.ascontiguousarray(fine[..., 4]),
        half[..., 0].copy(),
        half[..., 1].copy(),
        quarter[..., :4].astype(np.uint8),
        quarter[..., 4:].copy(),
    )


def _window(box: Ints) -> tuple[slice, ...]:
    return tuple(slice(*each) for each in box.T.tolist())
