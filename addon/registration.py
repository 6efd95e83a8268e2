"""Adds everything to Blender, and takes it out again."""

from __future__ import annotations

import atexit

import bpy
from bpy.props import PointerProperty
from bpy.types import Collection, Context, Menu, Object, WindowManager

from ..core.read import SUFFIXES
from . import child, properties
from .operators import (
    adding,
    background,
    editing,
    exporting,
    features,
    importing,
    marking,
    solutions,
)
from .scene import files, following
from .ui import lists, panels

MODULES = (
    properties,
    importing,
    exporting,
    solutions,
    editing,
    marking,
    features,
    adding,
    lists,
    panels,
)
CLASSES: list[type] = [each for module in MODULES for each in module.CLASSES]
HANDLERS = (
    ("save_pre", files.before_saving),
    ("save_pre", following.before_saving),
    ("load_post", following.after_loading),
    ("undo_post", following.after_loading),
    ("redo_post", following.after_loading),
    ("depsgraph_update_post", following.after_update),
)


def register() -> None:
    """Register the classes, the stored properties and the menu entries."""
    for each in CLASSES:
        bpy.utils.register_class(each)
    Collection.three_view = PointerProperty(type=properties.THREEVIEW_PG_drawing)
    Object.three_view = PointerProperty(type=properties.THREEVIEW_PG_member)
    setattr(WindowManager, properties.ACTIVE_DRAWING, properties.active_drawing())
    bpy.types.TOPBAR_MT_file_import.append(_import_entry)
    bpy.types.TOPBAR_MT_file_export.append(_export_entry)
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    # As a Python module, Blender 4.5 hangs or crashes at exit while a property has a callback.
    atexit.register(unregister)


def unregister() -> None:
    """Undo `register`. The stored data stays in the file."""
    if not hasattr(Object, "three_view"):
        return
    atexit.unregister(unregister)
    background.stop()
    following.stop()
    child.stop()
    bpy.types.TOPBAR_MT_file_export.remove(_export_entry)
    bpy.types.TOPBAR_MT_file_import.remove(_import_entry)
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).remove(handler)
    delattr(WindowManager, properties.ACTIVE_DRAWING)
    del Object.three_view, Collection.three_view
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)


def _export_entry(menu: Menu, context: Context) -> None:
    menu.layout.operator("export_scene.three_view", text="Three-View Part (.step)")


def _import_entry(menu: Menu, context: Context) -> None:
    text = f"Three-View Drawing ({', '.join(SUFFIXES)})"
    menu.layout.operator("import_scene.three_view", text=text)
