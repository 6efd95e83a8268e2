"""New holes, pockets, bosses, fillets and chamfers."""

import math

import bmesh
import bpy
import pytest
import scenes
from scenes import feature, marks, members, part, plate_volume, volume

ops = bpy.ops.three_view
SPANDREL = 1 - math.pi / 4  # of the square on its radius: what a fillet takes


def lacking(tmp_path, front, top, right):
    """The plate's sheet with further lines, and a part without the features that they show."""
    import ezdxf

    document = ezdxf.readfile(scenes.write_plate(tmp_path / "more.dxf"))
    for name, lines in (("front", front), ("top", top), ("right", right)):
        x, y = scenes.plate_views()[name][0]
        for line in lines:
            if isinstance(line, tuple):
                document.modelspace().add_circle((x + line[0], y + line[1]), line[2])
            else:
                style = {"linetype": "HIDDEN"} if name != "top" else {}
                document.modelspace().add_lwpolyline(
                    [(x + u, y + v) for u, v in line], dxfattribs=style
                )
    document.save()
    drawing = scenes.load(tmp_path / "more.dxf")
    whole = volume(part(drawing))
    for id in [each.id for each in drawing.three_view.features[1:] if "⌀10" not in each.name]:
        ops.remove_feature(feature=id)
    assert drawing.three_view.status == "approximate"
    return drawing, pytest.approx(whole, rel=1e-4)


def recess(low, high, floor=6):
    return [(low, 10), (low, floor), (high, floor), (high, 10)]


def marks_in(drawing, view):
    own = (obj for obj in members(drawing, "FAULT") if obj.three_view.view == view)
    return [obj for obj in own if obj.three_view.fault == "extra"]


def select_on_part(wanted, kind):
    ops.select_on_part()
    mesh = bmesh.from_edit_mesh(bpy.context.object.data)
    for each in getattr(mesh, kind):
        if all(wanted(*(round(1000 * x, 3) for x in vertex.co)) for vertex in each.verts):
            each.select_set(True)


def taken(drawing):
    plate = scenes.BLOCK - 10 * 24 * 25 * math.sin(math.tau / 48)  # its hole has 48 facets
    return pytest.approx(plate - volume(part(drawing)), rel=0.03)


def test_leftover_circles_become_holes_of_the_drawn_depth_in_one_click(tmp_path):
    circles, front = [(40, 30, 2), (50, 30, 2)], [recess(38, 42), recess(48, 52)]
    drawing, whole = lacking(tmp_path, front, circles, [recess(28, 32)])
    number = members(drawing, "FAULT").index(marks_in(drawing, "top")[0]) + 1
    ops.add_hole(fault=number, equals=True)
    assert (volume(part(drawing)), drawing.three_view.status, marks(drawing)) == (
        whole,
        "exact",
        [],
    )
    assert drawing.three_view.features[drawing.three_view.active_feature].name.startswith("2X ⌀4 4")


def test_a_hole_takes_its_depth_and_thread_from_its_callout():
    housing = scenes.load(scenes.EXAMPLES / "housing.dxf")
    before = volume(part(housing))
    ops.remove_feature(feature=feature(housing, "M5").id)
    scenes.select(*marks_in(housing, "top"))
    ops.add_hole()
    assert feature(housing, "2X").name == "2X M5 8 deep, 72 apart"
    assert (volume(part(housing)), housing.three_view.status) == (pytest.approx(before), "repaired")


def test_selected_lines_of_a_view_become_a_pocket(tmp_path):
    outline = [(35, 25), (55, 25), (55, 35), (35, 35), (35, 25)]
    drawing, whole = lacking(tmp_path, [recess(35, 55, 7)], [outline], [recess(25, 35, 7)])
    scenes.pick(scenes.curves(drawing, "top"), lambda points: (points > (30, 20)).all())
    ops.add_pocket()
    assert (volume(part(drawing)), drawing.three_view.status) == (whole, "exact")
    assert bpy.context.mode == "OBJECT"


def test_a_line_across_a_corner_cuts_it_off_without_a_skin(plate):
    scenes.add_polyline(scenes.curves(plate, "top"), (50, 40), (60, 30))
    scenes.pick(scenes.curves(plate, "top"), lambda points: (points > (45, 25)).all())
    ops.add_pocket(depth=4)
    assert taken(plate) == 200
    area = sum(face.area for face in scenes.evaluated(part(plate)).data.polygons)
    assert 1e6 * area == pytest.approx(6800 + 50 * math.pi - 80 + 40 * math.sqrt(2), abs=0.3)


def test_a_curve_of_the_users_becomes_a_boss(plate):
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.004, location=(0.045, 0.02, 0.05))
    ops.add_boss(height=5)
    assert taken(plate) == -80 * math.pi
    assert scenes.features(plate)[-1] == "⌀8 boss, 5 high"


@pytest.mark.parametrize(
    "kind, options, expected",
    [
        ("hole", {"diameter": 4}, 4 * math.pi * 60),
        ("hole", {"thread": "M5", "depth": 10}, 4.41 * math.pi * 10.42),
        ("pocket", {"width": 20, "length": 4, "depth": 3}, 240),
        ("pocket", {"width": 20, "length": 4, "corner_radius": 2, "depth": 1}, 64 + 4 * math.pi),
        ("pocket", {"depth": 3}, 1200),
        ("boss", {"height": 2}, -800),
        ("chamfer", {"width": 2}, 200 - 4 * 8 / 3),
    ],
)
def test_a_feature_is_added_on_a_selected_face(plate, kind, options, expected):
    ops.remove_feature(feature=feature(plate, "⌀10").id)
    select_on_part(lambda x, y, z: x == 60, "faces")
    getattr(ops, f"add_{kind}")(**options)
    assert scenes.BLOCK - volume(part(plate)) == pytest.approx(expected, rel=0.01)
    assert not members(plate, "PICK") and len(plate.three_view.features) == 2


def test_selected_edges_are_rounded_and_the_fillet_can_be_changed(plate):
    select_on_part(lambda x, y, z: x == 60 and y in (0, 40), "edges")
    ops.add_fillet(radius=2)
    assert taken(plate) == 400 * SPANDREL
    ops.remove_feature()
    ops.add_fillet(location=(60, 40, 5), radius=4)
    feature(plate, "R4").parameters["radius"].value = 8
    assert taken(plate) == 640 * SPANDREL


@pytest.mark.parametrize("kind, expected", [("fillet", 360 * SPANDREL), ("chamfer", 180)])
def test_a_drawn_arc_or_slope_gives_the_edge_and_the_size(addon, plate, kind, expected):
    stroke, top = addon.module("core.model.stroke").Stroke, scenes.curves(plate, "top")
    line = (
        stroke.arc((54, 34), 6, 0, math.pi / 2)
        if kind == "fillet"
        else stroke.line((54, 40), (60, 34))
    )
    addon.module("addon.scene.splines").add_stroke(top.data, line, 1000)
    scenes.pick(top, lambda points: (points > (45, 25)).all())
    getattr(ops, f"add_{kind}")()
    assert taken(plate) == expected


def test_a_drawn_edge_is_chamfered_on_the_viewers_side(plate):
    scenes.pick(scenes.curves(plate, "top"), lambda points: len(points) > 2)
    ops.add_chamfer(width=1)
    assert taken(plate) == math.pi * 5.33
    assert scenes.evaluated(part(plate)).ray_cast((0.0255, 0.015, 1), (0, 0, -1))[1].z < 0.0096


def test_the_3d_cursor_places_a_hole_on_a_moved_part(plate):
    part(plate).location.x = 0.5
    bpy.context.scene.cursor.location = (0.545, 0.03, 0.01)
    ops.add_hole(diameter=4)
    assert scenes.is_open_at(part(plate), 45, 30) and volume(part(plate)) == plate_volume(5, 2)


def test_what_cannot_be_added_is_refused_and_the_selection_stays(plate):
    before = scenes.inventory()
    for call, options, reason in (
        (ops.add_hole, {"location": (45, 20, 10)}, "diameter"),
        (ops.add_hole, {"location": (45, 20, 50), "diameter": 3}, "no face"),
        (ops.add_hole, {"fault": 3}, "no leftover circle"),
        (ops.add_pocket, {"location": (45, 20, 10), "width": 5}, "depth"),
        (ops.add_pocket, {"location": (45, 20, 10), "through": True}, "nothing|material"),
        (ops.add_fillet, {"location": (45, 20, 10), "radius": 1}, "no sharp edge"),
        (ops.add_fillet, {"location": (45, 0, 10), "radius": 12}, "too narrow"),
        (ops.add_chamfer, {"location": (45, 0, 10)}, "Give the width"),
    ):
        with pytest.raises(RuntimeError, match=reason):
            call(**options)
    scenes.pick(scenes.curves(plate, "front"), lambda points: True)
    with pytest.raises(RuntimeError, match="Select a circle"):
        ops.add_hole()
    assert bpy.context.mode == "EDIT_CURVE"
    assert (scenes.inventory(), plate.three_view.status) == (before, "exact")
