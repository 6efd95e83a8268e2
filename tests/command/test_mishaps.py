"""The real command with a wrong or odd name, a full disk, or a signal."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from three_view.addon.command import main

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
COMMAND = [sys.executable, "-m", "three_view"]
ROOM = 15_000  # bytes in one file
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's names and limits")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, with a drawing in it. Beside it lies the temporary folder."""
    for name in ("work", "temp"):
        (tmp_path / name).mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temp"))
    monkeypatch.chdir(tmp_path / "work")
    shutil.copy(EXAMPLES / "machined.dxf", "part.dxf")
    return tmp_path / "work"


def everything(folder):
    """In a folder, and in the temporary one."""
    return {*os.listdir(folder), *os.listdir(folder.parent / "temp")}


def test_a_mistyped_input_changes_no_file(folder, capsys):
    (folder / "part.stl").write_text("mine")
    assert main(["part.dfx"]) == main(["part.dxf", "top.dxf", "--one-part", "--out", "new"]) == 1
    assert "part.dfx does not exist" in capsys.readouterr().err
    assert everything(folder) == {"part.dxf", "part.stl"}


@on_linux
def test_any_name_works(folder):
    stem = os.fsdecode(b"-caf\xe9")
    os.rename("part.dxf", f"{stem}.dxf")
    (folder / f"{stem}.blend1").write_text("mine")
    flags = ["--blend", "--step", "--preview", "--corrected", "--problem"]
    subprocess.run([*COMMAND, *flags, "--", f"{stem}.dxf"], check=True)
    suffixes = ["dxf", "stl", "json", "blend", "blend1", "step", "png", "corrected.dxf", "lp"]
    assert everything(folder) == {".three-view", *(f"{stem}.{each}" for each in suffixes)}
    assert (folder / f"{stem}.step").stat().st_mode == (folder / f"{stem}.blend1").stat().st_mode


@on_linux
def test_a_full_disk_leaves_no_part_of_a_file(folder):
    import resource

    shutil.copy(EXAMPLES / "ambiguous.dxf", "part.dxf")

    def limit():  # room for the solid and its report, but not for the others
        resource.setrlimit(resource.RLIMIT_FSIZE, (ROOM, ROOM))

    done = subprocess.run([*COMMAND, "part.dxf", "--blend", "--preview"], preexec_fn=limit)
    report = json.loads((folder / "part.json").read_text())
    assert (done.returncode, report["status"]) == (1, "exact")
    assert report["unwritten"] == ["part.blend", "part.png"]
    assert everything(folder) == {".three-view", "part.dxf", "part.stl", "part.json"}


def running_in(folder):
    """The processes whose current folder it is."""
    links = Path("/proc").glob("[0-9]*/cwd")
    found = {link.parent.name for link in links if os.path.realpath(link) == str(folder)}
    return found - {str(os.getpid())}


@on_linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_nothing_behind(folder, number):
    def heed():  # a shell has its background jobs ignore Ctrl+C
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = subprocess.Popen([*COMMAND, "part.dxf", "--step"], preexec_fn=heed)
    while not list(folder.parent.glob("temp/*/*/task")):  # the STEP file's process has begun
        assert process.poll() is None
        time.sleep(0.005)
    process.send_signal(number)
    assert process.wait() == 128 + number
    assert everything(folder) == {"part.dxf"}
    for _ in range(500):  # Python's own helper process ends just after its parent
        time.sleep(0.01 * bool(running_in(folder)))
    assert not running_in(folder)
