"""Diameter signs that a program draws as a small circle with a slash, and not as text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...geometry.arrays import norm
from ...model.sheet import Label
from ...model.stroke import Stroke
from ...strokes.measures import boxes_of, ends_of
from .leaders import MOST_LABELS

# In letter heights
SIGN_REACH = 1.8  # from the start of a figure to the middle of its sign
RING_RADII = (0.25, 0.8)
LEAST_SLANT = 0.3  # the sine of the angle between the slash and the figure's two axes


def with_diameter_signs(labels: Sequence[Label], strokes: Sequence[Stroke]) -> tuple[Label, ...]:
    """The labels, with "⌀" before each figure that has that sign among some thin strokes."""
    curves = [stroke for stroke in strokes if len(stroke.points) > 2]
    ends = ends_of([stroke for stroke in strokes if stroke.kind == "line"])
    if not curves or not len(ends) or len(labels) > MOST_LABELS:
        return tuple(labels)
    middles, steps = ends.mean(1), ends[:, 1] - ends[:, 0]
    lengths, places = norm(steps), boxes_of(curves).mean(1)

    def has_sign(label: Label) -> bool:
        height, (x, y) = label.height, (math.cos(label.angle), math.sin(label.angle))
        frame = np.array([[x, -y], [y, x]])
        along, aside = ((middles - label.point) @ frame + (label.width / 2, 0)).T / height
        slashes = (along < 0) & (along > -SIGN_REACH) & (np.abs(aside) < 0.5)
        slashes &= (lengths > height) & (lengths < 2.5 * height)
        slashes &= np.abs(steps @ frame).min(1) > LEAST_SLANT * lengths
        for middle in middles[slashes]:
            near = (curves[k] for k in np.flatnonzero(norm(places - middle) < height))
            radii = ((norm(each.points - middle) / height, each.length) for each in near)
            sweeps = (
                length / height / own.mean()
                for own, length in radii
                if RING_RADII[0] < own.min() and own.max() < min(RING_RADII[1], 1.5 * own.min())
            )
            if sum(sweeps) > 1.5 * math.pi:
                return True
        return False

    signed = ((x, x.text.lstrip(".")[:1].isdigit() and has_sign(x)) for x in labels)
    return tuple(replace(x, text=f"⌀{x.text}") if sign else x for x, sign in signed)
