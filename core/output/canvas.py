"""A small raster canvas: smooth lines, shaded triangles and text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..geometry.arrays import Floats, Ints, runs
from ..geometry.scanning import scan
from ..read.styles import CAPITALS

Colour = tuple[int, int, int]
_STEP = 0.4  # pixels between the dabs that make a line
_FRAGMENTS = 1_000_000  # shaded at once, which bounds the memory
# Pillow's own font has only ASCII, ° and ±.
_ABBREVIATIONS = str.maketrans(
    {"⌀": "DIA ", "Ø": "DIA ", "↧": "DEEP", "⌴": "CBORE", "⌵": "CSK", "×": "X"}
)


class Canvas:
    """An RGB picture. Places are (x, y) in pixels from its lower left corner."""

    def __init__(self, width: int, height: int, colour: Colour) -> None:
        self.pixels = np.empty((height, width, 3), np.float32)
        self.pixels[:] = colour

    def polylines(
        self, chains: Iterable[Floats], colour: Colour, width: float, dash: float = 0.0
    ) -> None:
        """Draw (n, 2) polylines. Dashes are about `dash` apart, and a line ends in one."""
        dabs = [np.zeros((0, 2))]
        for chain in chains:
            along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(chain, axis=0), axis=1))]
            stops = np.linspace(0, along[-1], math.ceil(along[-1] / _STEP) + 1)
            if dash and along[-1] > dash:
                pitch = along[-1] / (round(along[-1] / dash - 0.5) + 0.5)
                stops = stops[stops % pitch <= 0.501 * pitch]
            dabs.append(np.stack([np.interp(stops, along, x) for x in chain.T], axis=1))
        self._dab(np.concatenate(dabs), colour, width)

    def segments(self, ends: Floats, colour: Colour, width: float) -> None:
        """Draw (n, 2, 2) loose segments."""
        steps = ends[:, 1] - ends[:, 0]
        counts = np.ceil(np.linalg.norm(steps, axis=1) / _STEP).astype(int) + 1
        which, index = runs(0 * counts, counts + 1)
        self._dab(ends[which, 0] + (index / counts[which])[:, None] * steps[which], colour, width)

    def _dab(self, points: Floats, colour: Colour, width: float) -> None:
        rows, columns = self.pixels.shape[:2]
        cover, radius = np.zeros(rows * columns), math.ceil(width / 2)
        home = np.floor(points).astype(int)
        for offset in np.ndindex(2 * radius + 1, 2 * radius + 1):
            x, y = (home + offset - radius).T
            ink = width / 2 + 0.5 - np.hypot(x + 0.5 - points[:, 0], y + 0.5 - points[:, 1])
            kept = (ink > 0) & (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
            np.maximum.at(cover, (y * columns + x)[kept], np.minimum(ink[kept], 1))
        inked = np.flatnonzero(cover)
        self._blend(inked % columns, inked // columns, cover[inked], colour)

    def _blend(self, x: Ints, y: Ints, cover: Floats, colour: Colour) -> None:
        kept = (x >= 0) & (x < self.pixels.shape[1]) & (y >= 0) & (y < len(self.pixels))
        x, y = x[kept], y[kept]
        self.pixels[y, x] += cover[kept, None] * (np.array(colour) - self.pixels[y, x])

    def triangles(self, corners: Floats, colours: Floats) -> None:
        """Fill (m, 3, 3) triangles in (x, y, nearness), blending their (m, 3, 3) corner colours.

        They must lie within the canvas. Clockwise ones face away, and are left out.
        """
        frame = np.concatenate([corners[..., :2], np.ones((len(corners), 3, 1))], axis=2)
        front = np.linalg.det(frame) > 1e-6
        corners, values = corners[front], np.concatenate([corners[..., 2:], colours], 2)[front]
        slopes = np.linalg.solve(frame[front], values)  # (m, x y 1, nearness r g b)
        triangle, y, first, counts = scan(corners[..., :2], len(self.pixels))
        pixels = self.pixels.reshape(-1, 3)
        nearest = np.full(len(pixels), -np.inf)
        for rows in np.array_split(np.arange(len(y)), counts.sum() // _FRAGMENTS + 1):
            row, x = runs(first[rows], counts[rows])
            slope = slopes[triangle[rows]]
            start = slope[:, 1] * (y[rows, None] + 0.5) + slope[:, 2]
            value = start[row] + slope[row, 0] * (x[:, None] + 0.5)
            pixel = y[rows][row] * self.pixels.shape[1] + x
            np.maximum.at(nearest, pixel, value[:, 0])
            top = value[:, 0] >= nearest[pixel]
            pixels[pixel[top]] = value[top, 1:]

    def text(
        self,
        text: str,
        place: Floats,
        height: float,
        colour: Colour,
        angle: float = 0.0,
        centred: bool = False,
    ) -> float:
        """Write in capitals from a lower left corner, or around a middle. Returns the width."""
        from PIL import Image, ImageDraw, ImageFont  # here, so that the add-on starts without them

        font = ImageFont.load_default(max(height / CAPITALS, 1.0))
        text = re.sub(r"[^ -~°±]", " ", text.upper().translate(_ABBREVIATIONS))
        width = font.getlength(text)
        mask = Image.new("L", (math.ceil(width + height) + 1, math.ceil(2 * height) + 1))
        ImageDraw.Draw(mask).text(
            (mask.width / 2, (mask.height + height) / 2), text, 255, font, "ms"
        )
        mask = mask.rotate(math.degrees(angle), Image.Resampling.BICUBIC, expand=True)
        middle = place if centred else place + (width / 2, height / 2)
        left, low = np.round(middle - np.array(mask.size) / 2).astype(int)
        cover = np.asarray(mask)[::-1]
        y, x = np.nonzero(cover)
        self._blend(x + left, y + low, cover[y, x] / 255, colour)
        return width

    def save(self, path: Path | str) -> None:
        """Write the picture as a PNG file."""
        from PIL import Image

        Image.fromarray((self.pixels[::-1] + 0.5).clip(0, 255).astype(np.uint8)).save(path, "PNG")
