"""Faults as coloured curves on their views, and doubtful regions as translucent objects."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import bpy
from bpy.types import Collection, Material, Object

from ...core.model.drawing import Drawing, viewpoint
from ..solving import Mark, Region
from . import lines, meshes, splines, tree
from .primitives import Placement


@dataclass(frozen=True)
class Look:
    """How one kind of fault is shown."""

    label: str
    colour: tuple[float, float, float, float]
    icon: str  # a swatch of about that colour


LOOKS = {
    "missing": Look("Missing Line", (0.05, 0.8, 0.1, 1), "COLLECTION_COLOR_04"),
    "extra": Look("Extra Line", (0.9, 0.03, 0.03, 1), "COLLECTION_COLOR_01"),
    "wrong_style": Look("Wrong Style", (1, 0.4, 0.02, 1), "COLLECTION_COLOR_02"),
    "omission": Look("Left Out by Convention", (0.05, 0.4, 1, 1), "COLLECTION_COLOR_05"),
    "conflict": Look("Against a Pin", (0.6, 0.1, 1, 1), "COLLECTION_COLOR_06"),
    "broken": Look("Statement Not Met", (1, 0.1, 0.6, 1), "COLLECTION_COLOR_07"),
    "not understood": Look("Not Understood", (1, 0.85, 0.1, 1), "COLLECTION_COLOR_03"),
}
REGION_COLOUR = (1, 0.75, 0.1, 0.3)
THICKNESS = 0.005  # of the part's diagonal; Blender shows a curve in colour only if it has one


def show_faults(drawing: Collection, part: Object, source: Drawing, marks: Sequence[Mark]) -> None:
    """Replace the curves that mark faults."""
    tree.remove(tree.members(drawing, "FAULT"))
    scale = lines.scale_of(drawing)
    planes = {view: lines.plane_of(drawing, view) for view in {mark.view for mark in marks}}
    for order, mark in enumerate(marks):
        look = LOOKS[mark.kind]
        curve = lines.new_curve(look.label)
        splines.add_polyline(curve, mark.points / scale)
        curve.bevel_depth, curve.bevel_resolution = THICKNESS * source.diagonal / scale, 1
        curve.materials.append(_material(look.label, look.colour))
        about = {"fault": mark.kind, "message": mark.message, **lines.tags(mark.view)}
        obj = tree.new_member(look.label, curve, "FAULT", part, order, **about)
        obj.color = look.colour
        lines.stand(obj, mark.view, source.size, scale)
        if planes[mark.view] is not None:
            obj.location[viewpoint(mark.view)[0]] = planes[mark.view]
        tree.folder(drawing, "FAULTS").objects.link(obj)
    tree.prune(drawing, "FAULTS")


def show_regions(
    drawing: Collection, part: Object, regions: Sequence[Region], placement: Placement
) -> None:
    """Replace the objects that show where the solutions differ."""
    tree.remove(tree.members(drawing, "REGION"))
    for order, region in enumerate(regions):
        name, own = f"Region {order + 1}", placement.about(region.point, 0)
        data = bpy.data.meshes.new(name)
        meshes.fill(data, own.local(region.mesh))
        meshes.join_flat_triangles(data)
        data.materials.append(_material("Region", REGION_COLOUR))
        point = region.point + placement.offset
        obj = tree.new_member(name, data, "REGION", part, order, point=point)
        obj.location, obj.color, obj.show_in_front = own.origin, REGION_COLOUR, True
        tree.folder(drawing, "REGIONS").objects.link(obj)
    tree.prune(drawing, "REGIONS")


def _material(label: str, colour: tuple[float, float, float, float]) -> Material:
    name = f"Three-View {label}"
    material = bpy.data.materials.get(name)
    if material is None:
        material = bpy.data.materials.new(name)
        material.diffuse_color = colour
        for node in material.node_tree.nodes if material.node_tree else ():
            if node.type == "BSDF_PRINCIPLED":
                node.inputs["Base Color"].default_value = colour
                node.inputs["Alpha"].default_value = colour[3]
    return material
