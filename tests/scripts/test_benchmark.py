import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="there is no earlier commit")
def test_the_benchmark_runs_an_earlier_commit_beside_this_one():
    script, drawing = ROOT / "scripts" / "benchmark.py", ROOT / "examples" / "ambiguous.dxf"
    command = [sys.executable, script, drawing, "--against", "HEAD"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert re.search(r"Beside the earlier commit: median ratio \d", done.stdout)
