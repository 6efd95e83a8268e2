"""Whether an earlier run has done a job already."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from . import record
from .job import SUFFIXES, Job, Report

_OPTIONAL_LIBRARIES = ("cv2", "onnxruntime", "rapidocr", "OCP")


def signature(job: Job) -> str:
    """A digest of all that a job's results depend on; empty if a file cannot be read."""
    entry = job.entry
    try:
        content = entry.digest if entry and entry.digest else _contents(job.files)
    except OSError:
        return ""
    place = entry and (entry.name, entry.number, entry.pages)
    sources = [record.source_of(file, job.out) for file in job.files]
    basis = _program(), job.settings, job.solutions, sources, place, content
    return hashlib.sha256(ascii(basis).encode()).hexdigest()


def earlier_report(job: Job) -> Report | None:
    """The report of a run that has written all that the job would, if that is still as it was."""
    about = record.about(job.out, job.stem)
    if not job.signature or about.get("signature") != job.signature:
        return None
    files = record.unchanged(job.out, job.stem)
    if ".json" not in files or not set(job.wishes) <= set(about.get("wishes", ())):
        return None
    report: Report = json.loads((job.out / files[".json"].name).read_text("utf-8"))
    unwanted = {suffix for extra, suffix in SUFFIXES.items() if extra not in job.extras}
    return report if set(report["files"]) - unwanted <= set(files) else None


def _contents(files: Sequence[Path]) -> list[str]:
    return [_digest(file, (about := file.stat()).st_mtime_ns, about.st_ctime_ns) for file in files]


@lru_cache(maxsize=64)
def _digest(file: Path, *_version: int) -> str:
    """A file's digest, which is worked out once for all its pages."""
    return record.digest(file)


@cache
def _program() -> str:
    """A digest of this program's source, and of which optional libraries it has."""
    root, found = Path(__file__).parents[2], hashlib.sha256()
    for path in sorted(path for name in ("addon", "core") for path in (root / name).rglob("*.py")):
        found.update(path.read_bytes())
    found.update(bytes(find_spec(name) is None for name in _OPTIONAL_LIBRARIES))
    return found.hexdigest()
