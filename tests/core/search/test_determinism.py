"""Work is counted, so neither the clock nor the hash seed changes an answer."""

import os
import pickle
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from three_view.core import Settings, reconstruct

ROOT = Path(__file__).resolve().parents[3]
# With so little effort, the budget runs out in the search, in the features or in machining.
HARD = [
    (ROOT / "tests/drawings/fillet-round-slanted-outline.dxf", 2.0),
    (ROOT / "tests/drawings/fillet-round-a-slanted-cut.dxf", 3.0),
    (ROOT / "examples/faulty.dxf", 0.3),
    (ROOT / "examples/housing.dxf", 0.2),
]
ELSEWHERE = """
import pickle, sys
from three_view.core import Settings, reconstruct
settings = Settings(effort=float(sys.argv[2]), time_limit=3600)
mesh = reconstruct(sys.argv[1], settings).solution(0).mesh
sys.stdout.buffer.write(pickle.dumps((mesh.vertices.tobytes(), mesh.triangles.tobytes())))
"""


def answer(path, effort):
    result = reconstruct(path, Settings(effort=effort, time_limit=3600))
    report, mesh = result.report(), result.solution(0).mesh
    for stage in report["stages"].values():
        del stage["seconds"]
    return report, (mesh.vertices.tobytes(), mesh.triangles.tobytes())


def run_clock(monkeypatch, rate):
    for name in ("monotonic", "perf_counter"):
        monkeypatch.setattr(time, name, partial(lambda true: rate * true(), getattr(time, name)))


@pytest.mark.parametrize(("path", "effort"), HARD, ids=lambda each: getattr(each, "stem", None))
def test_a_fast_and_a_slow_clock_give_the_same_answer(path, effort, monkeypatch):
    answers = []
    for rate in (10, 0.1):
        with monkeypatch.context() as patch:
            run_clock(patch, rate)
            answers.append(answer(path, effort))
    assert answers[0] == answers[1]
    assert not answers[0][0]["aborted"]


def test_another_process_with_another_hash_seed_gives_the_same_mesh():
    path, effort = HARD[0]
    paths = os.pathsep.join(sys.path)
    environment = os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": paths}
    command = [sys.executable, "-c", ELSEWHERE, str(path), str(effort)]
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert pickle.loads(done.stdout) == answer(path, effort)[1]


def test_the_report_says_when_the_time_limit_aborted(monkeypatch):
    def late(stage):
        if stage == "cells":
            now = time.monotonic()
            monkeypatch.setattr(time, "monotonic", lambda: now + 3000)

    result = reconstruct(ROOT / "examples/machined.dxf", Settings(time_limit=3600), progress=late)
    assert result.report()["aborted"]
    assert "time limit" in " ".join([result.message, *result.report()["notes"]])


def test_too_little_effort_is_no_abort():
    result = reconstruct(HARD[0][0], Settings(effort=0.1, time_limit=3600))
    assert result.status == "approximate" and not result.report()["aborted"]
    assert "time limit" not in result.message
