"""Sentences and figures for the narrow sidebar."""

from __future__ import annotations

import textwrap

import blf
from bpy.types import Context, UILayout

MARGINS = 56  # pixels at scale 1 that the tabs and the panel's padding take
SAMPLE = "The quick brown fox jumps over the lazy dog."


def paragraph(context: Context, layout: UILayout, text: str) -> None:
    """A text wrapped to the region's width."""
    scale = context.preferences.system.ui_scale or 1
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    letter = blf.dimensions(0, SAMPLE)[0] / len(SAMPLE)
    width = (context.region.width if context.region else 280) - MARGINS * scale
    column = layout.column(align=True)
    column.scale_y = 0.8
    for line in textwrap.wrap(text, max(12, int(width / letter))):
        column.label(text=line, translate=False)


def figure(value: float, significant: int = 4) -> str:
    """A measure to some digits, without an exponent or trailing zeros."""
    digits = max(0, significant - len(f"{abs(value):.0f}"))
    text = f"{value:,.{digits}f}"
    return text.rstrip("0").rstrip(".") if digits else text
