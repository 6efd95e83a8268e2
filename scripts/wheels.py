"""The wheels of an extension zip: fetching them, and checking that they satisfy one another."""

from __future__ import annotations

import sys
import zipfile
from collections.abc import Iterator, Sequence
from email import message_from_bytes
from pathlib import Path

import environment
from packaging.requirements import Requirement
from packaging.tags import compatible_tags, cpython_tags, mac_platforms
from packaging.utils import canonicalize_name, parse_wheel_filename
from packaging.version import Version
from platforms import PLATFORMS

NUMPY = {"3.11": "1.26.4", "3.13": "2.3.4"}  # Blender's own, by its Python
IN_BLENDER = ("bpy", "numpy")
# The next two keep the full zip within what extensions.blender.org takes.
PURE = ("ezdxf", "fonttools")  # one wheel of plain Python serves in place of two large ones
CEILINGS = {"onnxruntime": "<1.27"}  # later ones are half as large again


def download(wanted: Sequence[str], platform: str, folder: Path) -> list[Path]:
    """The wheels for each of Blender's Pythons, but for those that Blender has. Exits on a flaw."""
    wanted = [each for each in wanted if Requirement(each).name not in IN_BLENDER]
    names = {Requirement(each).name for each in wanted}
    wanted += [name + ceiling for name, ceiling in CEILINGS.items() if name in names]
    for python in PLATFORMS[platform].pythons:
        _fetch([*wanted, f"numpy=={NUMPY[python]}"], platform, python, folder)
        # pip reads the markers as this machine's, so it passes over what only Windows needs.
        while absent := {each for _, each, had in _unmet(folder, platform, python) if not had}:
            _fetch(["--no-deps", *absent], platform, python, folder)
    for wheel in folder.glob("numpy-*.whl"):
        wheel.unlink()
    for wheel in [wheel for name in PURE for wheel in folder.glob(f"{name}-*.whl")]:
        name, version, _, _ = parse_wheel_filename(wheel.name)
        wheel.unlink()
        _pip_download(folder, "--no-deps", "--platform=any", f"{name}=={version}")
    if found := flaws(folder, platform):
        sys.exit("\n".join(found))
    return sorted(folder.glob("*.whl"))


def flaws(folder: Path, platform: str) -> list[str]:
    """A sentence for each requirement that neither a folder's wheels nor Blender's numpy meet."""
    return [
        f"{platform}, Python {python}: {wheel.name} needs {needed}, but gets {had or 'none'}."
        for python in PLATFORMS[platform].pythons
        for wheel, needed, had in _unmet(folder, platform, python)
    ]


def _fetch(wanted: Sequence[str], platform: str, python: str, folder: Path) -> None:
    tags = [f"--platform={tag}" for tag in PLATFORMS[platform].tags]
    _pip_download(folder, f"--python-version={python}", *tags, *wanted)


def _pip_download(folder: Path, *arguments: str) -> None:
    options = ("--quiet", "--only-binary=:all:", "-d", folder)
    environment.run(sys.executable, "-m", "pip", "download", *options, *arguments)


def _unmet(folder: Path, platform: str, python: str) -> Iterator[tuple[Path, str, Version | None]]:
    """Each wheel that lacks something, what it asks for, and the version that is there."""
    chosen = _installed(folder, platform, python)
    versions = {name: version for name, (version, _) in chosen.items()}
    versions |= {"numpy": Version(NUMPY[python]), "python": Version(python)}
    markers = PLATFORMS[platform].markers(python)
    for _, wheel in chosen.values():
        for needed in _requirements(wheel):
            if not needed.marker or needed.marker.evaluate(markers):
                had = versions.get(canonicalize_name(needed.name))
                if had is None or not needed.specifier.contains(had, prereleases=True):
                    yield wheel, f"{needed.name}{needed.specifier}", had


def _installed(folder: Path, platform: str, python: str) -> dict[str, tuple[Version, Path]]:
    """What Blender installs: of the wheels of one name that fit, the newest."""
    names = list(PLATFORMS[platform].tags)
    if platform.startswith("macos"):
        _, major, minor, machine = names[0].split("_", 3)
        names = list(mac_platforms((int(major), int(minor)), machine))
    version = tuple(map(int, python.split(".")))
    fitting = {*cpython_tags(version, platforms=names), *compatible_tags(version, None, names)}
    parsed = sorted((parse_wheel_filename(each.name)[:2], each) for each in folder.glob("*.whl"))
    return {
        name: (number, wheel)
        for (name, number), wheel in parsed
        if name not in IN_BLENDER and fitting & parse_wheel_filename(wheel.name)[3]
    }


def _requirements(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        names = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        about = message_from_bytes(archive.read(min(names, key=len)))
    python = f"python{about.get('Requires-Python', '')}"
    return [Requirement(each) for each in (python, *about.get_all("Requires-Dist", []))]
