"""The readings of a sheet, or of a file per view: the drawings that it may be taken for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import tee

import numpy as np

from ...errors import LayoutError
from ...model.clock import Clock
from ...model.drawing import VIEWPOINTS, Drawing
from ...model.facts import Assumption
from ...model.sheet import Sheet
from ...settings import Settings
from ...strokes.islands import merged, reading_order
from ...strokes.measures import upright_share
from ..roles import Annotated
from ..roles.frames import LEAST_ENTRIES
from .angle import contradictions, usual_angle
from .assembly import assemble, reposed
from .attaching import Figure, Placement, placements
from .flat_patterns import with_flat_patterns
from .grid import Grid
from .naming import MISMATCH, assigned_names, mismatch, named_cameras, names_of_files
from .one_view import lone_form
from .page import Page, page_of
from .paging import PART, continues, summary_of
from .parts import chosen_part, parts_on
from .section_conventions import with_ribs
from .survey import Survey, figures_of, survey
from .unfolding import UPRIGHT, Camera, front_of, name_of, unfold

DECISIVE_LINES = 2  # lines by which an unusual angle must win, since one may be a fault
CONTRADICTION = 0.03  # what one line that contradicts a camera takes from the views' merit
MOST_READINGS = 3  # of views that the layout does not place
SAME_HOLE = 0.01  # of their size: how far the holes of one pattern differ
UPRIGHT_SHARE = 0.8  # of its length: an island with this much along x and y is no hole
_FURTHER_PAGES = "The file has {} pages; for a part on another, set Page."
_FURTHER_PARTS = "This is part {} of {} on its page; for another, set Part."
_OTHER_PART = "The file goes on with another part; set Page to build that."


def arrange(
    sheets: Sequence[Sheet], settings: Settings, clock: Clock, later: Iterable[Sheet] = ()
) -> tuple[Drawing, ...]:
    """Every plausible reading of one sheet, or of one sheet per view, likeliest first.

    The `later` pages of its file are read only if one sheet does not determine the part.
    """
    readings = _arranged(sheets, settings, clock, later)
    ribbed = (with_ribs(drawing) for drawing in readings[:1])
    return (*readings, *(drawing for drawing in ribbed if drawing not in readings))


def _arranged(
    sheets: Sequence[Sheet], settings: Settings, clock: Clock, later: Iterable[Sheet]
) -> tuple[Drawing, ...]:
    names = assigned_names(settings.views)
    if not 0 < len(sheets) <= len(VIEWPOINTS):
        raise LayoutError("Give one drawing, or one file for each of two to six views.")
    if len(sheets) > 1:
        pages = [page_of(sheet, clock, len(sheet.labels) >= LEAST_ENTRIES) for sheet in sheets]
        return (_from_files(pages, names, settings, clock),)
    parts = surveyed(sheets[0], settings, clock)
    found = chosen_part(parts, settings)
    if names:
        return (_as_named(found, names, settings, clock),)
    others, remarks = found.others, _FURTHER_PAGES.format(sheets[0].pages) * (sheets[0].pages > 1)
    later, again = tee(later)
    for sheet in later if found.page.annotated.dimensioned and found.is_open else ():
        with suppress(LayoutError):
            own = surveyed(sheet, settings, clock)
            summary, further = summary_of(sheet, own, settings), own[0][1]
            if continues(summary_of(sheets[0], parts, settings), summary):
                if further.grid and not found.figures:
                    found, others = further, further.others
                else:
                    others = [*others, *further.figures]
            elif summary.kind == PART:
                remarks = _OTHER_PART
                break
    if len(parts) > 1:
        remarks = _FURTHER_PARTS.format(settings.part, len(parts))
    if found.grid:
        read = partial(by_layout, found, found.grid, others, settings, clock)
    else:
        read = partial(out_of_line, found, others, settings, clock)
    readings = with_flat_patterns(read, found, others, again, settings, clock)
    return (
        tuple(replace(d, remarks=(*d.remarks, remarks)) for d in readings) if remarks else readings
    )


def surveyed(sheet: Sheet, settings: Settings, clock: Clock) -> list[tuple[str, Survey]]:
    """Each part of a sheet, after its caption. What seemed a frame may be a part's outline."""
    parts = parts_on(page_of(sheet, clock, may_be_framed=True), settings, clock)
    found = parts[0][1]
    annotated = found.page.annotated
    if found.grid:
        misread = _are_holes(found.grid, annotated)
    else:
        has_part = annotated.dimensioned and (found.figures or found.page.sheet.dimensions)
        misread = not settings.views.strip() and not has_part
    if annotated.framed and misread and len(parts) == 1:
        page = page_of(sheet, clock, may_be_framed=False)
        return [("", survey(page, settings, clock, bare=False))]
    return parts


def from_one(found: Survey, others: list[Figure], settings: Settings, clock: Clock) -> Drawing:
    """The likeliest reading of a sheet on which no two outside views stand in line."""
    return out_of_line(found, others, settings, clock)[0]


def out_of_line(
    found: Survey, others: list[Figure], settings: Settings, clock: Clock
) -> tuple[Drawing, ...]:
    """The readings of a sheet on which no two outside views stand in line."""
    main = found.main
    marks = [line.heading[1] > 0.5 for line in main.facts.cutting_lines]
    rest = [figure for figure in others if figure is not main]
    ways = placements([(main, UPRIGHT["top" if any(marks) else "front"])], rest)
    posed = ways[0].views
    if any(camera[2] @ posed[0][1][2] == 0 for _, camera in posed):
        return tuple(map(_listed, _ranked(ways, settings, clock)[:MOST_READINGS]))
    lone = lone_form(main, settings, flat=not found.figures)
    if lone.form == "plate":
        posed = placements([(main, UPRIGHT["top"])], rest)[0].views
    drawing = assemble(posed, settings, clock, lone.depth)
    assumed = (Assumption("The one view: taken as that of a solid turned part"),) * (
        lone.form == "turned"
    )
    doubts, notes = (*filter(None, [lone.doubt]), *drawing.doubts), (lone.note, *drawing.notes)
    return (replace(drawing, form=lone.form, assumptions=assumed, doubts=doubts, notes=notes),)


def _ranked(ways: list[Placement], settings: Settings, clock: Clock) -> list[Drawing]:
    """The drawings of some ways to place the views; first those that few lines contradict."""
    first = assemble(ways[0].views, settings, clock)
    others = [(way, drawing) for way in ways[1:] if (drawing := reposed(first, ways[0], way))]
    if not others and len(ways) > 1:
        others = [(ways[1], assemble(ways[1].views, settings, clock))]
    if not others:
        return [first]
    found = [(ways[0], first), *others]
    found.sort(key=lambda each: CONTRADICTION * contradictions(each[1])[0] - each[0].merit)
    return [drawing for _, drawing in found]


def _listed(drawing: Drawing) -> Drawing:
    """The drawing, with a note that names its views."""
    names = ", ".join(view.name for view in drawing.views)
    return replace(drawing, notes=(f"The views were taken as {names}.", *drawing.notes))


def _are_holes(grid: Grid, annotated: Annotated) -> bool:
    """Whether the "views" in a frame are all alike and round, as the holes in one plate are."""
    if len(grid.views) > 2 and not annotated.bare_frame and not grid.rest:
        return False
    sizes = np.array([view.size for view in grid.views.values()])
    lines = any(upright_share(view.strokes) > UPRIGHT_SHARE for view in grid.views.values())
    return bool(np.ptp(sizes, axis=0).max() < SAME_HOLE * sizes.max()) and not lines


def by_layout(
    found: Survey, grid: Grid, rest: list[Figure], settings: Settings, clock: Clock
) -> tuple[Drawing, ...]:
    """The views named by their slots: in the likelier angle, and in the other if it may be so."""
    page = found.page
    slots, stated = list(grid.views), page.stated_angle
    angle = settings.angle if settings.angle != "auto" else stated or usual_angle(slots)
    other = "first" if angle == "third" else "third"

    def placed_in(angle: str) -> list[Placement]:
        cameras = unfold(slots, front_of(slots, angle), angle)
        return placements([(f, cameras[slot]) for f, slot in zip(found.in_grid, slots)], rest)

    ways = placed_in(angle)
    first = replace(_ranked(ways, settings, clock)[0], angle=angle)
    if settings.angle != "auto":
        return (_noted(first, "as set"),)
    against, against_other = contradictions(first)
    cornered = len({column for column, _ in slots}) > 1 and len({row for _, row in slots}) > 1
    why = "as the sheet says" if stated else "by the layout" if cornered else "by the lines"
    # Hardly anyone draws first angle with the side view beside the top view
    usual = cornered and angle == usual_angle(slots) == "third"
    # Symbols for threads and the like mislead the count, so a full sheet keeps both readings
    refuted = against_other >= against + DECISIVE_LINES
    settled = refuted or (usual and against < against_other + DECISIVE_LINES)
    if settled and (not page.annotated.framed or (refuted and usual)):
        return (_noted(first, why),)
    other_ways = placed_in(other)
    turned = reposed(first, ways[0], other_ways[0]) if len(ways) == len(other_ways) == 1 else None
    second = replace(turned or _ranked(other_ways, settings, clock)[0], angle=other)
    if against == against_other and not (stated or cornered):
        why = "but the layout allows the other too. Set Projection if the part is mirrored"
        return _assumed(_noted(first, why), other), _assumed(_noted(second, why), angle)
    readings = _noted(first, why), _noted(second, "by the lines")
    margin = 3 * DECISIVE_LINES if stated or cornered else 1
    return readings[::-1] if against >= 2 * against_other + margin else readings


def _assumed(drawing: Drawing, other: str) -> Drawing:
    """The drawing, with its angle of projection listed as an assumption."""
    message = f"The views: taken as in {drawing.angle} angle"
    choice = Assumption(
        message, alternative=f"Use {other.title()} Angle", settings=(("angle", other),)
    )
    return replace(drawing, assumptions=(choice,))


def _noted(drawing: Drawing, why: str) -> Drawing:
    names = ", ".join(view.name for view in drawing.views)
    note = f"The views ({names}) were read in {drawing.angle} angle, {why}."
    return replace(drawing, notes=(note, *drawing.notes))


def _as_named(found: Survey, names: list[str], settings: Settings, clock: Clock) -> Drawing:
    """The drawing of a sheet whose views the user has named."""
    page, grid = found.page, found.grid
    if grid and len(grid.views) == len(names):
        slots = sorted(grid.views, key=lambda slot: (-slot[1], slot[0]))
        views, cameras = [grid.views[slot] for slot in slots], named_cameras(slots, names)
    elif len(page.islands) >= len(names):
        views = reading_order(sorted(page.islands, key=lambda i: -i.length)[: len(names)])
        cameras = [UPRIGHT[name] for name in names]
    else:
        raise LayoutError(
            f"The Views setting names {len(names)} views, but the sheet has {len(page.islands)}."
        )
    return _assigned(figures_of(page, views, views, settings), cameras, settings, clock)


def _from_files(pages: list[Page], names: list[str], settings: Settings, clock: Clock) -> Drawing:
    """The drawing of one view on each page."""
    if names and len(names) != len(pages):
        raise LayoutError(f"The Views setting names {len(names)} views for {len(pages)} files.")
    views = [
        max(page.islands, key=lambda island: island.length)
        if page.annotated.framed or page.sheet.labels
        else merged(page.islands)
        for page in pages
    ]
    unsized = replace(settings, length=0.0)  # that is the whole part's, and not each view's
    figures = [figures_of(page, [view], [view], unsized)[0] for page, view in zip(pages, views)]
    stems = [page.sheet.name for page in pages]
    names = names or names_of_files(stems, [figure.extent for figure in figures])
    return _assigned(figures, [UPRIGHT[name] for name in names], settings, clock)


def _assigned(
    figures: list[Figure], cameras: list[Camera], settings: Settings, clock: Clock
) -> Drawing:
    """The drawing of views whose names do not come from the layout, and so need checking."""
    names = ", ".join(map(name_of, cameras))
    if mismatch([figure.extent for figure in figures], cameras) > MISMATCH:
        raise LayoutError(
            f"Taken as {names}, the views differ in size. Check that they show one part at one "
            "scale, and name them in order in the Views setting."
        )
    return _listed(assemble(list(zip(figures, cameras)), settings, clock))
