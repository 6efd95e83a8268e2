"""Saving, undo, renaming, deleting, and life without the add-on."""

import math
from pathlib import Path

import bpy
import pytest
import scenes
from scenes import hole, is_open_at, members, part, plate_volume, volume

ops = bpy.ops.three_view
SAVED = Path(__file__).with_name("format-1.blend")  # the plate of scenes.py, saved by Blender 4.5


def test_a_file_in_the_first_format_can_be_edited_and_solved_again(addon):
    addon.module("addon.child").stop()
    bpy.ops.wm.open_mainfile(filepath=str(SAVED))
    plate = bpy.data.collections["plate"]
    assert (plate.three_view.format, plate.three_view.status) == (5, "exact")
    assert scenes.features(plate) == ["60 × 40 base, 10 high", "⌀10 through"]
    assert not addon.module("addon.scene.edits").is_edited(plate)
    assert (len(members(plate, "LINES")), len(members(plate, "PRIMITIVE"))) == (5, 2)
    assert volume(part(plate)) == plate_volume(5)
    hole(plate).three_view.dimensions["radius"].length = 0.003
    assert volume(part(plate)) == plate_volume(3)
    ops.reconstruct(discard_edits=True)
    assert volume(part(plate)) == plate_volume(5)
    assert (plate.three_view.format, plate.three_view.status) == (5, "exact")


def test_a_file_in_the_second_format_keeps_its_section(addon):
    addon.module("addon.child").stop()
    bpy.ops.wm.open_mainfile(filepath=str(SAVED.with_name("format-2.blend")))
    flange = bpy.data.collections["flange"]
    before = volume(part(flange))
    assert (flange.three_view.format, flange.three_view.files) == (5, "/tmp/drawings/flange.dxf")
    ops.set_dimension(changes="60=70")
    assert volume(part(flange)) == pytest.approx(before + 10 * 40 * 20, rel=1e-4)
    ops.reconstruct(discard_edits=True)
    assert (flange.three_view.status, volume(part(flange))) == ("repaired", pytest.approx(before))


@pytest.mark.parametrize("number", [1, 2])
def test_edits_in_an_early_format_are_migrated(addon, tmp_path, number):
    addon.disable()
    try:
        bpy.ops.wm.open_mainfile(filepath=str(SAVED.with_name(f"format-{number}.blend")))
        for obj in bpy.data.objects:
            obj.location.x += 0.01 * (obj.display_type == "WIRE" and "Base" not in obj.name)
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "edited.blend"))
    finally:
        addon.enable()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "edited.blend"))
    (drawing,) = bpy.context.scene.collection.children
    assert (drawing.three_view.format, drawing.three_view.status) == (5, "approximate")
    bore = scenes.feature(drawing, "⌀10 through")
    assert bore.parameters["centre_x"].value == pytest.approx(25 + 5 * number)
    bore.parameters["diameter"].value = 6
    assert [is_open_at(part(drawing), x + 5 * number, 15) for x in (15, 27, 29)] == [0, 1, 0]


def test_the_third_format_keeps_every_kind_of_edit():
    """Its plate has a resized and a duplicated hole, a corner pulled in Edit Mode, and a cube."""
    bpy.ops.wm.open_mainfile(filepath=str(SAVED.with_name("format-3.blend")))
    plate, flange = bpy.data.collections["plate"], bpy.data.collections["flange"]
    assert (flange.three_view.format, flange.three_view.status) == (5, "repaired")
    assert (plate.three_view.status, len(flange.three_view.dimensions)) == ("approximate", 2)
    assert scenes.features(plate)[1:] == ["⌀8 through", "⌀4 through"]
    before = volume(part(plate))
    assert before == pytest.approx(25341.45)
    scenes.feature(plate, "⌀4").parameters["diameter"].value = 6
    assert before - volume(part(plate)) == pytest.approx(50 * math.pi, rel=0.01)
    assert bpy.data.objects["Dowel"].three_view.dimensions["radius"].length == pytest.approx(0.003)


def test_the_fourth_format_is_of_the_first_part_of_its_page(addon):
    addon.module("addon.child").stop()
    bpy.ops.wm.open_mainfile(filepath=str(SAVED.with_name("format-4.blend")))
    flange = bpy.data.collections["flange"]
    before = volume(part(flange))
    assert (flange.three_view.settings.part, len(flange.three_view.dimensions)) == (1, 2)
    ops.reconstruct()
    assert (flange.three_view.format, volume(part(flange))) == (5, pytest.approx(before))


def test_a_saved_part_is_live_without_the_add_on_and_survives_that(addon, plate, tmp_path):
    path, name = str(tmp_path / "saved.blend"), hole(plate).name
    bpy.ops.wm.save_as_mainfile(filepath=path)
    addon.disable()
    try:
        assert not hasattr(bpy.types.Object, "three_view")
        bpy.ops.wm.open_mainfile(filepath=path)
        assert volume(bpy.data.objects["plate"]) == plate_volume(5)
        bpy.data.objects[name].location.x += 0.02
        assert is_open_at(bpy.data.objects["plate"], 40, 15)
        bpy.ops.wm.save_mainfile()
    finally:
        addon.enable()
    bpy.ops.wm.open_mainfile(filepath=path)
    ops.reconstruct(discard_edits=True)
    assert is_open_at(bpy.data.objects["plate"], 20, 15)


def test_data_from_a_later_release_is_left_alone(plate):
    plate.three_view.format += 1
    with pytest.raises(RuntimeError, match="newer"):
        ops.reconstruct()


def test_damaged_data_is_named(plate):
    plate.three_view.source = plate.three_view.source[:50]
    with pytest.raises(RuntimeError, match="damaged"):
        ops.reconstruct()


def test_an_import_is_one_undo_step():
    bpy.ops.ed.undo_push()
    bpy.ops.import_scene.three_view(
        "EXEC_DEFAULT", True, filepath=str(scenes.EXAMPLES / "ambiguous.dxf")
    )
    ops.show_solution("EXEC_DEFAULT", True, number=2)
    bpy.ops.ed.undo()
    assert bpy.data.collections["ambiguous"].three_view.solution == 1
    bpy.ops.ed.undo()
    assert not any(scenes.inventory().values())
    bpy.ops.ed.redo()
    ops.show_solution(number=2)
    assert volume(part(bpy.data.collections["ambiguous"])) > 0


def test_names_do_not_matter(plate):
    named = [plate, *plate.children_recursive, *plate.all_objects, *part(plate).modifiers]
    for number, each in enumerate(named):
        each.name = f"Renamed {number}"
    counts = len(bpy.data.objects), len(bpy.data.collections), len(part(plate).modifiers)
    ops.reconstruct()
    assert (len(bpy.data.objects), len(bpy.data.collections), len(part(plate).modifiers)) == counts
    assert volume(part(plate)) == plate_volume(5)


def test_a_deleted_part_is_made_again(plate):
    scenes.delete(part(plate))
    ops.reconstruct()
    assert volume(part(plate)) == plate_volume(5)
    assert all(obj.parent == part(plate) for obj in members(plate, "LINES"))


def test_deleted_primitives_are_made_again(plate):
    home = next(each for each in plate.children if each.three_view.kind == "PRIMITIVES")
    bpy.data.batch_remove([home, *home.children_recursive, *home.all_objects])
    ops.reconstruct()
    assert volume(part(plate)) == plate_volume(5)
    assert all(each.collection for each in part(plate).modifiers if each.type == "BOOLEAN")


def test_a_part_filed_elsewhere_is_still_the_part(plate):
    body = part(plate)
    bpy.context.scene.collection.objects.link(body)
    plate.objects.unlink(body)
    hole(plate).three_view.enabled = False
    assert volume(body) == plate_volume()


def test_two_drawings_keep_to_themselves(plate, plate_file):
    other = scenes.load(plate_file)
    for drawing in (plate, other):
        hole(drawing).three_view.enabled = False
    scenes.select(part(plate))
    ops.reconstruct(discard_edits=True)
    assert (volume(part(plate)), volume(part(other))) == (plate_volume(5), plate_volume())
    ops.reconstruct(drawing=other.name, discard_edits=True)
    assert volume(part(other)) == plate_volume(5)
    with pytest.raises(RuntimeError, match="no drawing named"):
        ops.reconstruct(drawing="absent")


@pytest.mark.parametrize("hiding", ["part", "drawing", "excluded drawing", "excluded primitives"])
def test_a_hidden_part_is_solved_and_stays_so(plate, hiding):
    layer = bpy.context.view_layer.layer_collection.children["plate"]
    owner, name = {
        "part": (part(plate), "hide_viewport"),
        "drawing": (plate, "hide_viewport"),
        "excluded drawing": (layer, "exclude"),
        "excluded primitives": (layer.children["Primitives"], "exclude"),
    }[hiding]
    setattr(owner, name, True)
    ops.reconstruct()
    assert (plate.three_view.status, getattr(owner, name)) == ("exact", True)
    assert list(part(plate).users_collection) == [plate]
    ops.apply()
    assert volume(bpy.context.view_layer.objects.active) == plate_volume(5)


def test_a_part_whose_modifiers_were_applied_becomes_the_users(plate):
    baked = part(plate)
    baked.location.x = 0.5
    bpy.ops.object.convert(target="MESH")
    ops.reconstruct()
    assert part(plate) != baked
    assert (plate.three_view.status, part(plate).location.x) == ("exact", 0.5)
    assert (volume(baked), volume(part(plate))) == (plate_volume(5), plate_volume(5))


def test_a_duplicated_drawing_is_one_of_its_own(plate):
    original = hole(plate)
    bpy.ops.scene.new(type="FULL_COPY")
    (copy,) = bpy.context.scene.collection.children
    hole(copy).three_view.enabled = False
    assert volume(part(copy)) == plate_volume()
    ops.reconstruct(discard_edits=True)
    assert volume(part(copy)) == plate_volume(5)
    assert hole(plate) == original
