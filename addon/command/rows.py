"""The rows of a summary, and their CSV file."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from ..text import legible
from . import record
from .job import Job, Report

SKIPPED, PENDING = "skipped", "pending"  # beside the statuses of a report
COLUMNS = ("drawing", "page", "name", "status", "agreement", "volume", "stl", "message",
           "number", "last_page", "size_x", "size_y", "size_z")  # fmt: skip
MOST_LEFTOVERS = 5  # sentences in a row; the report has all
# What a spreadsheet would take for a formula, or for a date or another number than it says
_CONVERTED = re.compile(r"\s*[-=+@＝＋－＠]|(0\d+|\d+[eE]\d+|\d{12,}|\d{1,4}([-/:.]\d{1,4}){1,2})$")


@dataclass(frozen=True)
class Row:
    """A part, or a page or a file that gave none."""

    drawing: Path
    name: str
    status: str
    message: str
    pages: tuple[int, ...] = ()
    number: str = ""
    agreement: float | None = None
    volume: float | None = None  # mm³
    size: tuple[float, ...] = ()  # mm
    files: tuple[Path, ...] = ()  # that were written
    stl: Path | None = None
    leftovers: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    picture: Path | None = None
    failed: bool = False  # it gave no solid, or one of its files could not be written


def row_of(job: Job, status: str, message: str) -> Row:
    """The row of a job that has no report."""
    if entry := job.entry:
        return Row(entry.path, entry.name, status, message, entry.pages, entry.number)
    return Row(job.files[0], job.stem, status, message, (job.settings.page,))


def reported(job: Job, report: Report) -> Row:
    """The row of a job whose report was delivered."""
    files = {suffix: job.out / name for suffix, name in dict(report["files"]).items()}
    row = replace(
        row_of(job, report["status"], report["message"]),
        files=tuple(files.values()),
        picture=record.picture(job.out, job.stem) if files else None,
        failed=report["status"] == "failed" or "unwritten" in report,
    )
    if ".stl" not in files:
        return row
    unmet = [each["message"] for each in (*report.get("statements", ()), *report["faults"])]
    return replace(
        row,
        stl=files[".stl"],
        agreement=report.get("agreement"),
        volume=report.get("volume"),
        size=tuple(report.get("size", ())),
        leftovers=_few(unmet),
        assumptions=_few([each["message"] for each in report.get("assumptions", ())]),
    )


def _few(sentences: list[str]) -> tuple[str, ...]:
    more = len(sentences) - MOST_LEFTOVERS
    return (*sentences[:MOST_LEFTOVERS], *[f"And {more} more."] * (more > 0))


def write_csv(rows: Iterable[Row], path: Path) -> None:
    """Write UTF-8 with a byte-order mark, by which Excel knows it."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(map(_cells, rows))


def _cells(row: Row) -> dict[str, object]:
    cells: dict[str, object] = {
        "drawing": _text(str(row.drawing), "." + os.sep),
        "stl": _text(os.path.abspath(row.stl) if row.stl else ""),
        "agreement": "" if row.agreement is None else f"{row.agreement:.4f}",
        "volume": "" if row.volume is None else f"{row.volume:.7g}",
    }
    cells |= {name: _text(getattr(row, name)) for name in ("name", "status", "message", "number")}
    cells |= zip(("page", "last_page"), row.pages[:1] + row.pages[-1:])
    return cells | {f"size_{axis}": round(size, 3) for axis, size in zip("xyz", row.size)}


def _text(text: str, guard: str = "'") -> str:
    """A cell that stays text in a spreadsheet."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", legible(text))
    return guard + text if _CONVERTED.match(text) else text
