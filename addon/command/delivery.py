"""Rename a job's drafts (temporary files) to their final names.

Only files that the command itself wrote, and that are unchanged since, are replaced.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from itertools import count
from pathlib import Path

from ...core.settings import Settings
from ..text import legible
from . import interruption, pictures, record
from .job import SETTLED, SUFFIXES, Job, Report, failure
from .record import Written

REPORT = ".json"


def deliver(job: Job, report: Report) -> Report:
    """Replace an earlier run's files with the complete drafts, and return the saved report."""
    with interruption.postponed():
        try:
            return _delivered(job, report)
        except OSError as error:
            message = f"The results cannot be written to {job.out}: {error.strerror}."
            return failure(message, report["seconds"])
        finally:
            job.discard_drafts()


def deliver_summary(path: Path, write: Callable[[Path], None]) -> Path:
    """Have a summary written, and give it its name, or the first free one like that."""
    job = Job((), path.parent, path.stem, Settings())
    key, suffix = f"summaries/{path.name}", path.suffix
    try:
        write(job.draft(suffix))
        name = _name(job, suffix, record.unchanged(job.out, key).get(suffix))
        written = Written(name, record.digest(job.draft(suffix)))
        job.draft(".record").write_text(record.text_of({suffix: written}), "utf-8")
        record.location(job.out, key).parent.mkdir(parents=True, exist_ok=True)
        with interruption.postponed():
            job.draft(suffix).replace(job.out / name)
            job.draft(".record").replace(record.location(job.out, key))
    finally:
        job.discard_drafts()
    return job.out / name


def _delivered(job: Job, report: Report) -> Report:
    about: dict[str, object] = (
        {"source": record.source_of(job.files[0], job.out)} if job.files else {}
    )
    if report.pop(SETTLED, False) and "unwritten" not in report:
        about |= {"signature": job.signature, "wishes": job.wishes}
    if entry := job.entry:
        report = report | {
            "name": legible(entry.name),
            "pages": list(entry.pages),
            "part": entry.part,
        }
    earlier = {
        suffix: file
        for suffix, file in record.unchanged(job.out, job.stem).items()
        if (job.out / file.name).resolve() not in job.inputs
    }
    names = {each: _name(job, each, earlier.get(each)) for each in (*report["files"], REPORT)}
    message = legible(report["message"] + _renamings(job, names))
    report = report | {"message": message, "files": names}
    # All that needs room on the disk comes first, so that a full one changes nothing.
    job.draft(REPORT).write_text(json.dumps(report, indent=1) + "\n", "utf-8")
    new = {each: Written(name, record.digest(job.draft(each))) for each, name in names.items()}
    kept = {each: file for each, file in earlier.items() if not _is_outdated(each, job, report)}
    job.draft(".record").write_text(record.text_of(kept | new, **about), "utf-8")
    location = record.location(job.out, job.stem)
    location.parent.mkdir(exist_ok=True)
    try:
        for suffix, file in earlier.items():
            if suffix not in kept and file.name != names.get(suffix):
                (job.out / file.name).unlink()
        for suffix, name in names.items():
            job.draft(suffix).replace(job.out / name)
        pictures.keep(job, record.picture(job.out, job.stem))
    except OSError:  # as on Windows, while another program has a file open
        placed = {each: file for each, file in new.items() if not job.draft(each).exists()}
        job.draft(".record").write_text(record.text_of(earlier | placed), "utf-8")
        raise
    finally:
        job.draft(".record").replace(location)
    return report


def _name(job: Job, suffix: str, earlier: Written | None) -> str:
    """The first of STEM, STEM-2 and so on whose file is absent, or is the earlier run's."""
    for number in count(1):
        stem = f"{job.stem}-{number}" if number > 1 else job.stem
        if number > 1 and stem.casefold() in job.stems:
            continue
        path = job.out / (stem + suffix)
        if not os.path.lexists(path):
            break
        # Some file systems take "Part.stl" and "part.stl" for one file.
        alike = earlier and earlier.name.casefold() == path.name.casefold()
        if earlier and alike and os.path.samestat(path.lstat(), (job.out / earlier.name).lstat()):
            break
    return path.name


def _renamings(job: Job, names: dict[str, str]) -> str:
    """A sentence on the results that could not have their usual names, if there are any."""
    others = {job.stem + each: name for each, name in names.items() if name != job.stem + each}
    if not others:
        return ""
    kept, written = ", ".join(others), ", ".join(others.values())
    verb = "was" if len(others) == 1 else "were"
    return f" To leave your {kept} untouched, {written} {verb} written instead."


def _is_outdated(suffix: str, job: Job, report: Report) -> bool:
    """Whether an earlier run's file must go: any solid, and any other file that is wanted again."""
    if suffix in report["files"]:
        return True
    if report["status"] == "failed" and "unwritten" in report:
        return False  # the disk failed, not the drawing, so the earlier results still hold
    return suffix.endswith(".stl") or suffix in {SUFFIXES[extra] for extra in job.extras}
