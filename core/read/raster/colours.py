"""Colour as a pen: if the arrowheads are coloured and the edges are not, colour is annotation."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np

from ...geometry.arrays import Ints
from .layers import EDGE, LIKELY, Layers

FAINTEST = 8  # of 255: a pixel that differs less from the paper in brightness counts as this
LEAST_STEP = 50  # of 255: how much more saturated the arrowheads must be than the edges


def saturation_of(colour: Ints) -> Ints:
    """For each pixel of a picture in RGB, its ink's colour over its darkness, from 0 to 255.

    Both are measured from the paper's, so tinted paper has none, and neither has black ink on it.
    """
    colour = cv2.cvtColor(colour, cv2.COLOR_RGB2YCrCb)
    paper = np.median(colour[::4, ::4].reshape(-1, 3), axis=0).astype(np.float32)
    darkness, red, blue = cv2.split(cv2.GaussianBlur(colour - paper, (3, 3), 0))
    share = np.hypot(blue, red) / np.maximum(np.abs(darkness), FAINTEST)
    return (255 * share.clip(0, 1)).astype(np.uint8)


def with_colours(layers: Layers, saturation: Ints) -> Layers:
    """The layers with the annotation's colours marked, given each pixel's saturation."""
    rows, columns = saturation.shape
    heads = saturation[::2, ::2][layers.heads[: (rows + 1) // 2, : (columns + 1) // 2] > LIKELY]
    edges = saturation[layers.lines[:rows, :columns, EDGE] > LIKELY]
    if not len(heads) or not len(edges):
        return layers
    # Some coloured lines and large letters have passed for edges.
    plain, coloured = np.quantile(edges, 0.25), np.median(heads)
    if coloured < plain + LEAST_STEP:
        return layers
    return replace(layers, coloured=(saturation > (plain + coloured) / 2).view(np.uint8))
