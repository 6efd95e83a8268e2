"""The platforms that get a zip. Windows on ARM is not one: clingo has no wheel for it."""

from __future__ import annotations

from typing import NamedTuple


class Platform(NamedTuple):
    system: str  # as Python's `platform` module gives it, like the next
    machine: str
    tags: tuple[str, ...]  # of the wheels that run wherever Blender does
    pythons: tuple[str, ...] = ("3.11", "3.13")  # of the Blenders that are built for it

    def markers(self, python: str) -> dict[str, str]:
        """What a requirement's marker sees there."""
        windows = self.system == "Windows"
        return {
            "os_name": "nt" if windows else "posix",
            "sys_platform": "win32" if windows else self.system.lower(),
            "platform_system": self.system,
            "platform_machine": self.machine,
            "python_version": python,
            "python_full_version": f"{python}.9",
            "extra": "",
        }


_LINUX = ("manylinux2014_x86_64", *(f"manylinux_2_{n}_x86_64" for n in range(17, 29)))
# By Blender's names
PLATFORMS = {
    "windows-x64": Platform("Windows", "AMD64", ("win_amd64",)),
    "macos-arm64": Platform("Darwin", "arm64", ("macosx_13_0_arm64",)),
    "macos-x64": Platform("Darwin", "x86_64", ("macosx_13_0_x86_64",), ("3.11",)),
    "linux-x64": Platform("Linux", "x86_64", _LINUX),
}
