import bpy
import pytest
import scenes
from scenes import curves, hole, is_open_at, load, members, part, plate_volume, volume


def test_the_part_is_made_by_live_booleans(plate):
    assert (plate.name, plate.three_view.status) == ("plate", "exact")
    assert volume(part(plate)) == plate_volume(5)
    assert not any(face.area for face in part(plate).data.polygons)
    assert is_open_at(part(plate), 20, 15)
    hole(plate).location.x += 0.02
    assert is_open_at(part(plate), 40, 15)
    assert not is_open_at(part(plate), 20, 15)


@pytest.mark.parametrize("scale_length", [1, 0.001, 0.0254])
def test_the_part_has_its_real_size_in_the_scenes_units(plate_file, scale_length):
    bpy.context.scene.unit_settings.scale_length = scale_length
    size = scenes.evaluated(part(load(plate_file))).dimensions * scale_length
    assert tuple(size) == pytest.approx((0.06, 0.04, 0.01), rel=1e-5)


def test_each_view_stands_on_its_plane_in_line_with_the_part(plate):
    size = (0.06, 0.04, 0.01)
    for view, axis, side in (("front", 1, -1), ("top", 2, 1), ("right", 0, 1)):
        obj = curves(plate, view)
        points = [obj.matrix_world @ p.co.xyz for spline in obj.data.splines for p in spline.points]
        for k, along in enumerate(zip(*points)):
            if k == axis:
                assert all(side * (each - size[k] / 2) > size[k] / 2 for each in along)
            else:
                assert (min(along), max(along)) == pytest.approx((0, size[k]), abs=1e-6)


def test_hidden_lines_are_apart_and_dashed(plate):
    hidden = curves(plate, "front", "HIDDEN")
    assert len(hidden.data.splines) == 2
    graph = bpy.context.evaluated_depsgraph_get()
    drawn = 0
    for each in graph.object_instances:
        if each.is_instance and each.parent.original == hidden and each.object.type == "MESH":
            mesh = each.object.data
            ends = [[mesh.vertices[index].co for index in edge.vertices] for edge in mesh.edges]
            drawn += sum((a - b).length for a, b in ends)
    assert 0.6 * 0.02 < drawn < 0.85 * 0.02


def test_only_the_part_is_rendered_and_the_operands_are_out_of_the_way(plate):
    assert [obj for obj in plate.all_objects if not obj.hide_render] == [part(plate)]
    assert not any(obj.visible_get() for obj in members(plate, "PRIMITIVE"))
    assert bpy.context.view_layer.objects.active == part(plate)


def test_an_export_holds_just_the_part(plate, tmp_path):
    bpy.ops.wm.stl_export(filepath=str(tmp_path / "out.stl"))
    triangles = int.from_bytes((tmp_path / "out.stl").read_bytes()[80:84], "little")
    assert triangles == len(scenes.evaluated(part(plate)).data.loop_triangles)


def test_curved_faces_are_smooth_and_their_rims_sharp(plate):
    mesh = scenes.evaluated(part(plate)).data
    turned = 0
    for face in mesh.polygons:
        for corner in face.loop_indices:
            normal = mesh.corner_normals[corner].vector
            assert normal.z == pytest.approx(face.normal.z, abs=1e-3)
            turned += normal.angle(face.normal) > 0.01
    assert turned > 60


def test_an_import_evaluates_the_booleans_once(plate_file):
    evaluations = []

    def note(scene, graph):
        changed = [each.id.original for each in graph.updates if each.is_updated_geometry]
        objects = [each for each in changed if isinstance(each, bpy.types.Object)]
        evaluations.extend(obj for obj in objects if obj.three_view.kind == "PART")

    bpy.app.handlers.depsgraph_update_post.append(note)
    try:
        drawing = load(plate_file)
        assert volume(part(drawing)) == plate_volume(5)
    finally:
        bpy.app.handlers.depsgraph_update_post.remove(note)
    assert evaluations == [part(drawing)]


def test_the_view_is_framed_on_the_part(plate):
    area = next(each for each in bpy.context.screen.areas if each.type == "VIEW_3D")
    view = area.spaces.active.region_3d
    assert tuple(view.view_location) == pytest.approx((0.03, 0.02, 0.005), abs=1e-4)
    assert 0.08 < view.view_distance < 0.5


def test_settings_reach_the_core_and_stay_with_the_drawing(plate_file):
    drawing = load(plate_file, unit="cm")
    assert scenes.evaluated(part(drawing)).dimensions.x == pytest.approx(0.6, rel=1e-5)
    assert drawing.three_view.settings.unit == "cm"


def test_several_files_stand_side_by_side_and_a_bad_one_is_passed_over(plate_file, tmp_path):
    scenes.write_plate(tmp_path / "other.dxf")
    (tmp_path / "bad.dxf").write_text("no drawing")
    files = [{"name": name} for name in ("plate.dxf", "bad.dxf", "other.dxf")]
    assert bpy.ops.import_scene.three_view(directory=str(tmp_path), files=files) == {"FINISHED"}
    first, second = bpy.context.scene.collection.children
    assert (first.name, second.name) == ("plate", "other")
    assert part(second).location.x > 0.06
    assert volume(part(second)) == plate_volume(5)
    assert is_open_at(part(second), 20, 15)


def test_one_file_per_view(tmp_path):
    files = [
        {"name": scenes.write_plate(tmp_path / f"{view}.dxf", [view]).name}
        for view in ("front", "top", "right")
    ]
    bpy.ops.import_scene.three_view(directory=str(tmp_path), files=files, one_part=True)
    (drawing,) = bpy.context.scene.collection.children
    assert volume(part(drawing)) == plate_volume(5)


@pytest.mark.parametrize("name", ["absent.dxf", "text.dxf", "one-view.dxf"])
def test_a_refused_file_leaves_the_scene_as_it_was(plate, tmp_path, name):
    (tmp_path / "text.dxf").write_text("no drawing")
    scenes.write_plate(tmp_path / "one-view.dxf", ["top"])
    before = scenes.inventory()
    with pytest.raises(RuntimeError, match=f"{name}: "):
        load(tmp_path / name)
    assert scenes.inventory() == before
    assert bpy.context.view_layer.objects.active == part(plate)


def test_an_error_while_building_leaves_the_scene_as_it_was(addon, plate_file, monkeypatch):
    monkeypatch.setattr(addon.module("addon.scene.marks"), "show_regions", None)
    before = scenes.inventory()
    with pytest.raises(RuntimeError):
        load(plate_file)
    assert scenes.inventory() == before


def test_a_solid_that_blender_gets_wrong_is_not_called_exact(addon, plate_file, monkeypatch):
    monkeypatch.setitem(addon.module("addon.scene.stack").__dict__, "restack", lambda drawing: None)
    about = load(plate_file).three_view
    assert about.status == "approximate"
    assert "Boolean" in about.message


@pytest.mark.parametrize(
    ("name", "status"),
    [("machined", "exact"), ("faulty", "repaired"), ("sheet-metal", "repaired")],
)
def test_the_examples(name, status):
    drawing = load(scenes.EXAMPLES / f"{name}.dxf")
    assert drawing.three_view.status == status
    assert volume(part(drawing)) > 0
    assert bool(members(drawing, "FAULT")) == (status == "repaired")


def test_dropped_files_use_the_import_operator(addon):
    importing = addon.module("addon.operators.importing")
    handler = importing.THREEVIEW_FH_drawing
    assert handler.is_registered
    assert handler.bl_import_operator == "import_scene.three_view"


def test_a_preset_brings_back_the_settings_and_leaves_the_choice_of_files(addon):
    operator = bpy.ops.import_scene.three_view
    assert "PRESET" in operator.bl_options
    settings = addon.module("addon.settings")
    chosen = addon.module("core").Settings(
        unit="cm", views="top,front,right", sheet_metal=False, threshold_cone=0.7, weight_extra=9
    )
    dialog = bpy.context.window_manager.operator_properties_last(operator.idname())
    with bpy.context.temp_override(active_operator=dialog):
        try:
            settings.write(dialog, chosen)
            dialog.filepath, dialog.files.add().name = "earlier.dxf", "earlier.dxf"
            bpy.ops.wm.operator_preset_add(name="Centimetres", operator=operator.idname())
            settings.write(dialog, type(chosen)())
            dialog.filepath, dialog.files[0].name = "later.dxf", "later.dxf"
            path = bpy.utils.preset_find("Centimetres", f"operator/{operator.idname_py()}")
            bpy.ops.script.execute_preset(filepath=path, menu_idname="WM_MT_operator_presets")
            assert settings.read(dialog) == chosen
            assert (dialog.filepath, dialog.files[0].name) == ("later.dxf", "later.dxf")
        finally:
            for name in list(dialog.keys()):  # or later imports would remember them
                dialog.property_unset(name)


def test_blender_has_a_command_line_for_it(addon, plate_file, tmp_path):
    run = addon.module("addon.command.in_blender").run
    assert run([str(plate_file), "--out", str(tmp_path / "out"), "--preview"]) == 0
    assert {path.suffix for path in (tmp_path / "out").glob("p*")} == {".stl", ".json", ".png"}
    assert run([str(tmp_path / "absent.dxf"), "--out", str(tmp_path / "out")]) == 1


def test_all_parts_lie_side_by_side_and_each_reloads_as_itself(tmp_path):
    path = scenes.write_package(tmp_path / "set.dxf", (60, 70))
    bpy.ops.import_scene.three_view(filepath=str(path), all_parts=True)
    first, second = bpy.context.collection.children
    assert (first.name, second.name, second.three_view.settings.page) == ("Block 60", "Block 70", 3)
    assert scenes.part(second).location.x > scenes.part(first).location.x + 0.06
    bpy.ops.three_view.reload(drawing="Block 70")
    assert scenes.volume(scenes.part(second)) == pytest.approx(70 * 40 * 10, rel=1e-4)
