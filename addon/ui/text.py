"""Sentences and figures for the narrow sidebar."""

from __future__ import annotations

import blf
from bpy.types import Context, UILayout

MARGINS = 68  # pixels at scale 1 that the tabs and the padding of a panel and a box take


def paragraph(context: Context, layout: UILayout, text: str, beside: int = 0) -> None:
    """A text wrapped to the region's width, less the pixels of a button `beside` it."""
    scale = context.preferences.system.ui_scale or 1
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    width = (context.region.width if context.region else 280) - (MARGINS + beside) * scale
    column = layout.column(align=True)
    column.scale_y = 0.8
    lines: list[str] = []
    for word in text.split():
        if lines and blf.dimensions(0, f"{lines[-1]} {word}")[0] <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    for line in lines:
        column.label(text=line, translate=False)


def figure(value: float, significant: int = 4) -> str:
    """A number to some significant digits, without an exponent or trailing zeros."""
    digits = max(0, significant - len(f"{abs(value):.0f}"))
    text = f"{value:,.{digits}f}"
    return text.rstrip("0").rstrip(".") if digits else text
