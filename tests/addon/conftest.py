"""The real Blender with the add-on enabled: from the zip in THREE_VIEW_ZIP, or from this tree."""

import importlib
import os

import bpy
import pytest
import scenes

EXTENSION = "bl_ext.user_default.three_view"


class Installed:
    """The add-on, however it was installed."""

    def __init__(self, zip_path):
        self.name = EXTENSION if zip_path else "three_view"
        if zip_path:
            bpy.ops.extensions.package_install_files(
                filepath=zip_path, repo="user_default", enable_on_install=True
            )
        else:
            self.enable()

    def module(self, name):
        return importlib.import_module(f"{self.name}.{name}")

    def enable(self):
        assert bpy.ops.preferences.addon_enable(module=self.name) == {"FINISHED"}

    def disable(self):
        assert bpy.ops.preferences.addon_disable(module=self.name) == {"FINISHED"}


@pytest.fixture(scope="session")
def addon():
    return Installed(os.environ.get("THREE_VIEW_ZIP"))


@pytest.fixture(autouse=True)
def empty_scene(addon):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


@pytest.fixture
def plate_file(tmp_path):
    return scenes.write_plate(tmp_path / "plate.dxf")


@pytest.fixture
def plate(plate_file):
    return scenes.load(plate_file)


@pytest.fixture
def ambiguous():
    return scenes.load(scenes.EXAMPLES / "ambiguous.dxf")
