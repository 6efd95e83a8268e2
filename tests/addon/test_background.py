"""Without a window Blender sends no events, so these tests hand them to the running operator."""

import threading
from types import SimpleNamespace

import bpy
import pytest
import scenes

TIMER = SimpleNamespace(type="TIMER", value="NOTHING")
ESC = SimpleNamespace(type="ESC", value="PRESS")
CLICK = SimpleNamespace(type="LEFTMOUSE", value="PRESS")


@pytest.fixture
def held(addon, monkeypatch):
    """Operators run as they do in a window, and wait in their first stage until `go` is set."""
    background = addon.module("addon.operators.background").Background
    kept = addon.module("addon.solving")._Kept
    state = SimpleNamespace(go=threading.Event(), begun=threading.Event(), operator=None)
    start, tell = background.start, kept._tell

    def remember(operator, context, work):
        state.operator = operator
        return start(operator, context, work)

    def wait(self, stage):
        tell(self, stage)
        state.begun.set()
        state.go.wait(60)

    monkeypatch.setattr(background, "interactive", True)
    monkeypatch.setattr(background, "start", remember)
    monkeypatch.setattr(kept, "_tell", wait)
    yield state
    state.go.set()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def finish(held):
    held.go.set()
    held.operator._future.exception(60)
    return held.operator.modal(bpy.context, TIMER)


def test_blender_stays_usable_until_the_part_arrives(plate_file, held):
    assert bpy.ops.import_scene.three_view(filepath=str(plate_file)) == {"RUNNING_MODAL"}
    assert held.begun.wait(60)
    for event in (CLICK, TIMER):
        assert held.operator.modal(bpy.context, event) == {"PASS_THROUGH"}
    assert held.operator.running.stage == "read"
    assert not bpy.ops.import_scene.three_view.poll()
    assert not bpy.data.objects
    assert finish(held) == {"FINISHED"}
    assert scenes.volume(bpy.data.objects["plate"]) == scenes.plate_volume(5)


def test_esc_stops_the_work_and_leaves_the_scene_untouched(addon, plate_file, held):
    before = scenes.inventory()
    bpy.ops.import_scene.three_view(filepath=str(plate_file))
    assert held.operator.modal(bpy.context, ESC) == {"CANCELLED"}
    held.go.set()
    assert isinstance(held.operator._future.exception(60), addon.module("core.errors").Cancelled)
    assert scenes.inventory() == before
    assert bpy.ops.import_scene.three_view.poll()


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
