"""Build and validate the extension zips in dist/, each with its platform's wheels.

python scripts/build_extension.py [PLATFORM...]

Each platform gets a small zip, and a full one that also has the optional libraries.
The build fails if a zip's wheels do not satisfy one another and Blender's numpy, or if it is too
large for extensions.blender.org.
"""

from __future__ import annotations

import argparse
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import environment
from environment import ROOT
from platforms import PLATFORMS

PACKAGE = ("__init__.py", "__main__.py", "addon", "core")
LARGEST_ZIP = 300_000_000  # bytes that extensions.blender.org takes


def copy_package(folder: Path) -> None:
    """Copy the source, and nothing else of the checkout, into a new folder."""
    folder.mkdir()
    for name in PACKAGE:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, folder)


def download_wheels(platform: str, full: bool, folder: Path) -> list[Path]:
    """The dependencies' wheels for each of Blender's Pythons, but for those that Blender has."""
    import tomllib

    import wheels

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["all"] * full
    return wheels.download(wanted, platform, folder)


def manifest_of(platform: str, full: bool, wheels: list[Path]) -> str:
    """The manifest of one zip.

    An extension is known by its id and version. Both zips have one id, so that installing either
    replaces the other. The small one's version ends in "-small", which ranks it below the full one.
    """
    manifest = (ROOT / "blender_manifest.toml").read_text("utf-8")
    if not full:
        manifest = re.sub(r'(?m)^(version = "[^"]+)', r"\1-small", manifest)
    listed = json.dumps([f"./wheels/{each.name}" for each in wheels], indent=2)
    return f"platforms = {json.dumps([platform])}\nwheels = {listed}\n{manifest}"


def build(platform: str, full: bool, out: Path) -> None:
    """Write one platform's zip, with Blender's own extension tool."""
    from importlib.metadata import files, version

    tool = next(each for each in files("bpy") or () if each.name == "blender_ext.py").locate()
    name = f"three_view-{version('three-view')}-{platform.replace('-', '_')}"
    target = out / f"{name}{'-full' * full}.zip"
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "three_view")
        copy_package(source)
        shutil.copy(ROOT / "LICENSE", source)
        found = download_wheels(platform, full, source / "wheels")
        (source / "blender_manifest.toml").write_text(manifest_of(platform, full, found), "utf-8")
        options = ("--source-dir", source, "--output-filepath", target)
        environment.run(sys.executable, tool, "build", *options)
    environment.run(sys.executable, tool, "validate", target)
    if (size := target.stat().st_size) > LARGEST_ZIP:
        sys.exit(f"{target.name} has {size / 1e6:.0f} MB, and may have {LARGEST_ZIP / 1e6:.0f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("platforms", nargs="*", help=f"of {', '.join(PLATFORMS)} (default: all)")
    platforms = parser.parse_args().platforms or list(PLATFORMS)
    if unknown := set(platforms) - set(PLATFORMS):
        parser.error(f"unknown platform: {', '.join(unknown)}")
    python = environment.project()
    if Path(sys.prefix).resolve() != python.parent.parent.resolve():
        environment.run(python, __file__, *platforms)
        return
    (ROOT / "dist").mkdir(exist_ok=True)
    for platform in platforms:
        for full in (False, True):
            build(platform, full, ROOT / "dist")


if __name__ == "__main__":
    main()
