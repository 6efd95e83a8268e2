"""Rebuild leaders that were saved as loose lines, from each arrowhead to its text."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from ...geometry.arrays import Floats, components, groups, norm, unit
from ...model.sheet import Dimension, Label, Leader, Sheet
from ...model.stroke import Stroke
from ...notation.callouts import parse_callout
from ...notation.lengths import CAPTION, read_length
from ...notation.tokens import kinds_of
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.measures import ends_of, shapes_of
from .arrows import ALONG_CURVE, Arrow

MOST_LABELS = 2000
MOST_HEIGHT_RATIO = 1.5  # of the letters in two lines of one note
MOST_PIECES = 12  # labels of one callout
MOST_LEGS = 3  # of a leader, its shoulder included
# The greatest gaps, in letter heights
SIGN_GAP = 4.0  # along a line: a drawn sign may stand between two labels
WORD_GAP = 1.2  # between two words of one line
LINE_GAP = 1.6  # between the lines of one note
NOTE_REACH = 12  # between a dimension line and its figure
LEADER_GAP = 2.2  # between a leader and its words


def leaders_of(
    arrows: Sequence[Arrow], lines: Sequence[Stroke], labels: Sequence[Label], reach: float
) -> list[Leader]:
    """A leader for each arrowhead that some of the `lines` connect to a text."""
    labels = [label for label in labels if not CAPTION.match(label.text)][:MOST_LABELS]
    if not (arrows and lines and labels):
        return []
    tree, ends = shapely.STRtree(shapes_of(lines)), ends_of(lines)
    boxes = np.array([_box(label) for label in labels])
    notes, blocks = _note_numbers(labels), boxes.copy()
    for own in (own for _, own in groups(notes) if 1 < len(own) <= MOST_PIECES):
        blocks[own] = shapely.MultiPolygon([*boxes[own]]).oriented_envelope
    words, heights = shapely.STRtree(blocks), np.array([label.height for label in labels])
    landings: list[tuple[Arrow, int]] = []
    for arrow in arrows:
        tail = _tail(arrow, lines, tree, ends, reach)
        if tail is None:
            continue
        near = words.query(tail, "dwithin", LEADER_GAP * heights.max())
        # A leader may end beside a short line of a note, level with the end of its longest.
        gaps = shapely.distance([boxes[near], blocks[near]], tail) / heights[near].clip(1e-9)
        gaps = np.minimum(gaps[0], gaps[1] + LEADER_GAP / 2)
        if len(near) and gaps.min() < LEADER_GAP:
            landings.append((arrow, int(near[gaps.argmin()])))
    # Sizes that stand together, each with a leader of its own, are not one callout.
    sizes = np.array([k for _, k in landings if read_length(labels[k].text)], int)
    found = []
    for arrow, landing in landings:
        own, rivals = np.flatnonzero(notes == notes[landing]), sizes[notes[sizes] == notes[landing]]
        if landing in rivals:
            own = own[
                rivals[shapely.distance(boxes[rivals, None], boxes[own]).argmin(0)] == landing
            ]
        if text := _text([labels[index] for index in own] or [labels[landing]]):
            found.append(Leader(arrow.tip, text))
    return found


def without_figures(labels: Sequence[Label], dimensions: Sequence[Dimension]) -> list[Label]:
    """The labels without the figures of some dimensions, which no callout beside them may take."""
    figures = set()
    for each in dimensions:
        alike = [label for label in labels if label.text == each.text]
        if alike and each.ends is not None:
            figures.add(alike[norm([x.point for x in alike] - each.ends.mean(0)).argmin()])
    return [label for label in labels if label not in figures]


def dimensioned_holes(sheet: Sheet, reach: float) -> list[Leader]:
    """A leader for each dimension across a circle whose text goes on, as in "⌀5 ↧8"."""
    labels = without_figures(
        sheet.labels, [each for each in sheet.dimensions if each.tied and not each.prefix]
    )
    lines = [x for x in _notes(labels, SIGN_GAP, 1 + LINE_GAP) if _says_depth(x.text)]
    curves = (stroke for stroke in sheet.strokes if len(stroke.points) > FEW_POINTS)
    fits = [(*fit_circle(stroke.points), stroke.points[1]) for stroke in curves] if lines else []
    found = []
    for line, dimension in product(lines, sheet.dimensions):
        ends = dimension.ends
        if ends is None or dimension.text not in line.text:
            continue
        if math.dist(line.point, ends.mean(0)) > dimension.drawn + NOTE_REACH * line.height:
            continue
        across = [
            (math.dist(centre, ends[0]), tuple(tip))
            for centre, radius, error, tip in fits
            if max(error, abs(radius - dimension.drawn / 2)) < reach
            and abs((centre - ends.mean(0)) @ unit(ends[1] - ends[0])) < reach
        ]
        found += [Leader(np.array(min(across)[1]), line.text)] if across else []
    return found


def _says_depth(text: str) -> bool:
    """Whether a text gives the diameter and the depth of a hole."""
    steps = parse_callout(text).steps if "diameter" in kinds_of(text) else ()
    return any(step.depth or step.through for step in steps)


def lines_of_text(labels: Sequence[Label]) -> list[Label]:
    """The labels, with the words that follow one another on a baseline as one."""
    return _notes(labels, WORD_GAP, 0)


def _notes(labels: Sequence[Label], gap: float, line_gap: float) -> list[Label]:
    """The labels, with those as one that follow within some gaps, in letter heights."""
    labels = labels[:MOST_LABELS]
    if not labels:
        return []
    lines = ([labels[k] for k in own] for _, own in groups(_note_numbers(labels, gap, line_gap)))
    return [replace(own[0], text=_text(own)) for own in lines]


def _tail(
    arrow: Arrow, lines: Sequence[Stroke], tree: shapely.STRtree, ends: Floats, reach: float
) -> shapely.Geometry | None:
    """The outer half of the last segment of the leader that starts at an arrowhead."""
    base = arrow.tip - arrow.length * arrow.heading
    point, used, last = base, set[int](), None
    for leg in range(MOST_LEGS):
        within = reach if leg else max(reach, arrow.length / 8)
        options = []
        for index in set(tree.query(shapely.Point(point), "dwithin", within).tolist()) - used:
            far = int(np.linalg.norm(ends[index] - point, axis=1).argmax())
            if leg:
                fits = math.dist(ends[index, 1 - far], point) < reach
            else:
                far = int(((ends[index] - base) @ arrow.heading).argmin())
                step = np.diff(lines[index].points[:: 2 * far - 1][:2], axis=0)[0]
                fits = bool(unit(step) @ arrow.heading < -ALONG_CURVE)
            if fits and math.dist(ends[index, far], point) > arrow.length / 4:
                options.append((lines[index].length, index, far))
        if not options:
            break
        _, index, far = max(options)
        used.add(index)
        last, point = lines[index].points[:: 2 * far - 1][-2:], ends[index, far]
    return None if last is None else shapely.LineString([last.mean(0), last[1]])


def _frame(label: Label) -> Floats:
    cos, sin = math.cos(label.angle), math.sin(label.angle)
    return np.array([[cos, sin], [-sin, cos]])


def _width(label: Label) -> float:
    return label.width or 0.7 * label.height * len(label.text)


def _box(label: Label) -> shapely.Polygon:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (_width(label), label.height) / 2
    return shapely.Polygon(label.point + corners @ _frame(label))


def _note_numbers(
    labels: Sequence[Label], along_gap: float = SIGN_GAP, line_gap: float = 1 + LINE_GAP
) -> Floats:
    """A number for each label, shared by those that read as one note."""
    points, frames = np.array([x.point for x in labels]), np.array([_frame(x) for x in labels])
    widths, heights, angles = np.array([(_width(x), x.height, x.angle) for x in labels]).T
    along, across = np.abs(np.einsum("aij,abj->iab", frames, points - points[:, None]))
    gap, height = along - (widths + widths[:, None]) / 2, np.minimum(heights, heights[:, None])
    beside = (across < height / 2) & (gap < along_gap * height)
    below = (across < line_gap * height) & (gap < 0)
    parallel = np.abs(angles - angles[:, None]) < 0.02
    alike = np.maximum(heights, heights[:, None]) < MOST_HEIGHT_RATIO * height
    # The lines of one note start, end or are centred alike.
    shift = np.abs(along - np.abs(widths - widths[:, None]) / 2)
    below &= np.minimum(shift, along) < SIGN_GAP * height
    return components(len(labels), *np.nonzero((beside | (below & alike)) & parallel))


def _text(labels: list[Label]) -> str:
    """The labels line by line. A tolerance in small raised or lowered figures is left out."""
    frame, height = _frame(labels[0]), max(label.height for label in labels)
    rows: list[list[Label]] = []
    for label in sorted(labels, key=lambda label: -frame[1] @ label.point):
        if re.fullmatch(r"[-+±][\d., ]+", label.text) and len(labels) > 1:
            continue
        if not rows or frame[1] @ (rows[-1][0].point - label.point) > height / 2:
            rows.append([])
        rows[-1].append(label)
    return "\n".join(
        " ".join(label.text for label in sorted(row, key=lambda label: frame[0] @ label.point))
        for row in rows
    )
