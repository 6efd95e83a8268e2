"""What the user can do when a sheet gives no solid, or the wrong one."""

import math

import bpy
import numpy as np
import pytest
import scenes
from scenes import curves, hole, is_open_at, members, part, pick, plate_volume, volume

ops = bpy.ops.three_view


def sheet(drawing, name="Sheet Visible"):
    return next(obj for obj in members(drawing, "SHEET") if obj.name == name)


def name_leftmost(drawing, width, view, **options):
    """Name what is left of the sheet within some mm of its left end."""
    obj = sheet(drawing)
    bpy.ops.object.mode_set(mode="OBJECT")
    left = 1000 * min(point.co.x for spline in obj.data.splines for point in spline.points)
    pick(obj, lambda points: points[:, 0].max() < left + width)
    assert ops.name_view(view=view, **options) == {"FINISHED"}


def out_of_line(path, shift):
    """Move the view at the top of a sheet, so that it lines up with no other."""
    import ezdxf
    from ezdxf import bbox

    document = ezdxf.readfile(path)
    for entity in document.modelspace():
        if bbox.extents([entity]).extmin.y > 25:
            entity.translate(*shift, 0)
    document.saveas(path)
    return path


@pytest.fixture
def one_view(tmp_path):
    return scenes.write_plate(tmp_path / "plate.dxf", views=("top",))


def test_a_script_gets_an_error_unless_it_asks_for_the_sheet(one_view, tmp_path):
    with pytest.raises(RuntimeError, match="only one view"):
        scenes.load(one_view)
    (tmp_path / "bad.dxf").write_text("no drawing")
    with pytest.raises(RuntimeError, match="bad.dxf"):
        scenes.load(tmp_path / "bad.dxf", keep_unsolved=True)
    assert not any(scenes.inventory().values())


@pytest.mark.parametrize("file_is_gone", [False, True])
def test_a_thickness_and_a_known_length_solve_one_view(one_view, file_is_gone):
    drawing = scenes.load(one_view, keep_unsolved=True)
    assert (drawing.three_view.status, members(drawing, "PRIMITIVE")) == ("failed", [])
    if file_is_gone:
        one_view.unlink()
    with pytest.raises(RuntimeError, match="only one view"):
        ops.reconstruct()
    pick(sheet(drawing), lambda points: np.ptp(points[:, 0]) < 11 and len(points) > 5)
    ops.set_length(length=20)
    drawing.three_view.settings.thickness = 2.5
    ops.reconstruct()
    assert volume(part(drawing)) == plate_volume(5)  # twice as wide and long, a quarter as thick
    assert hole(drawing).three_view.dimensions["radius"].length == pytest.approx(0.01, rel=1e-4)


def test_one_named_view_is_a_plate_seen_from_that_side(one_view):
    drawing = scenes.load(one_view, keep_unsolved=True)
    ops.name_view(view="front")
    drawing.three_view.settings.thickness = 10
    ops.reconstruct()
    assert volume(part(drawing)) == plate_volume(5)
    assert list(part(drawing).dimensions) == pytest.approx([0.06, 0.01, 0.04], abs=1e-6)


def test_named_views_need_not_line_up(tmp_path):
    path = out_of_line(scenes.write_plate(tmp_path / "p.dxf", ("front", "top")), (95, 17))
    drawing = scenes.load(path, keep_unsolved=True)
    assert drawing.three_view.status == "failed"
    name_leftmost(drawing, 61, "top")
    name_leftmost(drawing, 61, "right")
    with pytest.raises(RuntimeError, match="differ in size"):
        ops.reconstruct()
    for wrong, right in (("Top", "front"), ("Right", "top")):
        scenes.select(sheet(drawing, f"Sheet {wrong} Visible"))
        ops.name_view(view=right)
    ops.reconstruct()
    assert (drawing.three_view.status, volume(part(drawing))) == ("exact", plate_volume(5))
    assert is_open_at(part(drawing), 20, 15)
    with pytest.raises(RuntimeError, match="edits to the lines"):
        ops.reload()


@pytest.mark.parametrize("hatched", [True, False])
def test_a_view_can_be_named_a_section(tmp_path, hatched):
    path = out_of_line(scenes.write_flange(tmp_path / "f.dxf", hatched), (95, 17))
    drawing = scenes.load(path, keep_unsolved=True)
    if not members(drawing, "SHEET"):
        ops.show_sheet()
    name_leftmost(drawing, 61, "front", section="A-A")
    name_leftmost(drawing, 61, "top")
    ops.reconstruct()
    assert curves(drawing, "front").name.startswith("Front Section")
    if hatched:
        assert volume(part(drawing)) == pytest.approx(48000 - math.pi * 950, rel=1e-3)
    else:
        assert "through the middle" in drawing.three_view.assumptions[0].message


def test_lines_that_were_set_aside_can_be_brought_back(tmp_path):
    import ezdxf

    document = ezdxf.readfile(scenes.write_plate(tmp_path / "p.dxf", ("top",)))
    document.linetypes.add("CENTER", [9.0, 6.0, -1.0, 1.0, -1.0])
    document.modelspace().add_circle((45, 55), 3, dxfattribs={"linetype": "CENTER"})
    document.save()
    drawing = scenes.load(tmp_path / "p.dxf", thickness=10)
    assert volume(part(drawing)) == plate_volume(5)
    ops.show_sheet()
    pick(sheet(drawing, "Sheet Centre Lines"), lambda points: True)
    ops.mark_lines(style="VISIBLE")
    ops.reconstruct()
    assert volume(part(drawing)) == plate_volume(5, 3)
    hole(drawing).three_view.enabled = False
    ops.reconstruct(discard_edits=True)
    assert volume(part(drawing)) == plate_volume(5, 3)
    ops.reload(discard_edits=True)
    assert (volume(part(drawing)), members(drawing, "SHEET")) == (plate_volume(5), [])


def test_a_known_length_rescales_a_solved_drawing(plate):
    with pytest.raises(RuntimeError, match="Select one line"):
        ops.set_length(length=5)
    pick(curves(plate, "top"), lambda points: np.ptp(points[:, 0]) > 59 and not points[:, 1].any())
    ops.set_length(length=30)
    ops.reconstruct()
    assert 8 * volume(part(plate)) == pytest.approx(24000 - 250 * math.pi, rel=1e-3)


@pytest.mark.parametrize("kind", ["MIRROR", "ARRAY"])
def test_a_modifier_on_the_curves_is_solved_as_it_is_seen(plate, kind):
    top, sides = curves(plate, "top"), curves(plate, "front", "HIDDEN")
    circle = top.copy()
    circle.data = top.data.copy()
    top.users_collection[0].objects.link(circle)
    for obj, dropped in ((top, "BEZIER"), (circle, "POLY")):
        for spline in [each for each in obj.data.splines if each.type == dropped]:
            obj.data.splines.remove(spline)
    middle = bpy.data.objects.new("Middle", None)
    middle.location.x = 0.03
    bpy.context.scene.collection.objects.link(middle)
    for obj in (circle, sides):
        modifier = obj.modifiers.new(kind, kind)
        if kind == "MIRROR":
            modifier.mirror_object = middle
        else:
            modifier.relative_offset_displace[0], modifier.use_constant_offset = 0, True
            modifier.constant_offset_displace[0] = 0.02
    count = len(bpy.data.curves)
    ops.reconstruct()
    assert (plate.three_view.status, volume(part(plate))) == ("exact", plate_volume(5, 5))
    assert is_open_at(part(plate), 40, 15)
    assert len(bpy.data.curves) == count


def test_the_file_is_found_after_the_project_has_moved(tmp_path):
    (tmp_path / "old" / "drawings").mkdir(parents=True)
    scenes.load(scenes.write_plate(tmp_path / "old" / "drawings" / "plate.dxf"))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "old" / "part.blend"))
    moved = (tmp_path / "old").rename(tmp_path / "new")
    scenes.write_plate(moved / "drawings" / "plate.dxf", stray=True)
    bpy.ops.wm.open_mainfile(filepath=str(moved / "part.blend"))
    ops.reload()
    assert len(members(bpy.data.collections["plate"], "FAULT")) == 1


def test_a_primitives_name_leads_with_its_size_and_follows_it(plate):
    assert [obj.name for obj in members(plate, "PRIMITIVE")] == ["60×40×10 Base", "⌀10 Hole"]
    radius = hole(plate).three_view.dimensions["radius"]
    radius.length = 0.003
    assert hole(plate).name == "⌀6 Hole"
    hole(plate).name = "Dowel"
    radius.length = 0.004
    assert hole(plate).name == "Dowel"
