"""Folders, all the parts of a file, the summaries, and a second run."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from packages import assembly, block, cover, titled, view, write_package

from three_view.addon.command import arguments, interruption, main, record, stems, workers
from three_view.addon.command.progress import Progress
from three_view.addon.command.rows import Row, write_csv

HOSTILE = "<img src=x onerror=alert(1)>"
FLAGS = ["--all-parts", "--out", "out", "--summary", "s.csv", "--summary", "s.html"]


def pages(height=25):
    return [
        cover(),
        assembly(),
        titled(block(80, 40, height), "../Base"),
        b"\x00\xff torn",
        titled(view(80, 50), "=1+1"),
        titled(view(80, 20), "=1+1"),
        titled(block(60, 40, 25), "base"),
        titled(view(70, 50), HOSTILE),
    ]


def command(folder, *flags):
    words = [sys.executable, "-m", "three_view", "set.pdf", *FLAGS, *flags]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True)


def rows(name="s.csv"):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    (folder / "out").mkdir()
    (folder / "out" / "1+1.stl").write_text("mine")
    write_package(folder / "set.pdf", *pages())
    assert command(folder, "--jobs", "2").returncode == 1
    return folder


@pytest.fixture
def copied(first_run, tmp_path, monkeypatch):
    """The current folder is a copy of that of the first run."""
    monkeypatch.chdir(shutil.copytree(first_run, tmp_path / "moved"))


def test_each_part_and_each_other_page_has_a_row(first_run):
    found = rows(first_run / "s.csv")
    assert [row["page"] for row in found] == list("1234578")
    assert [row["status"] for row in found[:2] + found[3::3]] == ["skipped"] * 2 + ["failed"] * 2
    assert "cover" in found[0]["message"] and "assembly" in found[1]["message"]
    assert "blank or damaged" in found[3]["message"]
    built = [row for row in found if row["stl"]]
    assert [row["name"] for row in built] == ["../Base", "'=1+1", "base"]
    assert [Path(row["stl"]).name for row in built] == ["Base.stl", "1+1-2.stl", "base-2.stl"]
    assert [float(row["volume"]) for row in built] == pytest.approx([80000, 80000, 60000], 1e-3)
    assert (first_run / "out" / "1+1.stl").read_text() == "mine"


def test_the_page_needs_no_other_file_and_has_the_doubtful_first(first_run):
    page = (first_run / "s.html").read_text("utf-8")
    assert HOSTILE not in page and "&lt;img src=x" in page
    assert re.findall(r'<img [^>]*src="(\w+)', page) == ["data"] * 6  # the torn page has none
    statuses = re.findall(r'<article [^>]*class="(\w+)"', page)
    assert statuses[:2] + statuses[-2:] == ["failed"] * 2 + ["skipped"] * 2
    assert 'href="out/1%2B1-2.stl"' in page


def test_a_second_run_does_what_is_missing_or_has_changed(copied):
    os.remove("out/base-2.stl")
    Path("s.csv").write_text("mine")
    write_package(Path("set.pdf"), *pages(height=30))
    built = re.findall(r"page (\d+)\): \w+ in ", command(".").stderr)
    assert built == ["3", "7"]
    assert float(rows("s-2.csv")[2]["volume"]) == pytest.approx(96000, 1e-3)
    assert Path("s.csv").read_text() == "mine"


def test_what_a_run_would_do_again(copied, monkeypatch):
    def interrupted(jobs, count):
        asked.extend(jobs)
        raise interruption.Interrupted(2)

    monkeypatch.setattr(workers, "run", interrupted)
    for flags, anything in (([], False), (["--force"], True), (["--effort", "3"], True)):
        asked = []
        main(["set.pdf", *FLAGS, *flags])
        assert any(job.entry or job.page != 4 for job in asked) == anything


def test_an_interrupted_run_says_what_is_left(copied, monkeypatch):
    def interrupted(jobs, count):
        raise interruption.Interrupted(2)

    monkeypatch.setattr(workers, "run", interrupted)
    assert main(["set.pdf", "--page", "3", "--summary", "s.csv"]) == 130
    assert [row["status"] for row in rows()] == ["pending"]


def test_a_folder_gives_its_drawings_but_no_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["b.PDF", "a/b.dxf", "a/notes.txt", "._b.pdf", ".git/c.svg", "out/d.png", "b.png"]
    for path in map(Path, names):
        path.parent.mkdir(exist_ok=True)
        path.touch()
    Path("empty").mkdir()
    Path(record.FOLDER).mkdir()
    written = {".png": record.Written("b.png", record.digest(Path("b.png")))}
    record.location(Path(), "b").write_text(record.text_of(written))
    batch = arguments.parse([".", "b.PDF", "empty", "--out", "out"])
    assert [(job.files[0].as_posix(), job.stem) for job in batch.jobs] == [
        ("a/b.dxf", "b"),
        ("b.PDF", "b-2"),
    ]
    assert batch.absent == [Path("empty")]


@pytest.mark.parametrize(
    ("title", "stem"),
    [
        ("A/B: 1\\2", "A_B_ 1_2"),
        ("nul.left", "nul_.left"),
        ("COM1", "COM1_"),
        ("-rf \x1b[2J\n\u202eend. ", "rf [2J end"),
        ("..", "part"),
    ],
)
def test_any_title_makes_a_safe_name(title, stem):
    assert stems.from_title(title) == stem


def test_a_spreadsheet_gets_text_as_text(tmp_path):
    names = ["=1+1", " @A1", "-2", "007", "1-2", 'Träger, 2" 部品', "1320"]
    write_csv([Row(Path("=a.pdf"), name, "failed", "") for name in names], tmp_path / "s.csv")
    found = rows(tmp_path / "s.csv")
    assert [row["name"] for row in found] == [f"'{name}" for name in names[:5]] + names[5:]
    assert Path(found[0]["drawing"]) == Path("=a.pdf") and found[0]["drawing"][0] == "."


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_bar(terminal, capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    progress = Progress()
    progress.show(1, 4, "built")
    progress.say("a\x1b[2Jb")
    progress.close()
    said = capsys.readouterr().err
    assert ("[######------------------] 1/4" in said) if terminal else said == "a [2Jb\n"
