"""A plate to import, and ways to look at a scene that use only Blender's own API."""

import math
from pathlib import Path

import bmesh
import bpy
import numpy as np
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BLOCK = 60 * 40 * 10


def plate_volume(*radii):
    """Of the block with through holes, in cubic mm, allowing for the holes' facets."""
    holes = sum(math.pi * radius**2 * 10 for radius in radii)
    return pytest.approx(BLOCK - holes, abs=0.012 * holes + 0.1)


def plate_views():
    """name -> (place on the sheet, width, height, where the hole's hidden sides are)."""
    return {
        "front": ((0, 0), 60, 10, (15, 25)),
        "top": ((0, 30), 60, 40, ()),
        "right": ((80, 0), 40, 10, (10, 20)),
    }


def write_plate(path, views=("front", "top", "right"), stray=False):
    """A block of 60 x 40 x 10 mm with a hole of radius 5 at (20, 15)."""
    import ezdxf  # the extension brings it, so it is not there before that is installed

    document = ezdxf.new("R2010", units=4)
    document.linetypes.add("HIDDEN", [3.0, 2.0, -1.0])
    space = document.modelspace()
    for name in views:
        (x, y), width, height, sides = plate_views()[name]
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        space.add_lwpolyline(corners, close=True)
        for side in sides:
            space.add_line((x + side, y), (x + side, y + height), dxfattribs={"linetype": "HIDDEN"})
    if "top" in views:
        space.add_circle((20, 45), 5)
    if stray:
        space.add_line((37, 38), (52, 61))
    document.saveas(path)
    return path


def write_flange(path, hatched=True):
    """A dimensioned block of 60 x 40 x 20 mm with a stepped bore, from the top and in section."""
    document, space = _dimensioned_sheet()
    space.add_lwpolyline([(0, 50), (60, 50), (60, 90), (0, 90)], close=True)
    for radius in (5, 10):
        space.add_circle((25, 65), radius)
    space.add_lwpolyline([(0, 0), (60, 0), (60, 20), (0, 20)], close=True)
    space.add_line((15, 14), (35, 14))
    for edge, side in ((0, -1), (60, 1)):
        wall = [(25 + side * radius, z) for radius, z in ((5, 0), (5, 14), (10, 14), (10, 20))]
        space.add_lwpolyline(wall)
        if hatched:
            hatch = space.add_hatch()
            hatch.set_pattern_fill("ANSI31")
            hatch.paths.add_polyline_path([(edge, 0), *wall, (edge, 20)])
    document.saveas(path)
    return path


def write_block(path, chamfer=0):
    """A dimensioned block of 60 x 40 x 30 mm with corners of radius 8, and no hidden lines."""
    document, space = _dimensioned_sheet()
    for inset in {0, chamfer}:
        (left, right), (low, high) = (inset, 60 - inset), (50 + inset, 90 - inset)
        ends = [(52, low), (right, 58), (right, 82), (52, high), (8, high), (left, 82), (left, 58)]
        bulges = [math.tan(math.pi / 8), 0] * 4
        corners = [(*end, bulge) for end, bulge in zip([*ends, (8, low)], bulges)]
        space.add_lwpolyline(corners, "xyb", close=True)
    space.add_circle((20, 65), 5)
    for left, right in ((0, 60), (80, 120)):
        low, top = 30 - chamfer, [(right - chamfer, 30), (left + chamfer, 30)]
        space.add_lwpolyline([(left, 0), (right, 0), (right, low), (left, low)], close=True)
        if chamfer:
            space.add_lwpolyline([(right, low), *top, (left, low)])
    document.saveas(path)
    return path


def _dimensioned_sheet():
    import ezdxf

    document = ezdxf.new("R2010", units=4)
    space = document.modelspace()
    space.add_linear_dim(base=(0, -10), p1=(0, 0), p2=(60, 0)).render()
    space.add_linear_dim(base=(-10, 50), p1=(0, 50), p2=(0, 90), angle=90).render()
    return document, space


def load(path, **options):
    """Import a drawing and give its collection."""
    before = set(bpy.context.scene.collection.children)
    assert bpy.ops.import_scene.three_view(filepath=str(path), **options) == {"FINISHED"}
    (drawing,) = set(bpy.context.scene.collection.children) - before
    return drawing


def members(drawing, kind):
    found = [obj for obj in drawing.all_objects if obj.three_view.kind == kind]
    return sorted(found, key=lambda obj: obj.three_view.order)


def part(drawing):
    return members(drawing, "PART")[0]


def hole(drawing):
    return next(o for o in members(drawing, "PRIMITIVE") if "radius" in o.three_view.dimensions)


def feature(drawing, words):
    return next(each for each in drawing.three_view.features if words in each.name)


def features(drawing):
    return [each.name for each in drawing.three_view.features]


def marks(drawing):
    return sorted(obj.three_view.fault for obj in members(drawing, "FAULT"))


def add_cutter(drawing, shape, operation="DIFFERENCE", **options):
    """One of Blender's own meshes, in a Boolean modifier of the user's."""
    getattr(bpy.ops.mesh, f"primitive_{shape}_add")(**options)
    cutter, modifier = bpy.context.object, part(drawing).modifiers.new("Mine", "BOOLEAN")
    modifier.object, modifier.operation = cutter, operation
    return cutter


def curves(drawing, view, style="VISIBLE"):
    objects = members(drawing, "LINES")
    return next(o for o in objects if (o.three_view.view, o.three_view.style) == (view, style))


def evaluated(obj):
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get())


def volume(obj):
    """Of an object after its modifiers, in cubic mm. It must be closed."""
    mesh = bmesh.new()
    mesh.from_mesh(evaluated(obj).data)
    assert all(edge.is_manifold for edge in mesh.edges)
    return (
        mesh.calc_volume(signed=True) * (1000 * bpy.context.scene.unit_settings.scale_length) ** 3
    )


def is_open_at(obj, x, y):
    """Whether one can see through an object along Z at a place in mm."""
    return not evaluated(obj).ray_cast((x / 1000, y / 1000, 1), (0, 0, -1))[0]


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(False)
    for obj in objects:
        obj.hide_set(False)
        obj.select_set(True)
        bpy.context.view_layer.objects.active = obj


def pick(obj, wanted):
    """Enter Edit Mode with those splines selected whose points, in mm, are `wanted`."""
    bpy.ops.object.mode_set(mode="OBJECT")
    select(obj)
    for spline in obj.data.splines:
        points = spline.points or spline.bezier_points
        chosen = bool(wanted(1000 * np.array([point.co[:2] for point in points])))
        for point in points:
            setattr(point, "select" if spline.points else "select_control_point", chosen)
    bpy.ops.object.mode_set(mode="EDIT")


def delete(*objects):
    """As the X key does."""
    select(*objects)
    bpy.ops.object.delete()


def add_polyline(obj, *points, cyclic=False):
    """Draw through (x, y) points in mm, in a curve object's own plane."""
    spline = obj.data.splines.new("POLY")
    spline.points.add(len(points) - 1)
    for point, (x, y) in zip(spline.points, points):
        point.co = (x / 1000, y / 1000, 0, 1)
    spline.use_cyclic_u = cyclic
    return spline


def inventory():
    """The names of all the data that the add-on could make."""
    kinds = ("objects", "collections", "meshes", "curves", "materials", "node_groups")
    return {kind: sorted(getattr(bpy.data, kind).keys()) for kind in kinds}


def write_package(path, lengths=(60, 70, 80)):
    """Bordered sheets side by side: a cover, and a block of each length by 40 by 10 mm."""
    import ezdxf

    document = ezdxf.new("R2010", units=4)
    space = document.modelspace()
    for number, length in enumerate((0, *lengths)):
        left = 200 * number
        boxes = [(left + 20, 40, length, 10), (left + 20, 60, length, 40)] * bool(length)
        for x, y, width, height in [(left, 0, 180, 120), *boxes]:
            corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
            space.add_lwpolyline(corners, close=True)
        for row, words in enumerate((f"TITLE: Block {length}", "Steel", "Scale 1:1")):
            space.add_text(words, height=3).set_placement((left + 120, 5 + 6 * row))
    document.saveas(path)
    return path
