"""Views that are drawn as filled areas, with no line along their edges."""

from __future__ import annotations

import numpy as np

from ...model.stroke import Stroke
from .items import EDGES, Fill, Item
from .names import SMALLEST_VIEW, has_views


def with_silhouettes(items: list[Item]) -> list[Item]:
    """The items with large fills turned into outlines, if only those outlines form views."""
    fills = [i for i in items if isinstance(i.thing, Fill) and not i.thing.outlined]
    if not fills:
        return items
    strokes = [item.thing for item in items if item.is_stroke and item.role in EDGES]
    rings = [np.vstack(item.thing.rings) for item in fills]
    extent = np.ptp(np.vstack([*rings, *(stroke.points for stroke in strokes)]), axis=0).max()
    large = [f for f, r in zip(fills, rings) if np.ptp(r, axis=0).max() > SMALLEST_VIEW * extent]
    edges = [
        item._replace(thing=Stroke.curve(ring[np.r_[True, np.diff(ring, axis=0).any(1)]]))
        for item in large
        for ring in (np.vstack([ring, ring[:1]]) for ring in item.thing.rings)
        if np.ptp(ring, axis=0).all()
    ]
    outlines = [edge.thing for edge in edges]
    if not has_views(outlines) or has_views(strokes):
        return items
    replaced = {id(item) for item in large}
    return [*(item for item in items if id(item) not in replaced), *edges]
