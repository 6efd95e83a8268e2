"""First or third angle: what the layout, the notes and the lines each say."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import permutations

import numpy as np

from ..drawing import Drawing, View
from ..read.sheet import Label
from .strokes import ROUGH, ends_of, offsets_to_nearest, stations, thinned
from .unfolding import Cell, front_of

MOST_RAYS = 64
_WORDS = {
    "first": re.compile(r"(?i)(first|1st)[ -]angle|第一角|projektionsmethode 1"),
    "third": re.compile(r"(?i)(third|3rd)[ -]angle|第三角|projektionsmethode 3"),
}


def stated_angle(labels: Sequence[Label]) -> str | None:
    """The projection that the sheet's notes name, if they name just one."""
    text = " ".join(label.text for label in labels)
    named = [angle for angle, words in _WORDS.items() if words.search(text)]
    return named[0] if len(named) == 1 else None


def usual_angle(cells: Collection[Cell]) -> str:
    """The projection in which a side view stands beside the front, and not beside the top."""
    column, row = front_of(cells, "first")
    beside = (column - 1, row) in cells or (column + 1, row) in cells
    below_only = (column, row - 1) in cells and (column, row + 1) not in cells
    return "first" if beside and below_only else "third"


def contradictions(drawing: Drawing) -> tuple[int, int]:
    """How many lines speak against this reading, and how many against the other angle's.

    A face that one view shows edge-on, running out to the outline, can be seen from that side.
    So the view from there must have something visible in line with it.
    """
    against = np.zeros(2, int)
    reach = max(drawing.tolerance, ROUGH * drawing.diagonal)
    for view, witness in permutations(drawing.views, 2):
        if view.axis != witness.axis:
            against += _unseen(view, witness, reach)
    return int(against[0]), int(against[1])


def _unseen(view: View, witness: View, reach: float) -> tuple[int, int]:
    """How many faces reach the near, and the far, outline with nothing visible in `view`."""
    depth = witness.across.index(view.axis)
    side = 1 - depth
    seen = stations(
        [s for s in view.strokes if not s.hidden], view.across.index(witness.across[side])
    )
    lines = ends_of([stroke for stroke in witness.strokes if stroke.kind == "line"])
    spans = np.abs(lines[:, 1] - lines[:, 0])
    lines = lines[(spans[:, side] < reach / 10) & (spans[:, depth] > reach)]
    lines = lines[np.abs(offsets_to_nearest(lines[:, 0, side], seen)) > reach]
    places = thinned(np.sort(lines[:, 0, side]), reach)
    if not len(places):
        return 0, 0
    a = np.vstack([stroke.points[:-1] for stroke in witness.strokes])
    b = np.vstack([stroke.points[1:] for stroke in witness.strokes])
    low, high = np.minimum(a[:, side], b[:, side]), np.maximum(a[:, side], b[:, side])
    counts = np.zeros(2, int)
    for place in places[:: 1 + len(places) // MOST_RAYS]:
        met = (low < place + reach) & (high > place - reach)
        start, step = a[met], b[met] - a[met]
        t = ((place - start[:, side]) / (step[:, side] + 1e-30)).clip(0, 1)
        outline = (start[:, depth] + t * step[:, depth]) * view.side
        own = lines[np.abs(lines[:, 0, side] - place) <= reach][..., depth] * view.side
        counts += own.max() > outline.max() - reach, own.min() < outline.min() + reach
    return int(counts[0]), int(counts[1])
