"""The record of which files the command wrote for a drawing, and of what it wrote into them."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

FOLDER = ".three-view"  # in the output folder, with one record for each stem
FORMAT = 1


class Written(NamedTuple):
    """One file as the command left it."""

    name: str  # in the output folder
    sha256: str


def location(out: Path, stem: str) -> Path:
    """Where the record of one stem's results is kept."""
    return out / FOLDER / f"{stem}.json"


def digest(path: Path) -> str:
    """The SHA-256 of a file's contents."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def text_of(files: Mapping[str, Written]) -> str:
    """The record of some files, which are given by their suffixes, such as ".2.stl"."""
    entries = {suffix: file._asdict() for suffix, file in files.items()}
    return json.dumps({"format": FORMAT, "files": entries}, indent=1) + "\n"


def unchanged(out: Path, stem: str) -> dict[str, Written]:
    """The recorded files that are still as the command left them, by their suffixes.

    A record that is missing or damaged lists none, so every file is then the user's.
    """
    try:
        entries = json.loads(location(out, stem).read_text("utf-8"))["files"]
        files = {suffix: Written(each["name"], each["sha256"]) for suffix, each in entries.items()}
        return {suffix: file for suffix, file in files.items() if _is_unchanged(out, file)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _is_unchanged(out: Path, file: Written) -> bool:
    path = out / file.name
    plain = path.name == file.name and path.is_file() and not path.is_symlink()
    return plain and digest(path) == file.sha256
