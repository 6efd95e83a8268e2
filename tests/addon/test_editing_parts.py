import math

import bpy
import numpy as np
import pytest
import scenes
from scenes import BLOCK, hole, is_open_at, members, part, plate_volume, volume


def test_changing_a_holes_radius_changes_the_volume(plate):
    radius = hole(plate).three_view.dimensions["radius"]
    assert radius.length == pytest.approx(0.005)
    before = volume(part(plate))
    radius.length = 0.008
    assert before - volume(part(plate)) == pytest.approx(math.pi * (64 - 25) * 10, rel=0.012)
    assert radius.length == pytest.approx(0.008)


def test_segments_can_make_a_hexagonal_hole(plate):
    hole(plate).three_view.dimensions["segments"].count = 6
    assert BLOCK - volume(part(plate)) == pytest.approx(1.5 * math.sqrt(3) * 25 * 10, rel=0.03)


def test_an_impossible_size_is_ignored(plate):
    hole(plate).three_view.dimensions["radius"].length = 0
    assert volume(part(plate)) == plate_volume(5)


def test_a_moved_primitive_is_resized_where_it_is(plate):
    hole(plate).location.x += 0.02
    hole(plate).three_view.dimensions["radius"].length = 0.008
    assert is_open_at(part(plate), 47, 15)


def test_a_primitive_can_be_switched_off_and_on(plate):
    hole(plate).three_view.enabled = False
    assert volume(part(plate)) == plate_volume()
    assert not hole(plate).visible_get()
    hole(plate).three_view.enabled = True
    assert volume(part(plate)) == plate_volume(5)


def test_a_cut_can_become_a_join(plate):
    about = hole(plate).three_view
    about.dimensions["depth"].length = 0.03
    about.operation = "UNION"
    assert volume(part(plate)) - BLOCK == pytest.approx(math.pi * 25 * 20, rel=0.012)


def test_choosing_in_the_list_selects_and_shows_one_primitive(plate):
    for obj in members(plate, "PRIMITIVE"):
        index = plate.all_objects.find(obj.name)
        plate.three_view.active_primitive = index
        assert list(bpy.context.view_layer.objects.selected) == [obj]
        assert [each for each in members(plate, "PRIMITIVE") if each.visible_get()] == [obj]
        assert plate.three_view.active_primitive == index
        assert obj.three_view.score == pytest.approx(1)


def test_a_duplicated_hole_cuts_too_and_a_deleted_one_no_longer(plate):
    first = hole(plate)
    scenes.select(first)
    bpy.ops.object.duplicate(linked=True)
    second = bpy.context.view_layer.objects.active
    second.location.x += 0.02
    second.three_view.dimensions["radius"].length = 0.003
    assert volume(part(plate)) == plate_volume(5, 3)
    scenes.delete(first)
    assert volume(part(plate)) == plate_volume(3)


def test_one_edit_changes_all_equal_holes_and_no_other(plate):
    first = hole(plate)
    for shift in (0.015, 0.03):
        scenes.select(first)
        bpy.ops.object.duplicate()
        (last := bpy.context.view_layer.objects.active).location.x += shift
    last.three_view.dimensions["radius"].length = 0.002
    first.three_view.dimensions["radius"].length_of_equals = 0.004
    assert volume(part(plate)) == plate_volume(4, 4, 2)


def test_apply_gives_one_clean_mesh_and_keeps_the_editable_part(plate):
    part(plate).location, part(plate).rotation_euler = (0.123, 0.7, 0), (0.3, 0.2, 0.1)
    bpy.context.view_layer.update()
    segments = hole(plate).three_view.dimensions["segments"].count
    assert bpy.ops.three_view.apply() == {"FINISHED"}
    result = bpy.context.view_layer.objects.active
    assert result.name not in plate.all_objects
    assert not result.modifiers
    assert volume(result) == plate_volume(5)
    assert len(result.data.vertices) == 8 + 2 * segments
    assert result.location[:] == pytest.approx((0.123, 0.7, 0))
    assert part(plate).rotation_euler[:] == pytest.approx((0.3, 0.2, 0.1))
    assert not part(plate).visible_get()
    hole(plate).three_view.enabled = False
    assert (volume(part(plate)), volume(result)) == (plate_volume(), plate_volume(5))


def test_an_applied_mesh_takes_a_bevel_of_the_full_width_and_the_chosen_origin():
    scenes.load(scenes.EXAMPLES / "housing.dxf")
    bpy.ops.three_view.add_hole(location=(55, 10, 20), diameter=7)
    bpy.ops.three_view.apply(origin="DATUM")
    result = bpy.context.object
    assert 1000 * np.array(result.location) == pytest.approx((55, 35, 0), abs=0.01)
    assert result.bound_box[0][:] == pytest.approx((-0.055, -0.035, 0), abs=1e-5)
    result.modifiers.new("Bevel", "BEVEL").width = 0.0002
    bottom = np.array([v.co for v in scenes.evaluated(result).data.vertices if abs(v.co.z) < 1e-7])
    assert 1000 * bottom[:, 0].max() == pytest.approx(54.8, abs=0.01)
    assert volume(result) > 0


def test_an_empty_part_cannot_be_applied(plate):
    for obj in members(plate, "PRIMITIVE"):
        obj.three_view.enabled = False
    with pytest.raises(RuntimeError, match="empty"):
        bpy.ops.three_view.apply()


def test_a_face_with_many_holes_is_cut_into_tiles_and_keeps_its_shape(addon, plate):
    shapes, stack = addon.module("core.part.shapes"), addon.module("addon.scene.stack")
    grid = shapes.snap_grid(130)

    def box(operation, low, high):
        return shapes.Primitive("box", "", operation, shapes.Box(*np.array([low, high], float)))

    corners = [(x, y) for x in range(3, 130, 10) for y in range(3, 130, 10)]
    steps = [box("union", (0, 0, 0), (130, 130, 2))]
    steps += [box("difference", (x, y, 0), (x + 4, y + 4, 2)) for x, y in corners]
    placement = addon.module("addon.scene.primitives").Placement(grid, 1000)
    assert stack.build(plate, steps, placement, shapes.evaluate(steps, grid))[1]
    assert len(members(plate, "PRIMITIVE")[0].data.polygons) > 20
    assert volume(part(plate)) == pytest.approx(2 * (130**2 - 169 * 16), rel=1e-4)


def test_a_lone_curved_primitive_keeps_its_faces(addon, plate):
    shapes = addon.module("core.part.shapes")
    ball = shapes.Sphere(shapes.Spin(np.full(3, 10.0), np.eye(3), sweep=math.pi / 2), 10)
    steps, grid = [shapes.Primitive("quarter sphere", "base", "union", ball)], shapes.snap_grid(20)
    placement = addon.module("addon.scene.primitives").Placement(grid, 1000)
    addon.module("addon.scene.stack").build(plate, steps, placement, shapes.evaluate(steps, grid))
    assert volume(part(plate)) == pytest.approx(ball.mesh(grid).volume, rel=1e-5)


def test_equal_holes_share_their_mesh_until_one_is_changed_alone(plate_file):
    import ezdxf

    document = ezdxf.readfile(plate_file)
    space, hidden = document.modelspace(), {"linetype": "HIDDEN"}
    space.add_circle((43.3, 45), 5)
    for x in (38.3, 48.3):
        space.add_line((x, 0), (x, 10), dxfattribs=hidden)
    document.save()
    drawing = scenes.load(plate_file)
    _, first, second = members(drawing, "PRIMITIVE")
    assert first.data == second.data and drawing.three_view.status == "exact"
    first.three_view.dimensions["radius"].length_of_equals = 0.004
    assert first.data == second.data and volume(part(drawing)) == plate_volume(4, 4)
    second.three_view.dimensions["radius"].length = 0.003
    assert first.data != second.data and volume(part(drawing)) == plate_volume(4, 3)
    for _ in range(2):
        bpy.ops.three_view.reconstruct(discard_edits=True)
    assert all(mesh.users for mesh in bpy.data.meshes)
