"""Where a drawing's files are, also after the project's folder has moved."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import bpy
from bpy.types import Collection

from ...core.errors import ThreeViewError
from ..settings import READING
from . import tree


def remember(drawing: Collection, files: Sequence[Path]) -> None:
    """Store the paths of the files that were read."""
    about = drawing.three_view
    about.files, about.relative_files = "\n".join(str(file.absolute()) for file in files), ""


def of_drawing(drawing: Collection) -> tuple[Path, ...]:
    """The files at their paths relative to the .blend file, or else at their absolute paths."""
    about = drawing.three_view
    if bpy.data.filepath and about.relative_files:
        folder = Path(bpy.data.filepath).parent
        near = [Path(os.path.normpath(folder / each)) for each in about.relative_files.splitlines()]
        if all(file.is_file() for file in near):
            return tuple(near)
    return tuple(map(Path, about.files.splitlines()))


def present(drawing: Collection) -> tuple[Path, ...]:
    """The drawing's files. Raises ThreeViewError if one is missing."""
    if not (files := of_drawing(drawing)):
        raise ThreeViewError("This drawing was drawn in Blender, so it has no file to read.")
    for file in files:
        if not file.is_file():
            raise ThreeViewError(
                f"{file} is gone. Put it back, or set {READING} as they were and reconstruct "
                "from the curves."
            )
    return files


@bpy.app.handlers.persistent
def before_saving(blend: str, *_: object) -> None:
    """Store each drawing's paths relative to the .blend file that is about to be written."""
    for drawing in bpy.data.collections:
        if tree.is_drawing(drawing) and not drawing.library and (files := of_drawing(drawing)):
            if not all(file.is_file() for file in files):
                continue  # the stored relative paths may work again later
            remember(drawing, files)
            with suppress(ValueError):  # they are on another drive
                ways = (Path(os.path.relpath(file, Path(blend).parent)) for file in files)
                drawing.three_view.relative_files = "\n".join(way.as_posix() for way in ways)
