"""Blender draws nothing without a window, so a recorder checks the panels against the real RNA."""

from itertools import compress
from types import MethodType, SimpleNamespace

import bpy
import scenes

FUNCTIONS = bpy.types.UILayout.bl_rna.functions
ICONS = FUNCTIONS["label"].parameters["icon"].enum_items


class Recorder:
    """Stands in for a UILayout. It refuses what Blender would, and keeps the texts."""

    def __init__(self):
        self.texts = []

    def __getattr__(self, name):
        def call(*values, **options):
            assert set(options) <= set(FUNCTIONS[name].parameters.keys())
            assert options.get("icon", "NONE") in ICONS
            self.texts.append(options.get("text", ""))
            if name == "operator":
                module, operator = values[0].split(".")
                assert getattr(getattr(bpy.ops, module), operator).get_rna_type().description
            elif name == "prop":
                assert values[0].bl_rna.properties[values[1]].description
            elif name == "template_list":
                self.draw_list(getattr(bpy.types, values[0]), *values[2:4])
            return (self, self) if name == "panel" else self

        return call

    def draw_list(self, kind, data, name):
        items = list(getattr(data, name))
        if name in ("all_objects", "collections"):
            filters = {"filter_name": "", "use_filter_sort_alpha": False, "bitflag_filter_item": 1}
            rows = SimpleNamespace(kind=getattr(kind, "kind", ""), **filters)
            items = compress(items, kind.filter_items(rows, bpy.context, data, name)[0])
        for item in items:
            kind.draw_row(self, item)


class Drawn:
    """A panel's methods, on an object that can be made without a window."""

    def __init__(self, panel, layout):
        self.panel, self.layout = panel, layout

    def __getattr__(self, name):
        value = getattr(self.panel, name)
        return MethodType(value, self) if callable(value) else value


def sidebar(addon):
    layout = Recorder()
    for panel in addon.module("addon.ui.panels").CLASSES:
        if not hasattr(panel, "poll") or panel.poll(bpy.context):
            for method in ("draw", "draw_header_preset"):
                if hasattr(panel, method):
                    getattr(Drawn(panel, layout), method)(bpy.context)
    return " ".join(filter(None, layout.texts))


def test_an_empty_scene_offers_the_import(addon):
    assert "Import Drawing" in sidebar(addon)


def test_the_status_size_and_volume_follow_the_part(addon, plate):
    text = sidebar(addon)
    assert all(
        each in text for each in ("Matches the drawing", "60 × 40 × 10 mm", "23.2", "⌀10 Hole")
    )
    scenes.select(scenes.hole(plate))
    scenes.hole(plate).three_view.enabled = False
    bpy.ops.three_view.compare()
    text = sidebar(addon)
    assert all(each in text for each in ("Edited", "no edge for", "24 cm³", "Radius", "Segments"))
    assert "Top: Extra Circle" in text
    scenes.delete(scenes.part(plate))
    assert "deleted" in sidebar(addon)


def test_a_feature_shows_the_values_that_apply_and_why_one_was_refused(addon):
    about = scenes.load(scenes.EXAMPLES / "housing.dxf").three_view
    about.active_dimension = 0
    about.active_feature = list(about.features).index(
        scenes.feature(about.id_data, "counterbore ⌀")
    )
    about.features[about.active_feature].parameters["diameter"].value = 12
    text = sidebar(addon)
    assert all(each in text for each in ("Counterbore", "Pitch", "Thread", "2X M5 8 deep"))
    assert all(each in text for each in ("110", "is met", "must be wider than its hole"))
    assert "Point Angle" not in text


def test_solutions_and_pins_are_listed(addon, ambiguous):
    assert f"Solution 1 of {ambiguous.three_view.solutions}" in sidebar(addon)
    scenes.select(scenes.members(ambiguous, "REGION")[0])
    bpy.ops.three_view.pin_region(solid=False)
    assert "Empty at" in sidebar(addon)


def test_faults_are_listed_with_their_sentence(addon, tmp_path):
    drawing = scenes.load(scenes.write_plate(tmp_path / "stray.dxf", stray=True))
    (mark,) = scenes.members(drawing, "FAULT")
    scenes.select(mark)
    assert "Top: Extra Line" in sidebar(addon)
    assert mark.three_view.message in sidebar(addon)


def test_an_unsolved_sheet_says_what_is_missing(addon, tmp_path):
    scenes.load(scenes.write_plate(tmp_path / "one.dxf", views=("top",)), keep_unsolved=True)
    assert all(each in sidebar(addon) for each in ("Not solved", "only one view", "Name View"))


def test_the_import_dialog_draws_every_setting(addon):
    layout, operator = Recorder(), addon.module("addon.operators.importing").THREEVIEW_OT_import
    rna = bpy.ops.import_scene.three_view.get_rna_type()
    defaults = vars(addon.module("core").Settings())
    operator.draw(SimpleNamespace(layout=layout, bl_rna=rna, **defaults), bpy.context)
    assert set(addon.module("addon.settings").GROUPS) <= set(layout.texts)


def test_the_faults_list_has_each_statement_that_is_not_met(addon, tmp_path):
    import ezdxf

    document = ezdxf.readfile(scenes.write_plate(tmp_path / "plate.dxf", views=["top"]))
    space = document.modelspace()
    space.add_linear_dim((0, 20), (0, 30), (60, 30), override={"dimlfac": 1}).render()
    for y, note in enumerate(("THICKNESS 3", "ALL FILLETS R2", "MAKE RH AS WELL")):
        space.add_text(note, height=3).set_placement((0, -8 * y))
    document.save()
    drawing = scenes.load(tmp_path / "plate.dxf")
    marks = {obj.three_view.fault: obj for obj in scenes.members(drawing, "FAULT")}
    assert drawing.three_view.status == "approximate"
    assert '"ALL FILLETS R2"' in marks["broken"].three_view.message
    assert '"MAKE RH AS WELL"' in marks["not understood"].three_view.message
    assert "Top: Statement Not Met" in sidebar(addon)


def test_the_drawings_are_listed_with_their_status(addon, plate, tmp_path):
    scenes.load(scenes.write_plate(tmp_path / "one.dxf", views=("top",)), keep_unsolved=True)
    assert "plate exact" in sidebar(addon) and "one unsolved" in sidebar(addon)
    bpy.context.window_manager.three_view_drawing = bpy.data.collections.find("plate")
    assert bpy.context.view_layer.objects.active == scenes.part(plate)
