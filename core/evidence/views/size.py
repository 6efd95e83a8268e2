"""The part's real size, from the file's unit and the sheet's scale."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...model.sheet import MILLIMETRES, Label, Sheet
from ...notation.lengths import stated_length, stated_scale
from ...settings import Settings
from ..roles.scale import Ratio
from .units import spoken_unit, unit_of

SCALE_ERROR = 0.01  # relative: figures are rounded to about this
COARSEST_FIGURE = 0.03  # relative: a scale that is farther from a standard one is not that
SCALE_WORD_REACH = 12  # letter heights from the word "scale" to its ratio in a title block
SCREEN_PIXEL = 25.4 / 96  # mm
_ASK = "Give the part's greatest extent in the Length setting (--length)."
_UNKNOWN = f"The size is unknown: the picture has neither dimensions nor a resolution. {_ASK}"
_UNSURE = f"The size is unsure: no two dimensions were read that agree. {_ASK}"
_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 8)  # of the standard scales, in each power of ten
_STANDARD_SCALES = np.array(
    [(s * 10**p) ** sign for s in _STEPS for p in range(3) for sign in (1, -1)]
)
_SCALE = re.compile(
    r"(?i)scale|ma(ß|ss)stab|[ée]ch(elle|\b)|escala|尺\s*度|縮\s*尺|比\s*例|масштаб|^M ?\d"
)
_OTHER_VIEW = re.compile(r"(?i)detail|section|view|einzelheit|schnitt|詳細|断面|局部|剖")


@dataclass(frozen=True)
class Size:
    """How the file's coordinates relate to the part."""

    unit: str
    scale: float  # drawn over real size
    factor: float  # the part's millimetres in one unit of the sheet
    note: str
    figure_unit: float = 1.0  # mm in one unit of the figures that are written on the sheet
    doubt: str = ""  # a sentence, if the size is a guess
    dimensioned: bool = False  # whether the figures were measured against their lines


def size_of(sheet: Sheet, settings: Settings, ratio: Ratio, extent: float = 0.0) -> Size:
    """The size of a part whose views span at most `extent` on the sheet."""
    size = (_of_picture if sheet.picture else _of_vectors)(sheet, settings, ratio)
    size = replace(size, dimensioned=bool(ratio.value))
    if not (settings.length and extent):
        return size
    return with_length(size, settings.length, extent * size.factor)


def with_length(size: Size, length: float, present: float) -> Size:
    """The size at which a part that is now `present` mm long has the length that is set."""
    change = length / present
    return replace(
        size,
        scale=size.scale / change,
        factor=size.factor * change,
        note=f"The part's length is {length:g} mm (as set).",
        figure_unit=size.figure_unit * (change if size.dimensioned else 1),
        doubt="",
    )


def _of_picture(sheet: Sheet, settings: Settings, ratio: Ratio) -> Size:
    """From the dimensions, or else the resolution. The unit that is set is that of the figures."""
    bare = sum(dimension.text.lstrip("⌀∅ØøR ").startswith(".") for dimension in sheet.dimensions)
    said = spoken_unit(sheet) or "in" * (bare > 1)  # only inches are written without a first 0
    unit, pitch = settings.unit, sheet.millimetres
    if unit == "auto":
        unit = said or (_meant_scale(ratio, pitch, "mm")[1] if pitch else "mm")
    figure, scale, doubt = MILLIMETRES[unit], settings.scale or title_scale(sheet.labels), ""
    if ratio.value and not (pitch and settings.scale):
        factor, source = figure / ratio.value, f"from the dimensions, in {unit}"
        figures = sum(bool(stated_length(label.text)) for label in sheet.labels)
        doubt = _UNSURE * (ratio.witnesses == len(sheet.dimensions) == 1 < figures)
    elif pitch:
        factor, source = pitch / (scale or 1), f"from the resolution of {25.4 / pitch:.0f} dpi"
        figure = factor * ratio.value or figure
        doubt = _UNSURE * bool(sheet.dimensions and not ratio.value)
    elif longest := max(sheet.dimensions, key=lambda each: each.drawn, default=None):
        factor, source, doubt = figure * longest.stated / longest.drawn, "from one figure", _UNSURE
    else:
        factor, source, doubt = SCREEN_PIXEL, "assumed", _UNKNOWN
    note = f"A pixel is {factor:.4g} mm of the part ({source})."
    return Size(sheet.unit, pitch / factor or 1.0, factor, note, figure, doubt)


def _of_vectors(sheet: Sheet, settings: Settings, ratio: Ratio) -> Size:
    """The unit and scale. Settings come first, then dimensions, then the title block."""
    said = spoken_unit(sheet)
    if settings.unit != "auto":
        unit, millimetres, why = settings.unit, MILLIMETRES[settings.unit], "as set"
    else:
        converted = bool(ratio.value) and not standard_scale(ratio.value, SCALE_ERROR)
        unit, millimetres, why = unit_of(sheet, converted)
    figure_unit = said or (unit if unit in MILLIMETRES and unit != "pt" else "mm")
    usual, figure_unit = _meant_scale(ratio, millimetres, figure_unit)
    if settings.scale:
        scale, source = settings.scale, "as set"
    elif usual:
        scale, source = usual, "from the dimensions"
    elif sheet.viewport_scale:
        scale, source = sheet.viewport_scale, "from the viewports"
    elif stated := title_scale(sheet.labels):
        scale, source = stated, "from the title block"
    else:
        scale, source = 1.0, "assumed"
    written = f"{scale:.4g}:1" if scale > 1 else f"1:{1 / scale:.4g}"
    note = f"The unit is {unit} ({why}) and the scale {written} ({source})."
    # A figure stands for what the scale makes of its line, also if that was set by hand.
    figure = MILLIMETRES[figure_unit] * (usual / scale if usual else 1)
    return Size(unit, scale, millimetres / scale, note, figure)


def standard_scale(scale: float, room: float) -> float:
    """The standard scale that lies within a relative `room` of a measured one; else 0."""
    nearest = float(_STANDARD_SCALES[np.abs(np.log(_STANDARD_SCALES / scale)).argmin()])
    return nearest * math.isclose(scale, nearest, rel_tol=room)


def _meant_scale(ratio: Ratio, millimetres: float, figure_unit: str) -> tuple[float, str]:
    """The scale that is meant, or 0; and the figures' unit: the given one, or else mm or inches."""
    for unit in (figure_unit, "mm", "in") if ratio.value else ():
        scale = ratio.value * millimetres / MILLIMETRES[unit]
        given_room = min(COARSEST_FIGURE, max(ratio.doubt, SCALE_ERROR / 3))
        room = given_room if unit == figure_unit else SCALE_ERROR / 4
        if nearest := standard_scale(scale, room):
            return nearest, unit
    return ratio.value * millimetres / MILLIMETRES[figure_unit], figure_unit


def title_scale(labels: Sequence[Label]) -> float:
    """The ratio in or nearest to the word "scale" that stands lowest on the sheet; else 0."""
    labels = [label for label in labels if not _OTHER_VIEW.search(label.text)]
    ratios = [(label, scale) for label in labels if (scale := stated_scale(label.text))]
    for word in sorted((w for w in labels if _SCALE.search(w.text)), key=lambda w: w.point[1]):
        near = [(math.dist(word.point, label.point), scale) for label, scale in ratios]
        if near and min(near)[0] <= SCALE_WORD_REACH * word.height:
            return min(near)[1]
    return 0.0
