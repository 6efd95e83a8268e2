import json
import os
import re
import shutil
import subprocess
import sys
import time
import tomllib
from dataclasses import fields
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from three_view.addon.command import arguments, main, workers
from three_view.addon.command.job import Job, failure
from three_view.core import Settings, reconstruct
from three_view.core.geometry.mesh import Mesh

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


def report(folder, stem):
    return json.loads((folder / f"{stem}.json").read_text("utf-8"))


def stl(path):
    facets = np.frombuffer(path.read_bytes()[84:], [("values", "<f4", (4, 3)), ("spare", "<u2")])
    corners = facets["values"][:, 1:].reshape(-1, 3).astype(float)
    return Mesh(corners, np.arange(len(corners)).reshape(-1, 3))


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """One run over good and bad drawings, into a folder with other files."""
    out, given = tmp_path_factory.mktemp("out"), tmp_path_factory.mktemp("given")
    (given / "bad.dxf").write_text("no drawing")
    shutil.copy(EXAMPLES / "faulty.dxf", given / "machined.dxf")
    (out / "ambiguous.png").mkdir()
    files = [EXAMPLES / "machined.dxf", EXAMPLES / "ambiguous.dxf", *sorted(given.iterdir())]
    flags = ["--solutions", "2", "--jobs", "2", "--blend", "--preview", "--corrected", "--problem"]
    flags += ["--step"]
    command = [sys.executable, "-m", "three_view", *files, "--out", out, *flags]
    return out, subprocess.run(command, capture_output=True, text=True, cwd=given)


def test_the_solid_is_the_cores_in_millimetres(batch):
    out, _ = batch
    expected = reconstruct(EXAMPLES / "machined.dxf").solution(0)
    assert stl(out / "machined.stl").volume == pytest.approx(expected.mesh.volume, rel=1e-4)
    written = report(out, "machined")
    assert (written["status"], written["solutions"], written["faults"]) == ("exact", 1, [])
    assert len(written["primitives"]) == len(expected.primitives)
    assert written["seconds"] > 0


def test_a_bad_drawing_gets_a_report_and_sets_the_exit_code(batch):
    out, done = batch
    assert (done.returncode, report(out, "bad")["status"]) == (1, "failed")
    assert "[4/4]" in done.stderr
    assert "Traceback" not in done.stderr


def test_further_solutions_are_numbered(batch):
    out, _ = batch
    first, second = (out / name for name in ("ambiguous.stl", "ambiguous.2.stl"))
    assert first.read_bytes() != second.read_bytes()
    assert not (out / "ambiguous.3.stl").exists()


def test_two_drawings_with_one_stem_are_kept_apart(batch):
    out, done = batch
    assert report(out, "machined-2")["faults"]
    assert "named machined-2" in done.stderr


def test_the_files_on_request(batch):
    out, _ = batch
    assert (out / "machined.png").read_bytes().startswith(b"\x89PNG")
    assert (out / "machined.blend").stat().st_size > 10_000
    assert (out / "machined.lp").stat().st_size
    assert "CYLINDRICAL_SURFACE" in (out / "machined.step").read_text()
    assert "PRODUCT('machined','machined'," in (out / "machined.step").read_text()
    assert len(ezdxf.readfile(out / "machined-2.corrected.dxf").modelspace())


@pytest.fixture
def parse(tmp_path, monkeypatch):
    """Gives the jobs for some arguments, after making the files that they name."""
    monkeypatch.chdir(tmp_path)

    def jobs(*words):
        for name in (word for word in words if word.endswith((".dxf", ".svg"))):
            Path(name).touch()
        return arguments.parse(words).jobs

    return jobs


def test_stems_never_clash(parse):
    jobs = parse("a.dxf", "A.svg", "a-2.dxf", "a.2.dxf", "a.dxf")
    assert [job.stem for job in jobs] == ["a", "A-3", "a-2", "a.2-2"]


def test_the_longest_name_leaves_room_for_a_suffix(parse):
    (job,) = parse("n" * 251 + ".dxf")
    Path(job.stem + "-99.corrected.dxf").touch()
    assert set(job.stem) == {"n"}


def test_after_two_hyphens_all_are_files(parse):
    jobs = parse("a.dxf", "--step", "b.dxf", "--", "-c.dxf", "--blend.dxf")
    assert [job.stem for job in jobs] == ["a", "b", "-c", "--blend"]
    assert jobs[0].extras == {"step"}


def test_the_help_names_every_format(capsys):
    assert main(["--help"]) == 0
    assert {"DXF", "DWG", "SVG", "PDF", "PNG"} <= set(re.findall(r"\w+", capsys.readouterr().out))


def test_flags_become_settings(parse):
    flags = ["--no-sheet-metal", "--allow-touching", "--unit", "in", "--solutions", "50"]
    (job,) = parse("a.dxf", "b.dxf", "--one-part", *flags)
    assert job.settings == Settings(
        sheet_metal=False, allow_touching=True, unit="in", max_solutions=51
    )
    assert len(job.files) == 2


@pytest.mark.parametrize("flags", [["--jobs", "0"], ["--tolerance", "-1"], ["--unit", "ell"]])
def test_wrong_flags_are_named(flags, capsys):
    assert main(["a.dxf", *flags]) == 2
    assert flags[0].lstrip("-") in capsys.readouterr().err.splitlines()[-1]


def unreliable(pipe):
    """A worker that does to each job what its name says."""
    while job := pipe.recv():
        job.draft(".stl").write_text("solid")
        job.draft(".png").write_text("half a picture")
        solved = failure("") | {"status": "exact", "files": [".stl"]}
        if job.stem == "crash-later":
            pipe.send((False, solved))
        if job.stem.startswith("crash"):
            os._exit(11)
        if job.stem == "hang":
            pipe.send((False, None))
            time.sleep(600)
        pipe.send((True, solved))


def test_a_crash_or_a_hang_costs_one_drawing(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "GRACE_SECONDS", 0)
    stems = ["crash", "hang", "crash-later", "good"]
    jobs = [
        Job((), tmp_path, stem, Settings(time_limit=0.1 if stem == "hang" else 30))
        for stem in stems
    ]
    assert len(list(workers.run(jobs, 2, unreliable))) == 4
    statuses = [report(tmp_path, stem)["status"] for stem in stems]
    assert statuses == ["failed", "failed", "approximate", "exact"]
    assert "crashed" in report(tmp_path, "crash")["message"]
    assert "time limit" in report(tmp_path, "hang")["message"]
    assert sorted(path.stem for path in tmp_path.glob("*.stl")) == ["crash-later", "good"]
    assert not list(tmp_path.glob("*.png"))


def test_the_core_works_without_blender():
    code = "import sys; sys.modules['bpy'] = None; import three_view.core as c; "
    code += "print(c.reconstruct(sys.argv[1]).status)"
    command = [sys.executable, "-c", code, EXAMPLES / "machined.dxf"]
    assert subprocess.check_output(command, text=True).strip() == "exact"


def test_the_manuals_scripts_run_and_exit_cleanly():
    page = (ROOT / "docs" / "scripting.md").read_text("utf-8")
    scripts = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    code = "import bpy, three_view; three_view.register()\n" + "\n".join(scripts)
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, text=True, timeout=300
    )
    assert "housing Mesh" in printed


def test_a_name_that_is_taken_gives_way_to_a_free_one(batch):
    out, done = batch
    assert report(out, "ambiguous")["files"][".png"] == "ambiguous-2.png"
    assert (out / "ambiguous-2.png").is_file() and "ambiguous-2.png was written" in done.stderr


def test_the_manifest_and_the_package_have_one_version():
    manifest, project = (
        tomllib.loads((ROOT / name).read_text("utf-8"))
        for name in ("blender_manifest.toml", "pyproject.toml")
    )
    assert manifest["version"] == project["project"]["version"]


def test_the_manual_lists_every_setting():
    """scripts/make_reference.py writes the table."""
    page = (ROOT / "docs" / "scripting.md").read_text("utf-8").partition("## Settings")[2]
    for setting in fields(Settings):
        row = re.search(rf"^\| `{setting.name}` \|.*", page, re.MULTILINE)
        assert row and f"`{setting.default!r}`" in row[0] and setting.metadata["help"] in row[0]
