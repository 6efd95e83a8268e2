"""A small raster canvas: smooth lines, shaded triangles and text."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import shapely

from ..geometry.arrays import Floats, Ints, runs
from ..geometry.scanning import scan
from ..read.styles import CAP_HEIGHT

Colour = tuple[int, int, int]
_OVERSAMPLING = 3  # Pillow does not smooth lines, so they are drawn larger and then reduced
_FRAGMENTS_PER_BATCH = 1_000_000  # shaded at once, which bounds the memory
# Pillow's own font has only ASCII, ° and ±.
_ABBREVIATIONS = str.maketrans(
    {"⌀": "DIA ", "Ø": "DIA ", "↧": "DEEP ", "⌴": "CBORE ", "⌵": "CSK ", "×": "X"}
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
        from PIL import Image, ImageDraw  # here, so that the add-on starts without Pillow

        mask = Image.new("L", [_OVERSAMPLING * side for side in self.pixels.shape[1::-1]])
        pen = ImageDraw.Draw(mask)
        for piece in (piece for chain in chains for piece in _dashes(chain, dash)):
            pen.line((_OVERSAMPLING * piece).ravel().tolist(), 255, round(_OVERSAMPLING * width))
        self._blend(np.asarray(mask.reduce(_OVERSAMPLING)), np.zeros(2), colour)

    def _blend(self, mask: Ints, corner: Floats, colour: Colour) -> None:
        """Paint through a mask of 0 to 255, whose lower left corner lies at a place."""
        places = np.argwhere(mask) + np.round(corner[::-1]).astype(int)
        kept = ((places >= 0) & (places < self.pixels.shape[:2])).all(1)
        (y, x), cover = places[kept].T, mask[mask > 0][kept, None] / 255
        self.pixels[y, x] += cover * (np.array(colour) - self.pixels[y, x])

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
        for rows in np.array_split(np.arange(len(y)), counts.sum() // _FRAGMENTS_PER_BATCH + 1):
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
        from PIL import Image, ImageDraw, ImageFont

        font = ImageFont.load_default(max(height / CAP_HEIGHT, 1.0))
        text = unicodedata.normalize("NFD", text.upper().translate(_ABBREVIATIONS))
        text = re.sub(r"[^ -~°±]", " ", re.sub(r"[\u0300-\u036f]", "", text))  # without accents
        width = font.getlength(text)
        mask = Image.new("L", (math.ceil(width + height) + 1, math.ceil(2 * height) + 1))
        ImageDraw.Draw(mask).text(
            (mask.width / 2, (mask.height + height) / 2), text, 255, font, "ms"
        )
        mask = mask.rotate(math.degrees(angle), Image.Resampling.BICUBIC, expand=True)
        middle = place if centred else place + (width / 2, height / 2)
        self._blend(np.asarray(mask)[::-1], middle - np.array(mask.size) / 2, colour)
        return width

    def save(self, path: Path | str) -> None:
        """Write the picture as a PNG file."""
        from PIL import Image

        Image.fromarray((self.pixels[::-1] + 0.5).clip(0, 255).astype(np.uint8)).save(path, "PNG")


def _dashes(chain: Floats, pitch: float) -> list[Floats]:
    line = shapely.linestrings(chain)
    if not 0 < pitch < line.length:
        return [chain]
    stops = np.linspace(0, line.length, 2 * round(line.length / pitch - 0.5) + 2)
    return list(shapely.get_coordinates(line.interpolate(stops)).reshape(-1, 2, 2))
