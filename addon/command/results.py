"""Reconstructs one drawing in Blender and writes the drafts of its files."""

from __future__ import annotations

import importlib
import io
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
import numpy as np
from bpy.types import Collection

from ... import core
from ...core import output
from ...core.errors import OutOfTime, ReadError, ThreeViewError
from ...core.geometry.arrays import unit
from ...core.geometry.mesh import Mesh
from ...core.output.step import Operand
from ...core.read.formats import FORMATS
from .. import child, registration, solving, step
from ..scene import showing, stack, viewport
from . import packages, pictures
from .job import PICTURE, SETTLED, SUFFIXES, Job, PageJob, Report, failure, solid_suffix

if TYPE_CHECKING:
    from ...core import Reconstruction

# The core imports these when it first needs them, which would count against the first drawing.
LATE_MODULES = ("search.reconstruction", *(f"read.{name}" for name in FORMATS))
BLEND_END = b"\xb1\xea\x92\x8f"  # the last bytes of a file in Zstandard's seekable format
STEP_SECONDS = 25  # beyond the time limit; less than a worker's own grace


def prepare() -> None:
    """Load the libraries, and set up a scene in which a unit is a millimetre."""
    for name in LATE_MODULES:
        importlib.import_module(f".{name}", core.__name__)
    if not hasattr(bpy.types.Object, "three_view"):
        registration.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    units = bpy.context.scene.unit_settings
    units.system, units.scale_length, units.length_unit = "METRIC", 0.001, "MILLIMETERS"


def produce(job: Job, tell: Callable[[Report], object]) -> Report:
    """Write the drafts of all files, and return the report. `tell` gets it after each step."""
    if isinstance(job, PageJob):
        return packages.look(job)
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.collections])
    bpy.data.orphans_purge(do_recursive=True)
    start, report, settled = time.perf_counter(), None, False
    try:
        reconstruction = core.reconstruct(job.entry or job.files, job.settings)
        drawing = showing.new_drawing(bpy.context.scene, job.stem, job.settings)
        for report in _solids(job, reconstruction, drawing, start):
            tell(report)
        assert report is not None
        if report["status"] == "failed" and "unwritten" in report:
            return report
        for extra in sorted(job.extras):
            suffix = SUFFIXES[extra]
            try:
                _write_extra(extra, job, reconstruction, drawing)
            except (ThreeViewError, OSError, RuntimeError) as error:
                _note_unwritten(report, job, suffix, error)
            else:
                report["files"] += [suffix] * job.draft(suffix).exists()
            tell(report)
        if job.pictured:
            with pictures.drawing(job.draft(PICTURE)):
                _write_preview(reconstruction, job.draft(PICTURE))
        return report | {SETTLED: True}
    except ThreeViewError as error:
        message, settled = str(error), report is None and not isinstance(error, OutOfTime)
        if job.pictured and not isinstance(error, ReadError):
            pictures.draw_page(job.files[0], job.settings, job.draft(PICTURE))
    except OSError as error:
        message = f"{error.filename}: {error.strerror}."
    except Exception as error:
        traceback.print_exc(file=sys.stderr)
        message = f"An internal error stopped the work: {type(error).__name__}: {error}."
    if report and report["status"] != "failed":
        return report | {"status": "approximate", "message": f"A solid was written. {message}"}
    return failure(message, time.perf_counter() - start) | {SETTLED: settled}


def _note_unwritten(report: Report, job: Job, suffix: str, error: Exception) -> None:
    """Add to a report that one of its files could not be written, and why."""
    cause = f"{error.strerror}." if isinstance(error, OSError) else str(error).strip()
    cause = cause.replace(job.draft_stem, job.stem)
    report.setdefault("unwritten", []).append(job.stem + suffix)
    report["message"] += f" {job.stem}{suffix} was not written: {cause}"


def _solids(
    job: Job, reconstruction: Reconstruction, drawing: Collection, start: float
) -> Iterator[Report]:
    """Write the solutions' STL files. Gives the report so far after each step."""
    place = showing.placement(drawing, reconstruction.drawing)
    drafted: list[str] = []
    flawed: list[str] = []
    refused: dict[str, OSError] = {}

    def write(index: int) -> bool:
        solution, suffix = reconstruction.solution(index), solid_suffix(index)
        if solution:
            solid, right = stack.build(drawing, solution.primitives, place, solution.mesh)
            try:
                if solid.volume > 0:
                    _write_stl(solid, job.draft(suffix))
                    drafted.append(suffix)
            except OSError as error:
                refused[suffix] = error
            if not right:
                flawed.append(suffix)
        return solution is not None

    def with_files(report: Report) -> Report:
        report = report | {"files": list(drafted)}
        for suffix, error in refused.items():
            _note_unwritten(report, job, suffix, error)
        return report

    found = write(0)
    seconds = round(time.perf_counter() - start, 3)
    if found and not drafted:
        empty = "Blender's Boolean modifiers give an empty solid."
        yield with_files(failure("A solid was found." if refused else empty, seconds))
        return
    if found:  # what is reported if the counting of the solutions never ends
        yield with_files(failure("", seconds) | {"status": "approximate", "solutions": 1})
    report: Report = reconstruction.report() | {"seconds": seconds}
    for index in range(1, job.solutions):
        yield with_files(report)
        if not write(index):
            break
        report["solutions"] = max(report["solutions"], index + 1)
    warning = f"{', '.join(job.stem + suffix for suffix in flawed)}: {showing.MISEVALUATED}"
    if solid_suffix(0) in flawed:
        report |= {"status": "approximate", "message": warning}
    elif flawed:  # the status is the first solution's
        report["notes"] = [warning, *report["notes"]]
    yield with_files(report)


def _write_extra(extra: str, job: Job, reconstruction: Reconstruction, drawing: Collection) -> None:
    path = job.draft(SUFFIXES[extra])
    source, best = reconstruction.drawing, reconstruction.solution(0)
    faults, omissions = (best.faults, best.omissions) if best else ((), ())
    if extra == "preview":
        _write_preview(reconstruction, path)
    elif extra == "problem":
        reconstruction.write_problem(path)
    elif extra == "corrected" and best:
        output.write_corrected(source, faults, omissions, path)
    elif extra == "step" and best:
        seconds = job.settings.time_limit + STEP_SECONDS
        part = Operand.of_part(best.part), best.mesh.volume, best.mesh.area
        child.Task(step.writing(*part, path, job.stem, seconds)).result()
    elif extra == "blend":
        outcome = solving.outcome(reconstruction)
        showing.show_source(drawing, outcome, job.files, job.settings)
        showing.show(drawing, outcome)
        viewport.present(bpy.context, [drawing])
        _write_blend(path)


def _write_preview(reconstruction: Reconstruction, path: Path) -> None:
    best, source = reconstruction.solution(0), reconstruction.drawing
    if best:
        output.write_preview(source, best.mesh, best.faults, best.omissions, path, best.statements)
    else:
        output.write_preview(source, None, (), (), path)


def _write_blend(path: Path) -> None:
    with redirect_stdout(io.StringIO()):  # Blender would announce the draft's name
        bpy.ops.wm.save_as_mainfile(filepath=str(path.absolute()), copy=True, compress=True)
    # Blender reports success also if the disk has refused the end of a compressed file.
    if not path.read_bytes().endswith(BLEND_END):
        raise ThreeViewError("Blender saved only a part of it. The disk may be full.")


def _write_stl(mesh: Mesh, path: Path) -> None:
    corners = mesh.vertices[mesh.triangles]
    facets = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")])
    facets["corners"] = corners
    facets["normal"] = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    header = b"Three-View, in mm".ljust(80) + len(facets).to_bytes(4, "little")
    path.write_bytes(header + facets.tobytes())
