"""The lines that a curve object shows once the user's modifiers, such as Mirror, have acted."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import bpy
import numpy as np
from bpy.types import Object

from ...core.errors import LayoutError
from ...core.geometry.arrays import Floats
from ...core.model.stroke import Stroke
from ...core.read.painter import CUBIC_STEPS
from . import nodes, splines


def has_modifiers(obj: Object) -> bool:
    """Whether any modifier is switched on, other than the add-on's dashes."""
    dashes = nodes.find(obj, nodes.DASHES)
    return any(each.show_viewport and each != dashes for each in obj.modifiers)


def strokes_of(obj: Object, to_view: Floats, hidden: bool) -> list[Stroke]:
    """The strokes after modifiers. `to_view` is the (2, 4) map from the object's axes to mm."""
    vertices, edges = _evaluated(obj)
    if not edges:
        raise LayoutError(f'The modifiers of "{obj.name}" leave no edges. Apply or remove them.')
    points, strokes = vertices @ to_view[:, :3].T + to_view[:, 3], []
    for chain in _chains(edges):
        smooth = len(chain) > CUBIC_STEPS
        slack = splines.BEZIER_SLACK * np.ptp(points[chain], axis=0).max() * smooth
        strokes += splines.polyline(points[chain], hidden, slack)
    return strokes


def _evaluated(obj: Object) -> tuple[Floats, list[tuple[int, int]]]:
    """The vertices and edges of a copy that has no dashes, fill or thickness."""
    copy, curve = obj.copy(), obj.data.copy()
    try:
        copy.data, copy.hide_viewport = curve, False
        nodes.set_dashed(copy, False)
        curve.dimensions, curve.bevel_object, curve.bevel_depth, curve.extrude = "3D", None, 0, 0
        for spline in curve.splines:
            spline.resolution_u = CUBIC_STEPS
        bpy.context.scene.collection.objects.link(copy)
        mesh = copy.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        vertices = np.reshape([vertex.co[:] for vertex in mesh.vertices] if mesh else [], (-1, 3))
        return vertices, [edge.vertices[:] for edge in mesh.edges] if mesh else []
    finally:
        bpy.data.batch_remove([copy, curve])


def _chains(edges: list[tuple[int, int]]) -> Iterator[list[int]]:
    """Runs of vertices from end to end or from fork to fork; and then the loops."""
    left = defaultdict(list)
    for a, b in edges:
        left[a].append(b)
        left[b].append(a)
    stops = {vertex for vertex, others in left.items() if len(others) != 2}
    for start in [*sorted(stops), *left]:
        while left[start]:
            chain = [start]
            while left[chain[-1]] and (len(chain) == 1 or chain[-1] not in stops):
                chain.append(left[chain[-1]].pop())
                left[chain[-1]].remove(chain[-2])
            yield chain
