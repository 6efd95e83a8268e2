"""The clip regions of viewports and of clipped block references."""

from __future__ import annotations

from typing import Any

import numpy as np
from ezdxf import path as paths
from ezdxf.lldxf.const import VSF_TURN_VIEWPORT_OFF
from ezdxf.xclip import XClip

from ...geometry.arrays import Floats
from ..builder import check_numbers
from ..display.regions import Region, region_of

SAG_SHARE = 1e-4  # of its size, in flattening the outline of a viewport or a hatch
INVERTED_CLIP_REACH = 100  # perimeters of its hole: far enough to stand for the whole plane


def viewports_of(space: Any) -> list[Any]:
    """A paper space's viewports that show the model from above."""
    viewports = [each for each in space if each.dxftype() == "VIEWPORT"]
    windows = sorted(filter(_is_window, viewports), key=lambda each: each.dxf.id != 1)
    viewports = [each for each in viewports if each not in windows[:1]]
    # A layout that was not open when the file was saved has 0 for every status.
    any_on = any(each.dxf.status for each in viewports)
    return [
        each
        for each in viewports
        if (each.dxf.status or not any_on)
        and not each.dxf.flags & VSF_TURN_VIEWPORT_OFF
        and each.is_top_view
        and min(each.dxf.width, each.dxf.height, each.dxf.view_height) > 0
    ]


def _is_window(viewport: Any) -> bool:
    """Whether a viewport may be the program's window on the paper itself."""
    about = viewport.dxf
    itself = about.center.isclose(about.view_center_point) and about.height == about.view_height
    return bool(about.id == 1 or itself)


def viewport_clip(viewport: Any) -> Region:
    """A viewport's outline on the paper."""
    outline = paths.make_path(viewport).flattening(SAG_SHARE * viewport.dxf.height)
    return _region([(point.x, point.y) for point in outline], np.eye(4))


def block_clip(reference: Any, placement: Floats) -> Region | None:
    """A block reference's clip region, or None. `placement` is that of its contents."""
    clip = XClip(reference)
    if not clip.has_clipping_path or not clip.is_clipping_enabled:
        return None
    outline = clip.get_block_clipping_path()
    if not outline.is_inverted_clip:
        return _region(list(outline.vertices), placement)
    hole = _region(list(outline.inner_polygon()), placement)
    return hole.buffer(INVERTED_CLIP_REACH * hole.length, quad_segs=1) - hole


def _region(corners: list[Any], placement: Floats) -> Region:
    points = np.array([tuple(corner) for corner in corners], float).reshape(-1, 2)
    check_numbers(points)
    return region_of([points @ placement[:2, :2] + placement[3, :2]])
