"""Makes the virtual environments that the other scripts run in. It needs only Python 3.8."""

from __future__ import annotations

import hashlib
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from platforms import PLATFORMS

ROOT = Path(__file__).resolve().parent.parent
BPY = {"3.11": "bpy==4.5.*", "3.13": "bpy==5.2.*"}  # each release is built for one Python
DEBIAN_LIBRARIES = ["libgl1", "libsm6", "libxfixes3", "libxi6", "libxkbcommon0", "libxrender1"]


def pythons() -> list[str]:
    """The Pythons that have a bpy for this machine. Blender 5 is not built for Intel Macs."""
    system = (platform.system(), platform.machine())
    known = (each for each in PLATFORMS.values() if (each.system, each.machine) == system)
    return next((list(each.pythons) for each in known), list(BPY))


def project() -> Path:
    """The Python of .venv, with this checkout installed in it."""
    return ensure(ROOT / ".venv", pythons(), ["--editable", f"{ROOT}[all,dev]"])


def bare_blender(version: str) -> Path:
    """A Python with only bpy and pytest, where the extension must bring its own libraries."""
    return ensure(ROOT / f".venv-bare-{version}", [version], [BPY[version], "pytest"])


def ensure(folder: Path, versions: list[str], requirements: list[str]) -> Path:
    """The Python of an environment with bpy. It is set up again when the dependencies change."""
    python, stamp = _python_in(folder), folder / "ready"
    recipe = (ROOT / "pyproject.toml").read_bytes() + repr(requirements).encode()
    digest = hashlib.sha256(recipe).hexdigest()
    if not (python.exists() and stamp.exists() and stamp.read_text() == digest):
        print(f"Setting up {folder.name}. The first time, this downloads Blender.", file=sys.stderr)
        if _version(python) not in versions or not _works(python, "-m", "pip", "--version"):
            _create(_find_python(versions), folder)
        run(python, "-m", "pip", "install", "--quiet", *requirements)
        _system_libraries(python)
        stamp.write_text(digest)
    return python


def run(*command: object, cwd: Path | None = None, **variables: str) -> None:
    """Run a command with some further environment variables, and exit as it does if it fails."""
    words = [str(word) for word in command]
    code = subprocess.run(words, cwd=cwd, env={**os.environ, **variables}).returncode
    if code:
        sys.exit(code)


def _python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _output(*command: object) -> str | None:
    """What a command prints, or None if it fails."""
    try:
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    except OSError:
        return None
    return None if done.returncode else done.stdout.strip()


def _works(*command: object) -> bool:
    return _output(*command) is not None


def _version(python: object) -> str | None:
    return _output(python, "-c", "import sys; print('%d.%d' % sys.version_info[:2])")


def _find_python(versions: list[str]) -> str:
    """An installed Python of one of these versions; or else one that uv fetches."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or _output("pyenv", "root") or Path.home() / ".pyenv")
    found: list[object] = [sys.executable]
    for version in versions:
        found += [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]
        found.append(_output("py", f"-{version}", "-c", "import sys; print(sys.executable)"))
    for python in found:
        if python and _version(python) in versions:
            return str(python)
    uv = [shutil.which("uv")]
    if not uv[0]:
        tools = ROOT / ".venv-uv"
        _create(sys.executable, tools)
        run(_python_in(tools), "-m", "pip", "install", "--quiet", "uv")
        uv = [str(_python_in(tools)), "-m", "uv"]
    print(f"Fetching Python {versions[0]}, which bpy needs.", file=sys.stderr)
    _output(*uv, "python", "install", versions[0])
    python = _output(*uv, "python", "find", versions[0])
    if not python:
        sys.exit(f"bpy needs Python {' or '.join(versions)}. Install it and run this again.")
    return python


def _create(python: str, folder: Path) -> None:
    if not _works(python, "-c", "import ensurepip"):  # Debian packs it apart
        _apt_install([f"python{_version(python)}-venv"])
    run(python, "-m", "venv", "--clear", folder)


def _system_libraries(python: Path) -> None:
    """Install the X11 and OpenGL libraries that bpy links to even without a window."""
    if not _works(python, "-c", "import bpy"):
        if sys.platform == "linux":
            _apt_install(DEBIAN_LIBRARIES)
        run(python, "-c", "import bpy")


def _apt_install(packages: list[str]) -> None:
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    if not shutil.which("apt-get") or not (root or shutil.which("sudo")):
        sys.exit(f"Install your system's {', '.join(packages)}, and run this again.")
    print(f"Installing {', '.join(packages)}.", file=sys.stderr)
    apt = ["apt-get", "-qq"] if root else ["sudo", "apt-get", "-qq"]
    subprocess.run([*apt, "update"])  # one stale source is no reason to give up
    install = ["install", "--yes", "--no-install-recommends", *packages]
    run(*apt, *install, DEBIAN_FRONTEND="noninteractive")
