"""Which objects of a PDF page are switched off or masked. pdfium tells only by rendering them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pypdfium2
from pypdfium2 import raw

from ...model.clock import Clock
from .file import PageFacts
from .objects import PageObject, address_of

TRIAL_PIXELS = 192  # along each side of a trial rendering: a fine pen's dot still shows
MOST_TRIALS = 3000  # the largest so many groups are rendered; the others count as shown


def switched_off(page: Any, objects: list[PageObject], facts: PageFacts, clock: Clock) -> set[int]:
    """The addresses of the objects whose layer or mask keeps them off the screen or the paper."""
    groups = defaultdict(list)
    for each in objects:
        if each.kind not in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_TEXT):  # slow, and not read
            continue
        masked = facts.has_masks and (
            any(map(raw.FPDFPageObj_HasTransparency, (each.handle, *each.forms)))
        )
        if masked or (facts.has_layers and (each.layers or each.forms)):
            form = address_of(each.forms[-1]) if each.forms else 0
            groups[form, each.layers, masked and address_of(each.handle)].append(each)
    if not groups:
        return set()
    off: set[int] = set()
    bitmap = pypdfium2.PdfBitmap.new_native(TRIAL_PIXELS, TRIAL_PIXELS, raw.FPDFBitmap_BGRA)
    pixels = bitmap.to_numpy()

    def shows(flags: int) -> bool:
        pixels[:] = 0
        raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, TRIAL_PIXELS, TRIAL_PIXELS, 0, flags)
        return bool(pixels.any())

    _activate(objects, False)
    for group in sorted(groups.values(), key=len, reverse=True)[:MOST_TRIALS]:
        clock.tick()
        _activate(group, True)
        if not (shows(0) and shows(raw.FPDF_PRINTING)) and not all(map(_is_unseen_text, group)):
            off.update(address_of(each.handle) for each in group)
        _activate(group, False)
    _activate(objects, True)
    bitmap.close()
    return off


def _activate(objects: Iterable[PageObject], active: bool) -> None:
    for each in objects:
        for handle in (each.handle, *each.forms):
            raw.FPDFPageObj_SetIsActive(handle, active)


def _is_unseen_text(each: PageObject) -> bool:
    """Whether an object is invisible text, which makes stroked lettering searchable."""
    return bool(raw.FPDFTextObj_GetTextRenderMode(each.handle) == raw.FPDF_TEXTRENDERMODE_INVISIBLE)
