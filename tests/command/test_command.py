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
from three_view.core import Settings, ThreeViewError, reconstruct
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
    """One run over good and bad drawings, into a folder with an earlier run's solids."""
    out, given = tmp_path_factory.mktemp("out"), tmp_path_factory.mktemp("given")
    (given / "bad.dxf").write_text("no drawing")
    shutil.copy(EXAMPLES / "faulty.dxf", given / "machined.dxf")
    for name in ("bad.stl", "machined.2.stl", "machined.mine.stl"):
        (out / name).write_text("old")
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


def test_only_an_earlier_runs_solids_are_deleted(batch):
    assert [p.name for p in batch[0].glob("*.stl") if p.read_bytes() == b"old"] == [
        "machined.mine.stl"
    ]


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
    assert len(ezdxf.readfile(out / "machined-2.corrected.dxf").modelspace())


def test_an_input_is_never_a_result(tmp_path):
    files = [str(tmp_path / name) for name in ("a.dxf", "a.corrected.dxf")]
    jobs, _ = arguments.parse([*files, "--out", str(tmp_path), "--corrected"])
    with pytest.raises(ThreeViewError, match="one of the inputs"):
        jobs[0].path(".corrected.dxf")


def test_stems_never_clash(tmp_path):
    names = ["a.dxf", "A.svg", "a-2.dxf", "a.2.dxf", "a.dxf"]
    jobs, _ = arguments.parse([*names, "--out", str(tmp_path)])
    assert [job.stem for job in jobs] == ["a", "A-3", "a-2", "a.2-2"]


def test_flags_become_settings(tmp_path):
    flags = ["--no-sheet-metal", "--allow-touching", "--unit", "in", "--solutions", "50"]
    (job,), _ = arguments.parse(["a.dxf", "b.dxf", "--one-part", "--out", str(tmp_path), *flags])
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
        job.solid(0).write_text("solid")
        if job.stem == "crash-later":
            pipe.send((False, failure("") | {"status": "exact"}))
        if job.stem.startswith("crash"):
            os._exit(11)
        if job.stem == "hang":
            pipe.send((False, None))
            time.sleep(600)
        pipe.send((True, failure("") | {"status": "exact"}))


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
    assert "machined Mesh" in printed


def test_a_file_that_cannot_be_written_is_named_and_the_solid_is_kept(batch):
    written = report(batch[0], "ambiguous")
    assert (written["status"], written["unwritten"]) == ("exact", ["ambiguous.png"])
    assert (batch[0] / "ambiguous.stl").exists()


def test_the_manifest_and_the_package_have_one_version():
    manifest, project = (
        tomllib.loads((ROOT / name).read_text("utf-8"))
        for name in ("blender_manifest.toml", "pyproject.toml")
    )
    assert manifest["version"] == project["project"]["version"]


def test_the_manual_lists_every_setting():
    """scripts/make_reference.py writes the table."""
    page = (ROOT / "docs" / "scripting.md").read_text("utf-8")
    for setting in fields(Settings):
        row = re.search(rf"^\| `{setting.name}` \|.*", page, re.MULTILINE)
        assert row and f"`{setting.default!r}`" in row[0] and setting.metadata["help"] in row[0]
