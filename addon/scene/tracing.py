"""Read the views back from the curve objects, keeping the exact strokes of unedited splines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from bpy.types import Collection, Object, Spline
from mathutils.kdtree import KDTree

from ...core.geometry.arrays import Floats
from ...core.model.drawing import ACROSS, Drawing, View, viewpoint
from ...core.model.stroke import Stroke
from . import lines, modified, splines, tree

UNEDITED_TOLERANCE = 2e-6  # of the diagonal: a few float32 roundings


def views_of(drawing: Collection, source: Drawing | None) -> tuple[View, ...]:
    """The views that the curves make, in mm. A stroke that was not touched is the source's own."""
    objects, part = lines.objects_of(drawing), tree.part_of(drawing)
    return views_of_objects(objects, part, lines.scale_of(drawing), source)


def views_of_objects(
    objects: Sequence[Object],
    part: Object | None,
    scale: float,
    source: Drawing | None = None,
    only_view: str | None = None,
) -> tuple[View, ...]:
    """The views that some curve objects make in a part's axes, or in the world's."""
    originals = {view.name: _Originals(view, source) for view in source.views} if source else {}
    found: dict[str, list[tuple[int, Stroke]]] = defaultdict(list, {name: [] for name in originals})
    for obj in objects:
        if obj.three_view.style == "IGNORED" or not obj.data.splines:
            continue
        name = only_view or lines.view_of(obj, part, objects)
        hidden = obj.three_view.style == "HIDDEN"
        to_view = lines.pose(obj, part)[list(ACROSS[viewpoint(name)[0]])] * scale
        if modified.has_modifiers(obj):
            found[name] += [(-1, each) for each in modified.strokes_of(obj, to_view, hidden)]
            continue
        for spline in obj.data.splines:
            index = originals[name].find(spline, to_view) if name in originals else None
            if index is None:
                found[name] += [(-1, each) for each in splines.to_strokes(spline, to_view, hidden)]
            else:
                found[name].append((index, replace(originals[name].strokes[index], hidden=hidden)))
    return tuple(
        View.standard(name, (stroke for _, stroke in sorted(pairs, key=lambda pair: pair[0])))
        for name, pairs in found.items()
        if pairs
    )


class _Originals:
    """One view's exact strokes, found by where their splines lie."""

    def __init__(self, view: View, source: Drawing) -> None:
        self.strokes, self.reach = view.strokes, UNEDITED_TOLERANCE * source.diagonal
        self.controls = [splines.stroke_controls(stroke) for stroke in view.strokes]
        self.middles = KDTree(len(self.strokes))
        for index, points in enumerate(self.controls):
            self.middles.insert((*points.mean(axis=0), 0), index)
        self.middles.balance()
        self.taken: set[int] = set()  # a hidden stroke may have a visible twin

    def find(self, spline: Spline, to_view: Floats) -> int | None:
        """The index of the stroke that a spline still stands for, if any."""
        points = splines.controls(spline) @ to_view[:, :3].T + to_view[:, 3]
        near = self.middles.find_range((*points.mean(axis=0), 0), 2 * self.reach)
        for index in sorted({each for _, each, _ in near} - self.taken, key=self._visible_first):
            own = self.controls[index]
            alike = own.shape == points.shape and splines.could_be(spline, self.strokes[index])
            if alike and np.abs(own - points).max() <= self.reach:
                self.taken.add(index)
                return index
        return None

    def _visible_first(self, index: int) -> tuple[bool, int]:
        return self.strokes[index].hidden, index
