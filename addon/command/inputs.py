"""The drawings that the arguments name: files, and those in folders."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...core.read import SUFFIXES
from . import record


def drawings_in(named: Iterable[Path], out: Path) -> dict[Path, Path]:
    """Each drawing once, by its real path. A folder without drawings stands for itself."""
    found: dict[Path, Path] = {}
    for path in named:
        files = list(_walk(path, os.path.realpath(out))) if os.path.isdir(path) else []
        for file in files or [path]:
            found.setdefault(Path(os.path.realpath(file)), file)
    return found


def absence(path: Path) -> str:
    """Why a path that is no file gives no result."""
    if os.path.isdir(path):
        return f"{path} has no drawings that can be read."
    cause = "is not a file" if os.path.exists(path) else "does not exist"
    return f"{path} {cause}, so nothing was written for it. Check its name."


def _walk(folder: Path, out: str) -> Iterator[Path]:
    """The drawings in and below a folder, but for hidden ones and the command's own results."""
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (path.name.casefold(), path.name))
    except OSError:
        yield folder
        return
    results = record.names_in(folder)
    for path in (path for path in paths if not path.name.startswith(".")):
        if not os.path.isdir(path):
            yield from [path] * (path.suffix.lower() in SUFFIXES and path.name not in results)
        elif not path.is_symlink() and os.path.realpath(path) != out:
            yield from _walk(path, out)
