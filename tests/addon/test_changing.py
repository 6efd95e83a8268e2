"""Changing the part's features and the sheet's dimensions, and the comparison that follows."""

import math

import bpy
import numpy as np
import pytest
import scenes
from mathutils import Color
from scenes import BLOCK, feature, hole, is_open_at, marks, members, part, plate_volume, volume

ops = bpy.ops.three_view


@pytest.fixture
def housing():
    return scenes.load(scenes.EXAMPLES / "housing.dxf")


def size(drawing):
    return pytest.approx(1000 * np.array(scenes.evaluated(part(drawing)).dimensions), abs=1e-3)


def test_the_status_and_the_marks_follow_a_changed_feature_and_come_back(plate):
    diameter = feature(plate, "⌀10 through").parameters["diameter"]
    diameter.value = 8
    assert (volume(part(plate)), diameter.value) == (plate_volume(4), 8)
    assert (plate.three_view.status, set(marks(plate))) == ("approximate", {"extra", "missing"})
    assert "differs from the sheet" in plate.three_view.message
    diameter.value = 10
    assert (plate.three_view.status, marks(plate)) == ("exact", [])


def test_they_also_follow_a_move_by_hand_and_a_cutter_of_the_users(plate, tmp_path):
    hole(plate).location.x += 2**-6
    bpy.context.view_layer.update()
    assert plate.three_view.status == "approximate"
    assert feature(plate, "⌀10").parameters["centre_x"].value == pytest.approx(35.625)
    ops.compare()
    assert set(marks(plate)) == {"extra", "missing"}
    hole(plate).location.x -= 2**-6
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert (plate.three_view.status, marks(plate)) == ("exact", [])
    scenes.add_cutter(plate, "cube", size=0.01)
    bpy.context.view_layer.update()
    assert plate.three_view.status == "approximate"


def test_a_drafters_slip_stays_excused_but_not_a_new_difference(tmp_path):
    drawing = scenes.load(scenes.write_plate(tmp_path / "stray.dxf", stray=True))
    feature(drawing, "⌀10").enabled = False
    assert len(marks(drawing)) > 1 and drawing.three_view.status == "approximate"
    feature(drawing, "⌀10").enabled = True
    feature(drawing, "⌀10").parameters["centre_x"].value = 20
    assert (marks(drawing), drawing.three_view.status) == (["extra"], "repaired")


def test_a_hole_gets_an_end_a_counterbore_and_a_thread(plate):
    id = feature(plate, "⌀10").id
    ops.set_feature(feature=id, values="thread=M6; counterbore_diameter=10; counterbore_depth=2")
    assert scenes.features(plate)[1] == "M6 through, counterbore ⌀10 2 deep"
    assert BLOCK - volume(part(plate)) == pytest.approx(math.pi * (50 + 50), rel=0.01)
    ops.set_feature(feature=id, values="counterbore=no; depth=4")
    assert BLOCK - volume(part(plate)) == pytest.approx(math.pi * 25, rel=0.01)
    feature(plate, "M6").parameters["through"].switch = True
    assert volume(part(plate)) == plate_volume(2.5)


@pytest.mark.parametrize("by", ["feature", "primitive"])
def test_a_thicker_plate_keeps_its_through_holes_and_its_blind_depths(plate, by):
    ops.add_hole(location=(45, 20, 10), diameter=6, depth=4)
    blind = plate_volume(5).expected - volume(part(plate))
    if by == "feature":
        feature(plate, "base").parameters["depth"].value = 30
    else:
        members(plate, "PRIMITIVE")[0].three_view.dimensions["size_z"].length = 0.03
    assert volume(part(plate)) + blind == pytest.approx(3 * plate_volume(5).expected, abs=20)
    assert is_open_at(part(plate), 20, 15)
    body = scenes.evaluated(part(plate))
    top, wall = (body.ray_cast((x, 0.02, 1), (0, 0, -1))[1].z for x in (0.055, 0.04799))
    assert top - wall == pytest.approx(0.004, abs=3e-5)
    assert scenes.features(plate)[1:] == ["⌀10 through", "⌀6 4 deep"]


def test_a_script_can_resize_primitives_while_it_loops_over_them(housing):
    for obj in housing.all_objects:
        if radius := obj.three_view.dimensions.get("radius"):
            radius.length *= 0.9
            assert volume(part(housing)) > 0
    assert "differs from the sheet" in housing.three_view.message


def test_a_pattern_gains_and_loses_copies_and_keeps_the_users_names(housing):
    row = feature(housing, "M5")
    own = [obj for obj in members(housing, "PRIMITIVE") if obj.three_view.feature == row.id]
    min(own, key=lambda obj: obj.location.x).name = "First"
    count = len(members(housing, "PRIMITIVE"))
    ops.set_feature(feature=row.id, values="count=3; pitch=4.5")
    assert feature(housing, "M5").name == "3X M5 8 deep, 4.5 apart"
    assert len(members(housing, "PRIMITIVE")) == count + 1
    feature(housing, "M5").parameters["count"].count -= 2
    assert len(members(housing, "PRIMITIVE")) == count - 1
    assert bpy.data.objects["First"] in members(housing, "PRIMITIVE")
    assert all(mesh.users for mesh in bpy.data.meshes)


def test_a_typed_dimension_moves_the_part_and_is_shown_on_it(housing):
    about = housing.three_view
    about.active_dimension = about.dimensions.find("110")
    about.dimensions["110"].value = 130
    assert size(housing) == (130, 70, 36)
    assert "changed to 130" in about.message and about.status == "approximate"
    line, text = sorted(members(housing, "DIMENSION"), key=lambda obj: obj.type)
    ends = [(line.matrix_world @ point.co.xyz).x for point in line.data.splines[0].points]
    assert (text.data.body, abs(ends[1] - ends[0])) == ("130", pytest.approx(0.13))
    ops.set_dimension(changes="130=110")
    ops.show_dimension(number=0)
    assert (size(housing), about.status) == ((110, 70, 36), "repaired")
    assert not members(housing, "DIMENSION")


def test_a_rebuild_keeps_an_oval_hole_and_excuses_the_imports_own_change():
    housing = scenes.load(scenes.EXAMPLES / "housing.dxf", changes="110=120")
    before = housing.three_view.message
    scaled = members(housing, "PRIMITIVE")[-1]
    scaled.scale.x = 1.1
    ops.set_dimension(changes="120=130")
    assert scaled.scale.x > 1 and "radius" in scaled.three_view.dimensions
    ops.reconstruct(discard_edits=True)
    ops.set_feature(feature=feature(housing, "M5").id, values="thread=M5")
    assert (housing.three_view.status, housing.three_view.message) == ("repaired", before)


def test_an_impossible_value_is_refused_with_the_reason_and_changes_nothing(housing):
    about, id = housing.three_view, feature(housing, "counterbore ⌀").id
    before = volume(part(housing)), scenes.inventory(), about.design, about.status
    about.dimensions["110"].value = 20
    assert "cannot take 20" in about.refusal and about.dimensions["110"].value == 110
    for call, options, reason in (
        (ops.set_dimension, {"changes": "111=5"}, "111"),
        (ops.set_dimension, {}, "OLD=NEW"),
        (ops.set_feature, {"feature": id, "values": "diameter=12"}, "wider than its hole"),
        (ops.set_feature, {"feature": id, "values": "diameter=nan"}, "finite"),
        (ops.set_feature, {"feature": id, "values": "count=many"}, "cannot be"),
        (ops.set_feature, {"feature": id, "values": "colour=3"}, "diameter"),
        (ops.set_feature, {"feature": 99, "values": "diameter=3"}, "no feature 99"),
        (ops.remove_feature, {"feature": 0}, "base"),
        (ops.remove_feature, {}, "Choose a feature"),
    ):
        with pytest.raises(RuntimeError, match=reason):
            call(**options)
    assert (volume(part(housing)), scenes.inventory(), about.design, about.status) == before


def test_an_inch_sheet_is_edited_in_inches(tmp_path):
    drawing = scenes.load(scenes.write_flange(tmp_path / "flange.dxf"), unit="in")
    about = drawing.three_view
    assert (about.unit, about.dimensions.keys()) == ("in", ["60", "40"])
    assert scenes.features(drawing)[1] == "⌀10 through, counterbore ⌀20 6 deep"
    ops.set_dimension(changes="60=62")
    feature(drawing, "⌀10").parameters["diameter"].value = 12
    assert scenes.evaluated(part(drawing)).dimensions.x == pytest.approx(62 * 0.0254)
    assert hole(drawing).dimensions.x > 0 and "⌀12 through" in scenes.features(drawing)[1]


def test_each_change_is_one_undo_step(plate):
    bpy.ops.ed.undo_push()
    ops.set_feature("EXEC_DEFAULT", True, feature=feature(plate, "⌀10").id, values="diameter=4")
    ops.add_hole("EXEC_DEFAULT", True, location=(45, 20, 10), diameter=6)
    for radii, status in (((2,), "approximate"), ((5,), "exact")):
        bpy.ops.ed.undo()
        plate = bpy.data.collections["plate"]
        assert (volume(part(plate)), plate.three_view.status) == (plate_volume(*radii), status)
        assert scenes.features(plate)[1:] == [f"⌀{2 * radii[0]} through"]


def test_no_rebuild_loses_the_users_cutter_modelling_or_switches(plate):
    ops.add_hole(location=(45, 10, 10), diameter=4)
    feature(plate, "⌀4").enabled = False
    scenes.add_cutter(plate, "cube", size=0.004, location=(0.05, 0.03, 0.005))
    base = members(plate, "PRIMITIVE")[0]
    for vertex in base.data.vertices:
        vertex.co.x += 0.01 * (vertex.co.x > 0 and vertex.co.y > 0)
    base.three_view.dimensions["size_z"].length = 0.02
    ops.set_feature(feature=feature(plate, "⌀10").id, values="diameter=6")
    ops.add_chamfer(location=(0, 0, 5), width=2)
    expected = 20 * (2400 + 200 - 9 * math.pi - 2) - 64
    assert volume(part(plate)) == pytest.approx(expected, abs=5)


def test_choosing_a_feature_shows_all_its_primitives(housing):
    housing.three_view.active_feature = housing.three_view.features.find(
        feature(housing, "M5").name
    )
    assert sum(obj.visible_get() for obj in members(housing, "PRIMITIVE")) == 2
    ops.remove_feature()
    assert not any(obj.visible_get() for obj in members(housing, "PRIMITIVE"))
    assert "M5" not in " ".join(scenes.features(housing))


def test_a_mark_has_the_previews_colour(addon, tmp_path):
    (mark,) = members(scenes.load(scenes.write_plate(tmp_path / "a.dxf", stray=True)), "FAULT")
    shown = 255 * np.array(Color(mark.color[:3]).from_scene_linear_to_srgb())
    assert shown == pytest.approx(addon.module("core.model.marks").COLOURS["extra"], abs=0.5)
