import re
import subprocess
import sys
from pathlib import Path

import pytest

from three_view.core import contents, reconstruct

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="there is no earlier commit")
def test_the_benchmark_runs_an_earlier_commit_beside_this_one():
    script, drawing = ROOT / "scripts" / "benchmark.py", ROOT / "examples" / "ambiguous.dxf"
    command = [sys.executable, script, drawing, "--against", "HEAD"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert re.search(r"Beside the earlier commit: median ratio \d", done.stdout)


def test_the_sample_package_has_a_part_on_each_page(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from sample_package import write_package

    write_package(tmp_path / "package.pdf", 2)
    entries = contents(tmp_path / "package.pdf")
    assert [entry.name for entry in entries] == ["Block 1", "Block 2"]
    assert reconstruct(entries[1]).solution(0).mesh.volume == pytest.approx(77979, rel=1e-3)
