"""Adds everything to Blender, and takes it out again."""

from __future__ import annotations

import atexit
from typing import Any

import bpy
from bpy.props import PointerProperty
from bpy.types import Collection, Context, Menu, Object

from ..core.read import SUFFIXES
from . import properties, solving
from .operators import background, editing, importing, solutions
from .ui import lists, panels

MODULES = (properties, importing, solutions, editing, lists, panels)
CLASSES: list[type] = [each for module in MODULES for each in module.CLASSES]

_commands: list[Any] = []


def register() -> None:
    """Register the classes, the stored properties, the menu entry and `blender -c three_view`."""
    for each in CLASSES:
        bpy.utils.register_class(each)
    Collection.three_view = PointerProperty(type=properties.THREEVIEW_PG_drawing)
    Object.three_view = PointerProperty(type=properties.THREEVIEW_PG_member)
    bpy.types.TOPBAR_MT_file_import.append(_menu_entry)
    _commands.append(bpy.utils.register_cli_command("three_view", run_command))
    # As a Python module, Blender 4.5 hangs or crashes at exit while a property has a callback.
    atexit.register(unregister)


def unregister() -> None:
    """Undo `register`. The stored data stays in the file."""
    if not _commands:
        return
    atexit.unregister(unregister)
    background.stop()
    solving.forget()
    bpy.utils.unregister_cli_command(_commands.pop())
    bpy.types.TOPBAR_MT_file_import.remove(_menu_entry)
    del Object.three_view, Collection.three_view
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)


def run_command(argv: list[str]) -> int:
    """What `blender -c three_view` calls."""
    from .command import main

    return main(argv, inside_blender=True)


def _menu_entry(menu: Menu, context: Context) -> None:
    text = f"Three-View Drawing ({', '.join(SUFFIXES)})"
    menu.layout.operator("import_scene.three_view", text=text)
