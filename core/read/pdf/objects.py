"""The objects of a PDF page, out of their forms, each with its place, clip and layers."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pypdfium2 import raw

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ..display.items import Hint
from ..display.regions import Region, intersected, region_of
from ..limits import check_count, check_nesting
from ..painter import Subpath, rings_of
from ..styles import style_of_name
from .file import MOST_SEGMENTS


class PageObject(NamedTuple):
    """A path, text, image or form."""

    handle: Any
    kind: int
    matrix: Floats  # (3, 3) from its own coordinates to the sheet's
    clip: Region | None
    forms: tuple[Any, ...] = ()  # the handles of those around it
    layers: tuple[int, ...] = ()  # the addresses of its optional-content marks
    hint: Hint | None = None
    opacity: float = 1.0  # of the forms around it


def address_of(handle: Any) -> int:
    """The address of one of pdfium's handles, which identifies it."""
    return ctypes.addressof(handle.contents) if handle else 0


def objects_of(page: Any, upright: Floats, paper: Region, clock: Clock) -> list[PageObject]:
    """Everything on a page but the forms themselves, in the order of painting."""
    count = raw.FPDFPage_CountObjects(page)
    check_count(count, what="objects")
    handles = (raw.FPDFPage_GetObject(page, index) for index in range(count))
    objects = []
    for each in _walk(handles, PageObject(None, 0, upright, paper), clock):
        objects.append(each)
        check_count(len(objects), what="objects")
    return objects


def subpaths_of(path: PageObject) -> list[Subpath]:
    """A path's outline on the sheet."""
    count = raw.FPDFPath_CountSegments(path.handle)
    return _subpaths(count, partial(raw.FPDFPath_GetPathSegment, path.handle), path.matrix)


def _walk(handles: Iterator[Any], form: PageObject, clock: Clock) -> Iterator[PageObject]:
    check_nesting(len(form.forms), "forms")
    clips: dict[tuple[int, ...], Region | None] = {(): form.clip}
    for handle in handles:
        clock.tick()
        kind, m = raw.FPDFPageObj_GetType(handle), raw.FS_MATRIX(1, 0, 0, 1, 0, 0)
        raw.FPDFPageObj_GetMatrix(handle, m)
        matrix = form.matrix @ np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]])
        layers, hint = _layers(handle)
        clip = _clip(handle, form.matrix, clips)
        each = PageObject(
            handle, kind, matrix, clip, form.forms, layers, hint or form.hint, form.opacity
        )
        if kind != raw.FPDF_PAGEOBJ_FORM:
            yield each
            continue
        channels = [ctypes.c_uint(255) for _ in range(4)]
        raw.FPDFPageObj_GetFillColor(handle, *channels)
        opacity = form.opacity * channels[3].value / 255
        count = raw.FPDFFormObj_CountObjects(handle)
        inner = map(partial(raw.FPDFFormObj_GetObject, handle), range(count))
        yield from _walk(inner, each._replace(forms=(*form.forms, handle), opacity=opacity), clock)


def _layers(handle: Any) -> tuple[tuple[int, ...], Hint | None]:
    """An object's optional-content marks, and the style hint of the innermost named one."""
    layers, hint = [], None
    for index in range(raw.FPDFPageObj_CountMarks(handle)):
        mark = raw.FPDFPageObj_GetMark(handle, index)
        if _string(raw.FPDFPageObjMark_GetName, mark) == "OC":
            layers.append(address_of(mark))
            name = _string(raw.FPDFPageObjMark_GetParamStringValue, mark, b"Name")
            hint = Hint(name, style) if (style := style_of_name(name)) else hint
    return tuple(layers), hint


def _string(get: Any, *arguments: Any) -> str:
    buffer, size = (ctypes.c_ushort * 256)(), ctypes.c_ulong()
    get(*arguments, buffer, ctypes.sizeof(buffer), size)
    return bytes(buffer)[: size.value].decode("utf-16-le", "replace").rstrip("\0")


def _clip(handle: Any, matrix: Floats, known: dict[tuple[int, ...], Any]) -> Region | None:
    """An object's clip. Neighbours share its paths, so each is worked out once."""
    paths = raw.FPDFPageObj_GetClipPath(handle)
    key: tuple[int, ...] = ()
    for index in range(raw.FPDFClipPath_CountPaths(paths) if paths else 0):
        segment = partial(raw.FPDFClipPath_GetPathSegment, paths, index)
        outer, key = key, (*key, address_of(segment(0)))
        if key not in known:
            outline = _subpaths(raw.FPDFClipPath_CountPathSegments(paths, index), segment, matrix)
            # pdfium does not tell the fill rule. A ring within a ring is taken for a hole.
            known[key] = intersected(known[outer], region_of(rings_of(outline), even_odd=True))
    return known[key]


def _subpaths(count: int, segment_at: Callable[[int], Any], matrix: Floats) -> list[Subpath]:
    check_count(count, MOST_SEGMENTS, "points in one path")
    x, y = ctypes.c_float(), ctypes.c_float()
    kinds, rows = [], []
    for index in range(count):
        segment = segment_at(index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        kinds.append(raw.FPDFPathSegment_GetType(segment))
        rows.append((x.value, y.value, 1.0))
    points = np.reshape(rows, (-1, 3)) @ matrix[:2].T
    subpaths: list[list[Floats]] = [[]]
    index = 1
    while index < count:
        step = 3 if kinds[index] == raw.FPDF_SEGMENT_BEZIERTO else 1
        if kinds[index] == raw.FPDF_SEGMENT_MOVETO:
            subpaths.append([])
        elif index + step <= count:
            subpaths[-1].append(points[index - 1 : index + step])
        index += step
    return list(filter(None, subpaths))
