"""The record of which files the command wrote for a drawing, and of what it wrote into them."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

FOLDER = ".three-view"  # in the output folder, with one record for each stem
FORMAT = 1


class Written(NamedTuple):
    """One file as the command left it."""

    name: str  # in the output folder
    sha256: str


def location(out: Path, stem: str) -> Path:
    """Where the record of one stem's results is kept."""
    return out / FOLDER / f"{stem}.json"


def picture(out: Path, stem: str) -> Path:
    """Where one stem's picture for the summary page is kept."""
    return out / FOLDER / f"{stem}.png"


def source_of(file: Path, out: Path) -> str:
    """How a record names a drawing: from the output folder, so that the two can move together."""
    try:
        return Path(os.path.relpath(os.path.realpath(file), os.path.realpath(out))).as_posix()
    except ValueError:  # they are on two drives
        return os.path.realpath(file)


def digest(path: Path) -> str:
    """The SHA-256 of a file's contents."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def text_of(files: Mapping[str, Written], **about: object) -> str:
    """The record of some files, which are given by their suffixes, such as ".2.stl"."""
    entries = {suffix: file._asdict() for suffix, file in files.items()}
    return json.dumps({"format": FORMAT, "files": entries, **about}, indent=1) + "\n"


def about(out: Path, stem: str) -> dict[str, Any]:
    """All that a record holds; nothing if it is missing or damaged."""
    try:
        return dict(json.loads(location(out, stem).read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def names_in(folder: Path) -> set[str]:
    """The names of all the unchanged results in a folder."""
    stems = (path.stem for path in (folder / FOLDER).glob("*.json"))
    return {file.name for stem in stems for file in unchanged(folder, stem).values()}


def unchanged(out: Path, stem: str) -> dict[str, Written]:
    """The recorded files that are still as the command left them, by their suffixes.

    A record that is missing or damaged lists none, so every file is then the user's.
    """
    try:
        entries = about(out, stem)["files"]
        files = {suffix: Written(each["name"], each["sha256"]) for suffix, each in entries.items()}
        return {suffix: file for suffix, file in files.items() if _is_unchanged(out, file)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _is_unchanged(out: Path, file: Written) -> bool:
    path = out / file.name
    plain = path.name == file.name and path.is_file() and not path.is_symlink()
    return plain and digest(path) == file.sha256
