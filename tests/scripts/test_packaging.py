import importlib
import tomllib
import zipfile
from pathlib import Path

import pytest


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[2] / "scripts")
    return importlib.import_module


def wheel(folder, name, *needs, tag="py3-none-any"):
    with zipfile.ZipFile(folder / f"{name}-{tag}.whl", "w") as archive:
        lines = "".join(f"Requires-Dist: {each}\n" for each in needs)
        archive.writestr(f"{name}.dist-info/METADATA", lines)


def test_a_wheel_must_suit_each_blenders_numpy(script, tmp_path):
    wheel(tmp_path, "fast-1.0", "numpy>=2", tag="cp37-abi3-macosx_11_0_universal2")
    (flaw,) = script("wheels").flaws(tmp_path, "macos-arm64")
    assert "Python 3.11" in flaw and "numpy>=2, but gets 1.26" in flaw


def test_requirements_are_read_as_on_the_zips_platform(script, tmp_path):
    wheel(tmp_path, "bars-1.0", 'colours>=2; sys_platform == "win32"', 'more; extra == "docs"')
    flaws = script("wheels").flaws
    assert not flaws(tmp_path, "linux-x64")
    assert "gets none" in flaws(tmp_path, "windows-x64")[0]
    wheel(tmp_path, "colours-2.1")
    assert not flaws(tmp_path, "windows-x64")


def test_the_two_zips_have_one_id_and_two_versions(script):
    manifest_of = script("build_extension").manifest_of
    small, full = (tomllib.loads(manifest_of("linux-x64", each, [])) for each in (False, True))
    assert small == full | {"version": full["version"] + "-small"}


def test_an_intel_mac_gets_the_python_that_has_a_bpy(script, monkeypatch):
    environment = script("environment")
    monkeypatch.setattr(environment.platform, "system", lambda: "Darwin")
    for machine, pythons in (("x86_64", ["3.11"]), ("arm64", ["3.11", "3.13"])):
        monkeypatch.setattr(environment.platform, "machine", lambda machine=machine: machine)
        assert environment.pythons() == pythons
