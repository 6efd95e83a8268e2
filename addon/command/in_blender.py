"""`blender -c three_view`."""

from __future__ import annotations

from typing import Any

import bpy

from . import main

_commands: list[Any] = []


def register() -> None:
    """Give Blender the command."""
    _commands.append(bpy.utils.register_cli_command("three_view", run))


def unregister() -> None:
    """Remove the command."""
    while _commands:
        bpy.utils.unregister_cli_command(_commands.pop())


def run(argv: list[str]) -> int:
    """Run the command with the arguments that Blender passes."""
    return main(argv, inside_blender=True)
