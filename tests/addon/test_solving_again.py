import math

import bpy
import pytest
import scenes
from scenes import add_polyline, curves, hole, is_open_at, members, part, plate_volume, volume

ops = bpy.ops.three_view


def circle_of(drawing):
    return next(each for each in curves(drawing, "top").data.splines if each.type == "BEZIER")


def faults(drawing):
    return [(obj.three_view.fault, obj.three_view.view) for obj in members(drawing, "FAULT")]


def edit(obj, chosen):
    """Enter Edit Mode with some of a curve's points selected."""
    scenes.select(obj)
    for spline in obj.data.splines:
        for point in spline.points:
            point.select = point in chosen
    bpy.ops.object.mode_set(mode="EDIT")


def test_untouched_curves_give_back_the_exact_strokes(addon, plate):
    storage, tracing = addon.module("addon.storage"), addon.module("addon.scene.tracing")
    part(plate).location, part(plate).rotation_euler = (3.3, 1.7, 0), (0.3, 0.2, 0.1)
    source = storage.decode(plate.three_view.source).drawing
    traced = tracing.views_of(plate, source)
    assert storage.encode_views(traced) == storage.encode_views(source.views)


def test_solving_again_needs_no_file_and_piles_nothing_up(addon, plate, plate_file):
    plate_file.unlink()
    addon.module("addon.child").stop()
    before = scenes.inventory()
    assert ops.reconstruct() == {"FINISHED"}
    assert scenes.inventory() == before
    assert volume(part(plate)) == plate_volume(5)


def test_deleting_a_holes_lines_deletes_the_hole(plate):
    curves(plate, "top").data.splines.remove(circle_of(plate))
    scenes.delete(curves(plate, "front", "HIDDEN"), curves(plate, "right", "HIDDEN"))
    ops.reconstruct()
    assert (plate.three_view.status, volume(part(plate))) == ("exact", plate_volume())


def test_moving_a_holes_lines_moves_the_hole(plate):
    for point in circle_of(plate).bezier_points:
        for name in ("co", "handle_left", "handle_right"):
            getattr(point, name).x += 0.02
    curves(plate, "front", "HIDDEN").location.x += 0.02
    ops.reconstruct()
    assert (plate.three_view.status, volume(part(plate))) == ("exact", plate_volume(5))
    assert is_open_at(part(plate), 40, 15)


def test_the_part_stays_between_its_views_when_they_grow_past_the_origin(plate):
    for view in ("front", "top"):
        for spline in curves(plate, view).data.splines:
            for point in spline.points:
                point.co.x -= 0.01 * (abs(point.co.x) < 1e-6)
    ops.reconstruct()
    assert plate.three_view.status == "exact"
    assert scenes.evaluated(part(plate)).bound_box[0][0] == pytest.approx(-0.01, abs=1e-6)
    assert is_open_at(part(plate), 24, 15)


def test_a_stray_line_is_marked_on_its_view_and_can_be_ignored(tmp_path):
    drawing = scenes.load(scenes.write_plate(tmp_path / "stray.dxf", stray=True))
    assert (drawing.three_view.status, faults(drawing)) == ("repaired", [("extra", "top")])
    (mark,) = members(drawing, "FAULT")
    top = curves(drawing, "top")
    assert mark.location == top.location
    assert mark.three_view.message

    drawing.three_view.active_fault = drawing.all_objects.find(mark.name)
    assert list(bpy.context.view_layer.objects.selected) == [mark]
    area = next(each for each in bpy.context.screen.areas if each.type == "VIEW_3D")
    assert area.spaces.active.region_3d.view_location.xy[:] == pytest.approx((0.0445, 0.0195), 0.02)

    edit(top, [p for s in top.data.splines for p in s.points if abs(p.co.x - 0.037) < 1e-5])
    assert ops.mark_lines(style="IGNORED") == {"FINISHED"}
    assert bpy.context.mode == "EDIT_CURVE"
    ops.reconstruct()
    assert (drawing.three_view.status, faults(drawing)) == ("exact", [])
    assert len(curves(drawing, "top", "IGNORED").data.splines) == 1


def test_a_line_in_the_wrong_style_is_found_and_can_be_marked_right(plate):
    hidden = curves(plate, "front", "HIDDEN")
    edit(hidden, list(hidden.data.splines[0].points))
    ops.mark_lines(style="VISIBLE")
    ops.reconstruct()
    assert faults(plate) == [("wrong_style", "front")]
    visible = curves(plate, "front")
    edit(visible, list(visible.data.splines[-1].points))
    ops.mark_lines(style="HIDDEN")
    ops.reconstruct()
    assert (faults(plate), len(hidden.data.splines)) == ([], 2)


def test_one_segment_of_a_polyline_can_be_marked(plate):
    top = curves(plate, "top")
    spline = add_polyline(top, (30, 5), (40, 5), (40, 9), (30, 9), cyclic=True)
    edit(top, list(spline.points[1:3]))
    ops.mark_lines(style="HIDDEN")
    bpy.ops.object.mode_set(mode="OBJECT")
    (moved,) = curves(plate, "top", "HIDDEN").data.splines
    assert [round(point.co.y * 1000) for point in moved.points] == [5, 9]
    assert sum(len(each.points) - 1 for each in top.data.splines if each.type == "POLY") == 4 + 3


def test_marking_nothing_is_refused(plate):
    edit(curves(plate, "top"), [])
    with pytest.raises(RuntimeError, match="Select a line"):
        ops.mark_lines(style="HIDDEN")


def test_a_missing_line_can_be_drawn_as_a_new_object(plate):
    hidden = curves(plate, "front", "HIDDEN")
    hidden.data.splines.remove(next(s for s in hidden.data.splines if s.points[0].co.x > 0.02))
    ops.reconstruct()
    assert faults(plate) == [("missing", "front")]
    line = new_curves("Mine", rotation=(math.pi / 2, 0, 0))
    add_polyline(line, (25, 0), (25, 10))
    scenes.select(line)
    ops.mark_lines(style="HIDDEN")
    ops.reconstruct()
    assert (plate.three_view.status, faults(plate)) == ("exact", [])


def test_a_line_moved_by_eye_is_snapped_within_the_tolerance(plate):
    ends = curves(plate, "front", "HIDDEN").data.splines[0].points
    for point, slip in zip(ends, (1.2e-4, -0.8e-4)):
        point.co.x += slip
        point.co.y -= slip
    plate.three_view.settings.tolerance = 0.3
    ops.reconstruct()
    assert plate.three_view.status == "exact"
    assert is_open_at(part(plate), 20, 15)


def new_curves(name, rotation=(0, 0, 0), location=(0, 0, 0)):
    obj = bpy.data.objects.new(name, bpy.data.curves.new(name, "CURVE"))
    obj.rotation_euler, obj.location = rotation, location
    bpy.context.scene.collection.objects.link(obj)
    return obj


@pytest.mark.parametrize("on_one_sheet", [False, True])
@pytest.mark.parametrize("circle", ["bezier", "nurbs"])
def test_curves_drawn_from_scratch(on_one_sheet, circle):
    turns = {"front": (math.pi / 2, 0, 0), "top": (0, 0, 0), "right": (math.pi / 2, 0, math.pi / 2)}
    hidden = []
    for name, ((x, y), width, height, sides) in scenes.plate_views().items():
        pose = {"location": (x / 1000, y / 1000, 0)} if on_one_sheet else {"rotation": turns[name]}
        corners = (0, 0), (width, 0), (width, height), (0, height)
        add_polyline(new_curves(name, **pose), *corners, cyclic=True)
        for side in sides:
            hidden.append(new_curves("side", **pose))
            add_polyline(hidden[-1], (side, 0), (side, height))
    centre = (0.02, 0.045 if on_one_sheet else 0.015, 0)
    getattr(bpy.ops.curve, f"primitive_{circle}_circle_add")(radius=0.005, location=centre)
    scenes.select(*hidden)
    ops.mark_lines(style="HIDDEN")
    own = list(bpy.data.objects)
    scenes.select(*own)
    assert ops.from_curves() == {"FINISHED"}
    drawing = bpy.data.collections["Drawing"]
    assert (drawing.three_view.status, volume(part(drawing))) == ("exact", plate_volume(5))
    drawing.three_view.settings.time_limit = 31
    ops.reconstruct()
    assert is_open_at(part(drawing), 20, 15)
    assert set(own) <= set(bpy.context.scene.objects)


def test_curves_that_make_one_view_are_refused(plate):
    scenes.delete(*(obj for obj in members(plate, "LINES") if obj.three_view.view != "top"))
    with pytest.raises(RuntimeError, match="only one view"):
        ops.reconstruct()
    assert volume(part(plate)) == plate_volume(5)


@pytest.mark.parametrize("change", ["move", "resize", "switch", "delete"])
def test_edits_to_primitives_are_not_discarded_unasked(plate, change):
    obj = hole(plate)
    {
        "move": lambda: setattr(obj, "location", (0.1, 0, 0)),
        "resize": lambda: setattr(obj.three_view.dimensions["radius"], "length", 0.002),
        "switch": lambda: setattr(obj.three_view, "enabled", False),
        "delete": lambda: scenes.delete(obj),
    }[change]()
    with pytest.raises(RuntimeError, match="discard edits to the primitives"):
        ops.reconstruct()
    assert volume(part(plate)) != plate_volume(5)
    ops.reconstruct(discard_edits=True)
    assert volume(part(plate)) == plate_volume(5)


def test_solving_again_keeps_what_the_user_added(plate):
    body, cuts = part(plate), hole(plate).users_collection[0]
    body.data.materials.append(bpy.data.materials.new("Steel"))
    body.modifiers.new("Mine", "TRIANGULATE")
    bpy.ops.mesh.primitive_cube_add(size=0.004, location=(0.05, 0.02, 0.01))
    cutter = bpy.context.view_layer.objects.active
    cuts.objects.link(cutter)
    ops.reconstruct()
    assert (part(plate), plate.three_view.status) == (body, "approximate")
    assert body.modifiers[-1].name == "Mine"
    assert scenes.evaluated(body).data.materials[0].name == "Steel"
    with_cutter = volume(body)
    cutter.location.z = 1
    assert volume(body) - with_cutter == pytest.approx(32, abs=0.1)
    assert plate.three_view.status == "exact"


def test_another_unit_reads_the_file_again(plate):
    plate.three_view.settings.unit = "cm"
    ops.reconstruct()
    assert scenes.evaluated(part(plate)).dimensions.x == pytest.approx(0.6, rel=1e-5)
    assert len(members(plate, "LINES")) == 5


def test_reload_asks_about_edited_lines_and_names_a_lost_file(plate, plate_file):
    scenes.delete(curves(plate, "front", "HIDDEN"))
    with pytest.raises(RuntimeError, match="discard edits to the lines"):
        ops.reload()
    scenes.write_plate(plate_file, stray=True)
    ops.reload(discard_edits=True)
    assert faults(plate) == [("extra", "top")]
    plate_file.unlink()
    with pytest.raises(RuntimeError, match="plate.dxf is gone"):
        ops.reload()


def test_each_group_of_settings_has_its_own_reset(plate):
    settings = plate.three_view.settings
    settings.tolerance, settings.weight_extra = 0.5, 77
    ops.reset_settings(group="Search")
    assert (settings.tolerance, settings.weight_extra) == (0, 77)


@pytest.mark.parametrize("change", ["delete", "flip_normals", "quads_convert_to_tris"])
def test_edit_mode_changes_that_move_no_vertex_are_edits(plate, change):
    scenes.select(hole(plate))
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    getattr(bpy.ops.mesh, change)(**({"type": "ONLY_FACE"} if change == "delete" else {}))
    with pytest.raises(RuntimeError, match="discard"):
        ops.reconstruct()
