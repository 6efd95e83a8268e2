"""Collect the annotation that belongs to one view: dimensions, leaders, caption and hatching."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Floats, unit
from ...geometry.profiles import left_of
from ...geometry.regions import faces_of, grown, polygons_in, region_in, rings_of
from ...model.facts import CuttingLine, Dimension, Facts
from ...model.sheet import CENTRE, HATCHING
from ...model.tolerances import SLOPPY
from ...notation.lengths import CAPTION
from ...strokes.islands import Island
from ...strokes.measures import (
    diagonal_of,
    ends_of,
    inside,
    lengths_of,
    offsets_to_nearest,
    shapes_of,
)
from ..roles.hatching import EVEN
from ..roles.scale import fits
from .kinds import CAPTION_REACH
from .page import Page

FILLED_SHARE = 0.55  # of a face: hatching that covers more was meant to fill it
MAIN_SLANT_SHARE = 0.7  # of the hatching's length has one slant, or its mirror image
LEAST_HATCHED = 0.08  # of a view's diagonal: the length of all its hatch lines
SECTION_HATCH_SHARE = 0.2  # of its box: with this much, a view with a cutting line is a section too
MOST_SLANTS = 50  # lines whose slant is tried for the main one
PARALLEL_COSINE = 0.998  # between two lines of one hatching
POKE = 5  # times the distance at which strokes touch: how far a hatch line may overrun
LEAST_HATCH_LINES = 3  # in a patch that ends in no edge


def facts_of(page: Page, view: Island) -> Facts:
    """A view's annotation, in the sheet's coordinates."""
    annotated, sheet = page.annotated, page.sheet
    reach = 4 * annotated.reach
    marks = _marks(page, view)
    centres = ends_of([stroke for stroke in sheet.marks.get(CENTRE, ()) if stroke.kind == "line"])
    letter = _letter(page, view)
    leaders = page.nearest_to(view, [leader.tip for leader in sheet.leaders], reach)
    hatched = _hatched(page, view, bool(letter))
    if marks and not letter and hatched.area < SECTION_HATCH_SHARE * view.size.prod():
        hatched = shapely.Polygon()
    return Facts(
        tuple(sheet.leaders[k] for k in leaders),
        dimensions_of(page, view),
        marks,
        tuple(rings_of(hatched)),
        letter,
        tuple(annotated.threads[inside(annotated.threads[:, :2], view.box), :2]),
        tuple(centres[inside(centres.mean(1), view.box)]),
        shaded=any(inside(view.box.mean(0)[None], box)[0] for box in sheet.shaded),
    )


def _marks(page: Page, view: Island) -> tuple[CuttingLine, ...]:
    lines, reach = page.annotated.cutting_lines, 4 * page.annotated.reach
    return tuple(lines[k] for k in page.nearest_to(view, [c.points.mean(0) for c in lines], reach))


def _letter(page: Page, view: Island) -> str:
    """The section letter in a view's caption. The view with the cutting line never gets it."""
    for label in page.sheet.labels:
        if found := CAPTION.match(label.text):
            letter = found[2].upper()
            figures = [view, *page.figures]
            parents = [f for f in figures if any(m.letter == letter for m in _marks(page, f))]
            gap = page.gaps(view, label.point[None], parents)[0]
            if view not in parents and gap < CAPTION_REACH * label.height:
                return letter
    return ""


def dimensions_of(page: Page, view: Island) -> tuple[Dimension, ...]:
    """The dimensions that stand nearest to a view, of those that lie within its span."""
    own = set(view.strokes)
    boxes = np.array([view.box, *(i.box for i in page.figures if i.strokes[0] not in own)])
    reach, found = 4 * page.annotated.reach, []
    for dimension in page.sheet.dimensions:
        if (ends := dimension.ends) is not None:
            gaps = np.abs(ends[:, None] - ends[:, None].clip(boxes[:, 0], boxes[:, 1])).max(0)
            spanned = gaps[:, np.ptp(ends, axis=0).argmax()] < reach
            if spanned[0] and np.where(spanned, gaps.sum(1), np.inf).argmin() == 0:
                found.append(dimension)
    ratio = page.annotated.ratio.value
    return tuple(each for each in found if each.tied or fits(each, ratio) or spans(each, view))


def spans(dimension: Dimension, view: Island) -> bool:
    """Whether a dimension's ends are level with corners or ends of a view's strokes."""
    assert dimension.ends is not None
    along = int(np.ptp(dimension.ends, axis=0).argmax())
    misses = offsets_to_nearest(dimension.ends[:, along], view.stations[along])
    return bool(np.abs(misses).max() < SLOPPY * view.size.max())


def _hatched(page: Page, view: Island, captioned: bool) -> shapely.Geometry:
    """The part of a view that is hatched, by areas or by loose lines."""
    sheet, reach = page.sheet, page.annotated.reach
    room = view.box + [[-reach], [reach]]
    areas = [rings for rings in sheet.hatches if inside(np.vstack(rings), room).all()]
    if areas:
        return shapely.union_all([region_in(rings) for rings in areas])
    lines = [s for s in sheet.marks.get(HATCHING, ()) if inside(s.points, room).all()]
    if len(lines) < LEAST_HATCH_LINES:
        return shapely.Polygon()
    # Stray dashes may have passed for hatch lines. They are short, and have many slants.
    steps = np.diff(ends_of(lines), axis=1)[:, 0]
    slants = np.abs(np.abs(unit(steps)) @ np.abs(unit(steps[:MOST_SLANTS])).T) > PARALLEL_COSINE
    length = (np.linalg.norm(steps, axis=1) @ slants).max()
    mixed = length < MAIN_SLANT_SHARE * lengths_of(lines).sum()
    if not captioned and (mixed or length < LEAST_HATCHED * diagonal_of(view.box)):
        return shapely.Polygon()
    shapes = shapes_of(lines)
    if not (pitch := _pitch(ends_of(lines), reach, captioned)):
        return shapely.Polygon()
    shaded = shapely.union_all(shapely.buffer(shapes, 0.55 * pitch, cap_style="square"))
    # Two lines with a small hole between them may have passed for the dashes of one.
    solid = np.array([not line.hidden for line in lines])
    drawn = shapely.multilinestrings(shapes[solid] if solid.mean() > MAIN_SLANT_SHARE else shapes)
    edges = [stroke.points for stroke in view.strokes if not stroke.hidden]
    edges += _halving(ends_of(lines), view.box, pitch, reach)
    found = []
    for face in faces_of(edges, reach / 2, SLOPPY * diagonal_of(view.box)):
        pieces, core = shapely.get_parts(drawn & face), grown(face, -reach / 4)
        # Where a circle is coarse, lines poke a little way into it and end there.
        pokes = shapely.intersects(shapely.boundary(pieces), core)
        crossing = shapely.union_all(pieces[~pokes | (shapely.length(pieces) > POKE * reach)])
        if crossing.length > reach and (crossing & core).length > crossing.length / 2:
            if (part := shaded & face).area > FILLED_SHARE * face.area:
                found.append(face)
            elif len(shapely.get_parts(crossing)) >= LEAST_HATCH_LINES:
                found += [patch for patch in polygons_in(part) if patch.area > 4 * pitch**2]
    return shapely.union_all(found)


def _halving(ends: Floats, box: Floats, pitch: float, reach: float) -> list[Floats]:
    """The (2, 2) centre line of a half section, where (n, 2, 2) hatch lines end without an edge.

    Lines that end on it may not have been recognised as hatching, so the rest may stop short.
    """
    found = []
    for axis, middle in enumerate(box.mean(0)):
        sides = ends[..., axis] - middle
        if -reach < max(sides.min(), -sides.max()) < 2 * pitch:
            found.append(np.where(np.arange(2) == axis, middle, box))
    return found


def _pitch(ends: Floats, reach: float, expected: bool) -> float:
    """The spacing of (n, 2, 2) hatch lines; the wider one, if they come in pairs. 0 for none.

    Hatching that is `expected` may be uneven, as it is in a few narrow faces.
    """
    headings = unit(ends[:, 1] - ends[:, 0])
    parallel = np.abs(headings @ headings[:MOST_SLANTS].T) > PARALLEL_COSINE
    main = parallel.sum(0).argmax()
    steps, own = ends[:, 1] - ends[:, 0], parallel[:, main]
    heading = unit(steps[own].T @ np.sign(headings @ headings[main])[own])
    spacings = np.diff(np.sort(ends[parallel[:, main]].mean(1) @ left_of(heading)))
    spacings = spacings[spacings > 2 * reach]
    if len(spacings) < LEAST_HATCH_LINES - 1:
        return 0.0
    pitch = float(np.quantile(spacings, 0.6, method="higher"))
    repeated = (np.abs(spacings - pitch) < EVEN * pitch).sum()
    if repeated >= max(2, len(spacings) / 4):
        return pitch
    return float(np.median(spacings)) if expected or len(spacings) > 8 else 0.0
