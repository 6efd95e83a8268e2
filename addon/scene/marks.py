"""Faults as coloured curves on their views, and doubtful regions as translucent objects."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import bpy
from bpy.types import Collection, Material, Object
from mathutils import Color

from ...core.model.drawing import Drawing, viewpoint
from ...core.model.marks import COLOURS
from ..solving import Mark, Region
from . import lines, meshes, splines, tree
from .primitives import Placement


@dataclass(frozen=True)
class Look:
    """How one kind of fault is listed."""

    label: str
    icon: str  # a swatch of about its colour


LOOKS = {
    "missing": Look("Missing Line", "COLLECTION_COLOR_01"),
    "extra": Look("Extra Line", "COLLECTION_COLOR_06"),
    "wrong_style": Look("Wrong Style", "COLLECTION_COLOR_02"),
    "omission": Look("Left Out by Convention", "COLLECTION_COLOR_05"),
    "conflict": Look("Against a Pin", "COLLECTION_COLOR_04"),
    "broken": Look("Statement Not Met", "COLLECTION_COLOR_07"),
    "not understood": Look("Not Understood", "COLLECTION_COLOR_03"),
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
        curve.materials.append(material(look.label, _colour(mark.kind)))
        about = {"fault": mark.kind, "message": mark.message, **lines.tags(mark.view)}
        obj = tree.new_member(look.label, curve, "FAULT", part, order, **about)
        obj.color = _colour(mark.kind)
        lines.stand(obj, mark.view, source.size, scale)
        if planes[mark.view] is not None:
            obj.location[viewpoint(mark.view)[0]] = planes[mark.view]
        tree.folder(drawing, "FAULTS").objects.link(obj)
    tree.prune(drawing, "FAULTS")


def paint(objects: Sequence[Object]) -> None:
    """Give some marks, and their materials, the colours of their kinds."""
    for obj in objects:
        if look := LOOKS.get(obj.three_view.fault):
            obj.color = colour = _colour(obj.three_view.fault)
            material(look.label, colour)


def _colour(kind: str) -> tuple[float, ...]:
    return (*(Color(COLOURS[kind]) / 255).from_srgb_to_scene_linear(), 1)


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
        data.materials.append(material("Region", REGION_COLOUR))
        point = region.point + placement.offset
        obj = tree.new_member(name, data, "REGION", part, order, point=point)
        obj.location, obj.color, obj.show_in_front = own.origin, REGION_COLOUR, True
        tree.folder(drawing, "REGIONS").objects.link(obj)
    tree.prune(drawing, "REGIONS")


def material(label: str, colour: Sequence[float]) -> Material:
    """The material of one kind of mark."""
    name = f"Three-View {label}"
    material = bpy.data.materials.get(name) or bpy.data.materials.new(name)
    material.diffuse_color = colour
    for node in material.node_tree.nodes if material.node_tree else ():
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = colour
            node.inputs["Alpha"].default_value = colour[3]
    return material
