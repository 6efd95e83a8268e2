"""Rebuild leaders that were saved as loose lines, from each arrowhead to its text."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.arrays import Floats, components, groups, unit
from ...model.sheet import Label, Leader
from ...model.stroke import Stroke
from ...notation.lengths import CAPTION
from ...strokes.measures import ends_of, shapes_of
from .arrows import ALONG_CURVE, Arrow

MOST_LABELS = 2000
MOST_HEIGHT_RATIO = 1.5  # of the letters in two lines of one note
MOST_LEGS = 3  # of a leader, its shoulder included
# The greatest gaps, in letter heights
SIGN_GAP = 4.0  # along a line: a drawn sign may stand between two labels
WORD_GAP = 1.2  # between two words of one line
LINE_GAP = 1.6  # between the lines of one note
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
    words, heights = shapely.STRtree(boxes), np.array([label.height for label in labels])
    notes = _note_numbers(labels)
    found = []
    for arrow in arrows:
        tail = _tail(arrow, lines, tree, ends, reach)
        if tail is None:
            continue
        near = words.query(tail, "dwithin", LEADER_GAP * heights.max())
        gaps = shapely.distance(boxes[near], tail) / heights[near].clip(1e-9)
        if len(near) and gaps.min() < LEADER_GAP:
            own = np.flatnonzero(notes == notes[near[gaps.argmin()]])
            if text := _text([labels[index] for index in own]):
                found.append(Leader(arrow.tip, text))
    return found


def lines_of_text(labels: Sequence[Label]) -> list[Label]:
    """The labels, with the words that follow one another on a baseline as one."""
    labels = labels[:MOST_LABELS]
    if not labels:
        return []
    lines = ([labels[k] for k in own] for _, own in groups(_note_numbers(labels, WORD_GAP, 0)))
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
