"""Without a window Blender sends no events, so these tests hand them to the running operator."""

import os
import sys
import time
from types import SimpleNamespace

import bpy
import pytest
import scenes

TIMER = SimpleNamespace(type="TIMER", value="NOTHING")
ESC = SimpleNamespace(type="ESC", value="PRESS")
CLICK = SimpleNamespace(type="LEFTMOUSE", value="PRESS")


@pytest.fixture
def held(addon, monkeypatch):
    """Operators run as they do in a window: they end only when an event reaches them."""
    background = addon.module("addon.operators.background").Background
    state, start = SimpleNamespace(operator=None, task=None), background.start

    def remember(operator, context, task):
        state.operator, state.task = operator, task
        return start(operator, context, task)

    monkeypatch.setattr(background, "interactive", True)
    monkeypatch.setattr(background, "start", remember)
    yield state
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def finish(held):
    while not held.task.is_done():
        time.sleep(0.01)
    return held.operator.modal(bpy.context, TIMER)


class Running:
    """Runs some code in the process that unpickles it."""

    def __init__(self, code):
        self.code = code

    def __reduce__(self):
        return exec, (self.code,)


def replace_work(addon, monkeypatch, code, seconds=60):
    """Have the child run some code in place of a solve."""
    work = addon.module("addon.child").Work(Running(code), seconds)
    monkeypatch.setattr(addon.module("addon.solving"), "work", lambda request: work)


def test_blender_stays_usable_until_the_part_arrives(addon, plate_file, held):
    addon.module("addon.child").stop()
    assert bpy.ops.import_scene.three_view(filepath=str(plate_file)) == {"RUNNING_MODAL"}
    for event in (CLICK, TIMER):
        assert held.operator.modal(bpy.context, event) == {"PASS_THROUGH"}
    assert not bpy.ops.import_scene.three_view.poll()
    assert not bpy.data.objects
    assert finish(held) == {"FINISHED"}
    held.task.watch.listen()
    assert held.task.watch.stage
    assert scenes.volume(bpy.data.objects["plate"]) == scenes.plate_volume(5)


def test_esc_ends_the_process_and_leaves_the_scene_untouched(addon, plate, held, monkeypatch):
    before = scenes.inventory()
    replace_work(addon, monkeypatch, "import time; time.sleep(600)")
    bpy.ops.three_view.reconstruct()
    assert held.operator.modal(bpy.context, ESC) == {"CANCELLED"}
    assert held.task._child.process.poll() is not None
    assert not held.task._child.folder.exists()
    assert scenes.inventory() == before
    assert bpy.ops.import_scene.three_view.poll()


@pytest.mark.parametrize(
    ("code", "seconds", "message"),
    [
        ("import os; os._exit(11)", 60, "crashed"),
        ("import time; time.sleep(600)", 0.1, "was stopped"),
        ("1 / 0", 60, "ZeroDivisionError"),
    ],
)
def test_a_crash_or_a_hang_costs_a_message(addon, plate, monkeypatch, code, seconds, message):
    replace_work(addon, monkeypatch, code, seconds)
    with pytest.raises(RuntimeError, match=message):
        bpy.ops.three_view.reconstruct()
    assert scenes.volume(scenes.part(plate)) == scenes.plate_volume(5)


def test_blender_itself_never_calls_shapely(addon, tmp_path):
    """A Blender that links the system's GEOS dies inside it."""
    path, called = scenes.write_block(tmp_path / "block.dxf", chamfer=1.5), set()

    def note(frame, event, argument):
        code = frame.f_code
        if event == "call" and f"{os.sep}shapely{os.sep}" in code.co_filename:
            called.add(code.co_name)

    for name in ("scene.designs", "checking", "parameters"):
        addon.module(f"addon.{name}")
    paths = list(sys.path)
    sys.setprofile(note)
    try:
        for obj in scenes.members(scenes.load(path), "PRIMITIVE"):
            obj.three_view.dimensions[0].length *= 1.1
        bpy.ops.three_view.reconstruct(discard_edits=True)
        bpy.ops.three_view.set_dimension(changes="60=64")
        bpy.ops.three_view.add_hole(location=(45, 20, 30), thread="M6", depth=8)
        bpy.context.collection.children[0].three_view.features[-1].parameters["depth"].value = 9
        scenes.add_cutter(bpy.data.collections["block"], "cylinder", radius=0.002)
        bpy.ops.three_view.apply(origin="DATUM")
    finally:
        sys.setprofile(None)
    assert (called, sys.path) == (set(), paths)


def test_edits_made_while_it_runs_are_kept(plate, held):
    plate.three_view.settings.time_limit = 77
    assert bpy.ops.three_view.reconstruct() == {"RUNNING_MODAL"}
    scenes.hole(plate).location.x += 0.02
    assert finish(held) == {"CANCELLED"}
    assert scenes.is_open_at(scenes.part(plate), 40, 15)


def test_a_drawing_deleted_while_it_runs_does_not_come_back(plate, held):
    plate.three_view.settings.time_limit = 78
    bpy.ops.three_view.reconstruct()
    bpy.data.batch_remove([*plate.all_objects, plate])
    assert finish(held) == {"CANCELLED"}
    assert not bpy.data.objects


def test_a_file_of_several_parts_offers_a_choice(addon, tmp_path, held):
    path = scenes.write_package(tmp_path / "set.dxf")
    bpy.ops.import_scene.three_view(filepath=str(path))
    finish(held)  # without a window the dialog is skipped, and all the parts are on their way
    contents, _ = type(held.operator).offer
    assert [part.entry.name for part in contents.parts] == ["Block 60", "Block 70", "Block 80"]
    held.operator.modal(bpy.context, ESC)
    ticks = [{"name": "", "place": "", "chosen": chosen} for chosen in (False, True, False)]
    bpy.ops.three_view.choose_parts(which="CHOSEN", choices=ticks)
    assert finish(held) == {"FINISHED"}
    assert [each.name for each in bpy.context.collection.children] == ["Block 70"]


def test_a_crash_costs_only_its_own_part(addon, tmp_path, monkeypatch):
    solving, crash = addon.module("addon.solving"), Running("import os; os._exit(11)")
    work, crashing = solving.work, addon.module("addon.child").Work(crash, 60)
    monkeypatch.setattr(solving, "work", lambda r: crashing if r.settings.page == 2 else work(r))
    path = scenes.write_package(tmp_path / "set.dxf", (60, 70))
    bpy.ops.import_scene.three_view(filepath=str(path), all_parts=True)
    assert [each.name for each in bpy.context.collection.children] == ["Block 70"]
