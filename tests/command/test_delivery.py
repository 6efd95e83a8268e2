"""Which files a run replaces, and which it leaves alone."""

import json
import os
import signal
from pathlib import Path

import pytest

from three_view.addon.command import interruption, record
from three_view.addon.command.delivery import deliver
from three_view.addon.command.job import Job, failure
from three_view.core import Settings


@pytest.fixture
def run(tmp_path):
    """Delivers drafts that all hold one text."""

    def delivered(text, *suffixes, stem="part", report=None, **more):
        job = Job((), tmp_path, stem, Settings(), **more)
        for suffix in suffixes:
            job.draft(suffix).write_text(text)
        return deliver(job, failure("") | (report or {"status": "exact", "files": list(suffixes)}))

    return delivered


def contents(folder):
    """Of the files but the reports."""
    files = (path for path in folder.iterdir() if path.is_file() and path.suffix != ".json")
    return {path.name: path.read_text() for path in files}


def test_the_users_files_are_kept_run_after_run(run, tmp_path):
    mine = dict.fromkeys(["part.stl", "part-2.stl", "part.blend", "part.2024.stl"], "mine")
    for name in (*mine, "part.json"):
        (tmp_path / name).write_text("mine")
    for text in ("first", "second"):
        report = run(text, ".stl", ".blend", ".png")
        new = dict.fromkeys(["part-3.stl", "part-2.blend", "part.png"], text)
        assert contents(tmp_path) == mine | new
        assert "part-3.stl, part-2.blend, part-2.json were written" in report["message"]
    assert (tmp_path / "part.json").read_text() == "mine"
    assert json.loads((tmp_path / "part-2.json").read_text()) == report


def test_a_second_run_replaces_the_first_and_its_further_solutions(run, tmp_path):
    run("first", ".stl", ".2.stl", ".3.stl", ".png", ".step")
    (tmp_path / "part.3.stl").write_text("changed")
    assert not run("second", ".stl", extras=frozenset({"step"}))["message"]
    assert contents(tmp_path) == {
        "part.stl": "second",
        "part.3.stl": "changed",
        "part.png": "first",
    }
    run("third", ".png")
    assert contents(tmp_path) == {"part.3.stl": "changed", "part.png": "third"}


def test_a_changed_result_has_become_the_users(run, tmp_path):
    run("first", ".blend")
    (tmp_path / "part.blend").write_text("edits")
    run("second", ".blend")
    assert contents(tmp_path) == {"part.blend": "edits", "part-2.blend": "second"}


def test_a_result_that_is_now_an_input_is_kept(run, tmp_path):
    run("first", ".png")
    run("second", ".png", inputs=frozenset({(tmp_path / "part.png").resolve()}))
    assert contents(tmp_path) == {"part.png": "first", "part-2.png": "second"}


def test_a_link_is_the_users_even_if_it_leads_nowhere(run, tmp_path):
    run("first", ".stl")
    (tmp_path / "part.stl").rename(tmp_path / "moved.stl")
    (tmp_path / "part.stl").symlink_to("moved.stl")
    (tmp_path / "part.png").symlink_to("nowhere.png")
    files = run("second", ".stl", ".png")["files"]
    assert (files[".stl"], files[".png"]) == ("part-2.stl", "part-2.png")
    assert (tmp_path / "part.stl").read_text() == "first"
    assert not (tmp_path / "nowhere.png").exists()


def test_drawings_never_take_each_others_names(run, tmp_path):
    (tmp_path / "part.stl").write_text("mine")
    assert run("a", ".stl", stems=frozenset({"part", "part-2"}))["files"][".stl"] == "part-3.stl"
    assert run("b", ".stl", stem="part-3")["files"][".stl"] == "part-3-2.stl"


@pytest.mark.parametrize("text", ["", "[]", '{"files": {".stl": {"name": 1, "sha256": 2}}}'])
def test_without_a_sound_record_every_file_is_the_users(run, tmp_path, text):
    run("first", ".stl")
    record.location(tmp_path, "part").write_text(text)
    run("second", ".stl")
    assert contents(tmp_path) == {"part.stl": "first", "part-2.stl": "second"}


def test_a_solid_that_the_disk_refused_leaves_the_earlier_one(run, tmp_path):
    run("first", ".stl")
    run("half", ".stl", report={"unwritten": ["part.stl"]})
    assert contents(tmp_path) == {"part.stl": "first"}
    run("third", ".stl")
    assert contents(tmp_path) == {"part.stl": "third"}


def test_a_locked_file_is_replaced_by_the_next_run(run, tmp_path, monkeypatch):
    def locking(draft, path):
        if path.name == "part.png":
            raise PermissionError(13, "Permission denied")
        os.replace(draft, path)

    run("first", ".stl", ".png")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locking)
        assert "Permission denied" in run("second", ".stl", ".png")["message"]
    run("third", ".stl", ".png")
    assert contents(tmp_path) == {"part.stl": "third", "part.png": "third"}


def test_a_signal_waits_until_the_files_are_in_place():
    done = []
    with pytest.raises(interruption.Interrupted), interruption.raising(), interruption.postponed():
        signal.raise_signal(signal.SIGTERM)
        done.append(True)
    assert done
