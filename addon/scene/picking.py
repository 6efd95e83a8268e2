"""What the user has selected to make a feature of: lines of a view, or faces and edges."""

from __future__ import annotations

import bmesh
import bpy
import numpy as np
from bpy.types import Collection, Context, Object, Spline

from ...core.errors import ThreeViewError
from ...core.geometry.arrays import Floats
from ...core.model.drawing import View
from ...core.model.stroke import Stroke
from ...core.model.tolerances import WIDEST_FACET
from ...core.strokes.fitting import arc_over, fit_circle, turns_of
from ..additions import Selection
from . import applied, handmade, lines, references, splines, stack, tree, viewport

ROUNDNESS = 2e-3  # of the radius: Blender's own circles are out of round by a quarter of it


def begin(context: Context, drawing: Collection) -> None:
    """Enter Edit Mode on a passing copy of the part, whose own mesh has nothing to select."""
    viewport.leave_edit_mode(context)
    end(drawing)
    part = stack.present_part(drawing)
    copy = tree.new_member(f"{part.name} Selection", applied.mesh_of(part), "PICK", part)
    for elements in (copy.data.vertices, copy.data.edges, copy.data.polygons):
        elements.foreach_set("select", [False] * len(elements))
    drawing.objects.link(copy)
    viewport.choose(context, copy)
    if context.view_layer.objects.active != copy:
        end(drawing)
        raise ThreeViewError("The drawing's collection is excluded. Tick it in the Outliner.")
    context.tool_settings.mesh_select_mode = (False, True, True)
    bpy.ops.object.mode_set(mode="EDIT")


def end(drawing: Collection) -> None:
    """Remove the copy that `begin` has made."""
    tree.remove(tree.members(drawing, "PICK"))


def selection(context: Context, drawing: Collection) -> Selection:
    """What is selected in Edit Mode; or else the selected marks, and curves of the user's own."""
    found, objects = Selection(), context.view_layer.objects
    editing = [obj for obj in objects if obj.mode == "EDIT"]
    whole = ("FAULT", "NONE", "PICK")
    for obj in editing or [obj for obj in objects.selected if obj.three_view.kind in whole]:
        if editing:
            obj.update_from_editmode()
        if obj.type == "CURVE" and obj.three_view.kind != "SHEET":
            found.strokes += strokes_of(drawing, obj, bool(editing))
        elif obj.type == "MESH" and (editing or obj.three_view.kind == "PICK"):
            _add_elements(found, drawing, obj)
    return found


def strokes_of(
    drawing: Collection, obj: Object, selected: bool = False
) -> list[tuple[View, Stroke]]:
    """A curve object's lines, or its selected ones, each with its view.

    One that lies on a stroke of the sheet is that stroke, in its full precision.
    """
    reference, part = references.of(drawing), stack.present_part(drawing)
    name = lines.view_of(obj, part, lines.objects_of(drawing))
    view = next((each for each in reference.drawing.views if each.name == name), None)
    view = view or View.standard(name, ())
    to_view, reach = _to_core(drawing, obj)[view.across], reference.drawing.tolerances.rough
    bounds = np.reshape([stroke.bounds for stroke in view.strokes], (-1, 4))
    found = []
    for spline in obj.data.splines:
        for stroke in _fitted(spline, to_view, obj, selected):
            near = np.flatnonzero(np.abs(bounds - stroke.bounds.ravel()).max(1) < reach)
            same = (view.strokes[k] for k in near if _is_along(view.strokes[k], stroke, reach))
            found.append((view, min(same, key=lambda each: each.hidden, default=stroke)))
    return found


def circle_of(mark: Object) -> float:
    """The radius, in Blender units, of a mark on a circle that the part lacks; else 0."""
    if mark.three_view.fault != "extra" or mark.type != "CURVE" or not mark.data.splines:
        return 0.0
    stroke = _as_arc(Stroke.curve(splines.controls(mark.data.splines[0])[:, :2]))
    return stroke.radius * (stroke.sweep > 1.5 * np.pi)


def equal_circles(drawing: Collection, mark: Object) -> list[Object]:
    """The marks on the leftover circles of one mark's size in its view, itself among them."""
    radius, view = circle_of(mark), lines.name_of(mark)
    own = (obj for obj in tree.members(drawing, "FAULT") if lines.name_of(obj) == view)
    return [obj for obj in own if abs(circle_of(obj) - radius) < 10 * ROUNDNESS * radius]


def cursor(context: Context, drawing: Collection) -> Floats:
    """(3,) the place of the 3D cursor."""
    local = stack.present_part(drawing).matrix_world.inverted_safe() @ context.scene.cursor.location
    return references.placement(drawing).in_core(np.array(local))


def _to_core(drawing: Collection, obj: Object) -> Floats:
    """(3, 4) the map from an object's axes to the core's coordinates."""
    matrix = lines.pose(obj, stack.present_part(drawing)).astype(float) * lines.scale_of(drawing)
    return matrix - np.c_[np.zeros((3, 3)), references.of(drawing).offset]


def _fitted(spline: Spline, to_view: Floats, obj: Object, selected: bool) -> list[Stroke]:
    """A spline's lines, arcs and curves. If only a part of a polygon is selected, that part's."""
    segments = splines.selected_segments(spline)
    if selected and not splines.has_selection(spline):
        return []
    found = []
    for stroke in map(
        _as_arc, splines.to_strokes(spline, to_view, obj.three_view.style == "HIDDEN")
    ):
        if stroke.kind == "curve" and np.abs(turns_of(stroke.points)).max() > WIDEST_FACET:
            sides = [
                Stroke.line(a, b, stroke.hidden) for a, b in zip(stroke.points, stroke.points[1:])
            ]
            partly = selected and segments.any() and len(segments) == len(sides)
            found += [side for side, own in zip(sides, segments) if own] if partly else sides
        else:
            found.append(stroke)
    return found


def _as_arc(stroke: Stroke) -> Stroke:
    """A stroke as an arc, if it is a smooth curve that lies on a circle."""
    if len(stroke.points) < 4 or np.abs(turns_of(stroke.points)).max() > WIDEST_FACET:
        return stroke
    centre, radius, error = fit_circle(stroke.points)
    is_round = error < ROUNDNESS * min(radius, stroke.length)
    return arc_over(stroke.points, centre, radius, stroke.hidden, error) if is_round else stroke


def _is_along(one: Stroke, other: Stroke, reach: float) -> bool:
    """Whether two strokes with the same bounding box are the same line."""
    apart = np.abs(one.points.mean(0) - other.points.mean(0)).max()
    ends = np.abs(one.points[[0, -1]] - other.points[0]).max(1).min()
    return one.kind == other.kind and (apart if one.kind == "arc" else ends) < max(
        reach, one.radius / 10
    )


def _add_elements(found: Selection, drawing: Collection, obj: Object) -> None:
    to_core, editable = _to_core(drawing, obj), bmesh.new()
    editable.from_mesh(obj.data)
    edges = {edge for edge in editable.edges if edge.select}
    waiting = [face for face in editable.faces if face.select]
    triangles = sorted(editable.calc_loop_triangles(), key=_area, reverse=True)
    while waiting:  # a flat face with holes in it is several polygons
        polygons = [waiting[0]]
        for edge in (edge for polygon in polygons for edge in polygon.edges):
            if edge.calc_face_angle(1) < handmade.COPLANAR_ANGLE:
                polygons += [face for face in edge.link_faces if face not in polygons]
            edges.add(edge)
        waiting = [face for face in waiting if face not in polygons]
        largest = next(corners for corners in triangles if corners[0].face in polygons)
        found.faces.append(to_core @ [*np.mean([each.vert.co for each in largest], axis=0), 1])
    for edge in sorted(edges, key=lambda edge: edge.index):
        if edge.calc_face_angle(np.pi) > WIDEST_FACET:
            found.edges.append(to_core @ [*(edge.verts[0].co + edge.verts[1].co) / 2, 1])
    editable.free()


def _area(corners: tuple[bmesh.types.BMLoop, ...]) -> float:
    a, b, c = (each.vert.co for each in corners)
    return (b - a).cross(c - a).length
