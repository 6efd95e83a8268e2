"""Ask the core for one solution and all that is shown with it. Runs in the child, without bpy."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .. import core
from ..core.errors import LayoutError, OutOfWork
from ..core.geometry.arrays import Floats
from ..core.geometry.mesh import Mesh
from ..core.model.clock import Clock
from ..core.model.conventions import Conventions
from ..core.model.drawing import Drawing, View
from ..core.model.facts import Assumption
from ..core.model.marks import pointer
from ..core.model.statements import Statement
from ..core.part.shapes import Primitive, Stack
from ..core.read import Sheet
from ..core.settings import Settings
from . import storage
from .child import Watch, Work
from .sheet import FlatSheet

if TYPE_CHECKING:
    from ..core import Entry, Reconstruction, Solution
    from ..core.compare.lines import Fault
    from ..core.dimensions import Design

MOST_CACHED = 4  # reconstructions, so that stepping and pinning do not redo the geometry
MOST_MARKS = 500  # each is an object; more would only slow the scene
MOST_REGIONS = 50  # pinning these brings up the rest
TIMEOUT_FACTOR, GRACE_SECONDS = 4, 120  # a solve counts as hung after factor × time limit + grace


@dataclass(frozen=True)
class Request:
    """What to solve: files, or else the views that the curves make."""

    settings: Settings
    files: tuple[Path, ...] = ()
    views: tuple[View, ...] = ()
    sheet: bool = False  # the one view is a whole sheet, in which the views are still to be found
    source: storage.Source | None = None  # as it was read, if the views came from a file
    pins: tuple[tuple[Floats, bool], ...] = ()  # a point in the curves' mm, and whether it is solid
    index: int = 0
    flat: FlatSheet | None = None  # if the files' lines are to be taken from the scene
    marked: tuple[View, ...] = ()  # those lines, as the user has named them
    entry: Entry | None = None  # of the file's contents, if those were listed


@dataclass(frozen=True, eq=False)
class Mark:
    """A line to point out on a view."""

    kind: str  # a fault's kind, a statement's state, "omission" or "conflict"
    view: str
    points: Floats  # (n, 2) in the curves' mm
    message: str


@dataclass(frozen=True, eq=False)
class Solid:
    """What the scene needs of a solution. The core's own class would load the solver."""

    primitives: tuple[Primitive, ...]
    mesh: Mesh
    scores: tuple[float, ...]
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]
    design: Design
    conventions: Conventions
    doubts: tuple[str, ...]
    owners: tuple[int, ...]  # the id of each primitive's feature
    departures: frozenset[str]  # sentences on all in which its figures have moved it off the lines


@dataclass(frozen=True, eq=False)
class Region:
    """A piece of space in which the solutions differ."""

    point: Floats  # (3,) inside it
    mesh: Mesh


@dataclass(frozen=True, eq=False)
class Outcome:
    """Everything that the scene shows of a reconstruction."""

    drawing: Drawing
    status: str
    message: str
    solution: Solid | None
    index: int = 0
    count: int = 0
    complete: bool = True
    regions: Sequence[Region] = ()
    marks: Sequence[Mark] = ()
    offset: Floats = field(default_factory=lambda: np.zeros(3))  # of the solid among the curves, mm
    conflicting_pins: tuple[int, ...] = ()
    readings: tuple[Drawing, ...] = ()  # of the sheet, among which `drawing` was chosen


class _Cached:
    """A cached reconstruction. It is lazy, so it reports to whichever task now uses it."""

    def __init__(self, request: Request, watch: Watch) -> None:
        self.watch = watch
        solved = partial(core.reconstruct, settings=request.settings, progress=self._tell)
        if source := _untouched(request):
            # The readings share the effort, so only all of them give the import's solid again.
            self.reconstruction = solved(source.readings)
            if digest(self.reconstruction.drawing.views) != digest(request.views):
                self.reconstruction = solved(_shown_reading(source))
        else:
            self.reconstruction = solved(source_of(request))
        self.pinned: dict[str, Reconstruction] = {}
        # Whether the curves existed before the solid. Otherwise they are made around it.
        self.from_curves = not (request.files or request.sheet or source)

    def _tell(self, stage: str) -> None:
        self.watch.tell(stage)


_kept: dict[tuple[str, int, Settings], _Cached] = {}


def _key(request: Request) -> tuple[str, int, Settings]:
    """A request's cache key. Two sheets may have the same lines, and differ in their notes."""
    stored = storage.encode(request.source) if request.source else ""
    return digest(request.views), hash(stored), request.settings


def digest(views: Sequence[View]) -> str:
    """A hash of the views' strokes."""
    text = json.dumps(storage.encode_views(views), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def work(request: Request) -> Work:
    """The work that gives a request's `Outcome`."""
    return Work(partial(solve, request), timeout(request))


def flattening(files: Sequence[Path], settings: Settings) -> Work:
    """The work that gives the files' `FlatSheet`."""
    return Work(partial(_flat_sheet, files, settings), timeout(Request(settings)), "The reading")


def timeout(request: Request) -> float:
    """The seconds after which the work on a request counts as hung."""
    return TIMEOUT_FACTOR * request.settings.time_limit + GRACE_SECONDS


def _flat_sheet(files: Sequence[Path], settings: Settings, watch: Watch) -> FlatSheet:
    from .sheet.reading import flat_sheet  # here, to keep the readers out of Blender's process

    watch.tell("read")
    return flat_sheet(files, settings)


def solve(request: Request, watch: Watch) -> Outcome:
    """Do the work. Raises ThreeViewError for bad input."""
    # It is taken out while in use, so one that failed half way is never used again.
    kept = _kept.pop(key := _key(request), None) or _Cached(request, watch)
    kept.watch, reconstruction = watch, kept.reconstruction
    views = reconstruction.drawing.views
    # (2,) from each view's own coordinates to those of its curves
    shifts = {view.name: view.to_file[:, 2] if kept.from_curves else np.zeros(2) for view in views}
    offset = np.zeros(3)
    for view in reversed(views):
        offset[view.across] = shifts[view.name]
    pins = [core.Pin(point - offset, solid) for point, solid in request.pins]
    if pins:
        pin_key = repr([(point.tolist(), solid) for point, solid in request.pins])
        reconstruction = kept.pinned.get(pin_key) or reconstruction.pinned(pins)
        kept.pinned = {pin_key: reconstruction}
    found = outcome(reconstruction, request.index)
    # the next request will come from the curves that are made of it
    if request.files or request.sheet:
        source = storage.Source(found.drawing, request.settings, reconstruction.readings)
        key = _key(Request(request.settings, views=views, source=source))
    _kept[key] = kept
    while len(_kept) > MOST_CACHED:
        del _kept[next(iter(_kept))]
    marks = [replace(mark, points=mark.points + shifts[mark.view]) for mark in found.marks]
    return replace(found, offset=offset, marks=marks)


def outcome(reconstruction: Reconstruction, index: int = 0) -> Outcome:
    """One solution, or the last if there are fewer; if there is none, the pins' conflict."""
    if reconstruction.status == "failed":
        return _failure(reconstruction)
    count, complete = reconstruction.count()
    index = max(0, min(index, count - 1))
    while (solution := reconstruction.solution(index)) is None and index:
        index -= 1
    assert solution is not None
    drawing = reconstruction.drawing
    marks = marks_of(solution.faults, solution.omissions, solution.statements, drawing)
    regions = []
    with suppress(OutOfWork):  # a region's mesh is built on first use
        for region in reconstruction.regions()[:MOST_REGIONS]:
            regions += [Region(region.point, region.mesh)] if len(region.mesh.triangles) else []
    status, message = solution.status, solution.message
    shared = (getattr(solution, each.name) for each in fields(Solid)[:-2])
    solid = Solid(*shared, solution.part.owners, _departures(solution, drawing))  # type: ignore[call-arg]
    shown = Outcome(drawing, status, message, solid, index, count, complete, regions)
    return replace(shown, marks=marks, readings=reconstruction.readings)


def _departures(solution: Solution, drawing: Drawing) -> frozenset[str]:
    from ..core.compare.comparison import compare  # here, to keep it out of Blender's start-up

    if not (figures := solution.design.departures):
        return frozenset()
    stack = Stack(drawing.tolerances.grid).then(solution.primitives)
    found = compare(stack, drawing, solution.conventions, Clock())
    marks = marks_of(found.lines.faults, (), found.statements, drawing)
    return frozenset([each.message for each in figures] + [each.message for each in marks])


def marks_of(
    faults: Sequence[Fault],
    omissions: Sequence[Fault],
    statements: Sequence[Statement],
    drawing: Drawing,
) -> list[Mark]:
    """A mark for each statement that is not met, each fault and each omission."""
    unmet = (each for each in statements if each.state != "met")
    marks = [Mark(s.state or "", s.view, pointer(s, drawing.diagonal), s.message) for s in unmet]
    marks += [Mark(each.kind, each.view, each.points, each.message) for each in faults]
    marks += [Mark("omission", each.view, each.points, each.message) for each in omissions]
    return marks[:MOST_MARKS]


def _failure(reconstruction: Reconstruction) -> Outcome:
    drawing, conflict = reconstruction.drawing, reconstruction.conflict
    strokes = {view.name: view.strokes for view in drawing.views}
    marks = [
        Mark("conflict", view, strokes[view][number].points, "This line contradicts the pins.")
        for view, number in (conflict.strokes if conflict else ())
    ]
    against = [id(pin) for pin in conflict.pins] if conflict else []
    blamed = tuple(number for number, pin in enumerate(reconstruction.pins) if id(pin) in against)
    message = reconstruction.message
    return Outcome(drawing, "failed", message, None, marks=marks, conflicting_pins=blamed)


def _untouched(request: Request) -> storage.Source | None:
    """The request's source, if neither its curves nor the settings that shape it have changed."""
    source, settings = request.source, request.settings
    if not source or digest(source.drawing.views) != digest(request.views):
        return None
    resized = source.drawing.form and settings.thickness != source.settings.thickness
    return None if resized or settings.tolerance != source.settings.tolerance else source


def _shown_reading(source: storage.Source) -> Drawing:
    """The reading whose curves are shown, without what the solver has added to it."""
    shown = source.drawing
    return next((each for each in source.readings if each.views == shown.views), shown)


def source_of(request: Request) -> tuple[Path, ...] | Entry | Drawing:
    """What the core is to solve: the request's files, or the drawing that its views make."""
    from ..core.evidence.healing import heal
    from ..core.evidence.views import arrange  # here, to keep them out of Blender's start-up
    from ..core.evidence.views.sections import with_cuts
    from .sheet.reading import drawing_of

    if request.flat and request.marked:
        return drawing_of(request.marked, request.flat, request.files, request.settings)
    if request.files and not request.flat:
        return request.entry or request.files
    if not request.views:
        raise LayoutError("The drawing has no lines left. Draw some, or mark some as visible.")
    if request.sheet:
        strokes = request.views[0].strokes
        return arrange([Sheet(strokes, np.zeros(len(strokes)), "mm")], request.settings, Clock())[0]
    source, depth = _shown_reading(request.source) if request.source else None, 0.0
    if len({view.axis for view in request.views}) < 2:
        depth = request.settings.thickness
        if source and source.form and (source.form == "turned" or not depth):
            depth = float(source.size[source.views[0].axis])
        if not depth:
            raise LayoutError(
                "The curves make only one view. Draw another on a plane square to it, or give the "
                "thickness setting."
            )
    # Only the strokes are new. All else that the sheet has said of a view or of the part is kept.
    read = {view.name: view for view in source.views} if source else {}
    views = [
        replace(read.get(view.name, view), strokes=view.strokes, to_file=view.to_file, cuts=())
        for view in request.views
    ]
    healed = with_cuts(heal(views, request.settings, depth=depth))
    cut = (replace(view, cuts=view.cuts or read.get(view.name, view).cuts) for view in healed.views)
    source = source or healed
    return replace(
        source,
        views=tuple(cut),
        size=healed.size,
        tolerance=healed.tolerance,
        noise=max(healed.noise, source.noise),
        form=(source.form or "plate") if depth else "",
    )
