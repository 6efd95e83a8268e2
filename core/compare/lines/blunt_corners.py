"""Blunt corners, where a sharp and a rounded solid differ by less than the facets' error."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats, max_of, norm
from ...model.drawing import Drawing, View
from ...model.tolerances import WIDEST_FACET
from ...strokes.buckets import along
from ...strokes.measures import ends_of
from .edges import FLAT, Edges
from .faults import Fault

_BLUNT_TURN = math.radians(30)  # a sharper corner is never taken for a fillet
_TANGENT_TURN = math.radians(1)  # two strokes that turn less make no corner
_TURN_ERROR = 0.1  # of an arc's sweep: how far the corner's turn may differ from it


def with_fillets(edges: Edges, drawing: Drawing) -> Edges:
    """The edges, with `rounded` set where a view shows one end-on as a very flat arc.

    In a picture, so is each blunt edge of a curved face.
    """
    rounded, turns = np.zeros(len(edges.ends), bool), np.abs(edges.turns)
    blunt = np.flatnonzero(edges.sharp & (turns < _BLUNT_TURN))
    if drawing.is_traced:  # a traced arc seldom runs into its neighbour at an exact tangent
        curved = (edges.bends[edges.sides[blunt]] > FLAT).any(1)
        rounded[blunt] = curved & (turns[blunt] < WIDEST_FACET)
    for view in drawing.views if len(blunt) else ():
        flat = edges.ends[blunt][..., view.across]
        for arc in (s for s in view.strokes if s.kind == "arc" and s.sweep < _BLUNT_TURN):
            middle = along(arc, np.array([0.5]))[0][0]
            near = max_of(norm(flat - middle)) < edges.chord
            rounded[blunt] |= near & (np.abs(turns[blunt] - arc.sweep) < _TURN_ERROR * arc.sweep)
    return replace(edges, rounded=rounded) if rounded.any() else edges


def marks_blunt_corner(fault: Fault, edges: Edges, drawing: Drawing) -> bool:
    """Whether an extra line runs along a corner that another view draws and the mesh smooths."""
    if fault.kind != "extra" or fault.stroke.kind != "line":
        return False
    own, reach = next(v for v in drawing.views if v.name == fault.view), drawing.tolerances.reach
    low, high = np.zeros((2, 3))
    low[list(own.across)], high[list(own.across)] = fault.stroke.bounds
    for view in (view for view in drawing.views if view.axis != own.axis):
        shared = 3 - view.axis - own.axis
        if high[shared] - low[shared] > reach:
            continue
        for corner in _blunt_corners(view, view.across.index(shared), low[shared], reach):
            there = max_of(norm(edges.ends[..., view.across] - corner)) < reach
            spans = np.clip(edges.ends[there, :, view.axis], low[view.axis], high[view.axis])
            if np.ptp(spans, axis=1).sum() > fault.stroke.length - reach:
                return True
    return False


def _blunt_corners(view: View, across: int, level: float, gap: float) -> Floats:
    """(n, 2) the points at one u or v where an arc meets a stroke with a slight turn."""
    strokes = [
        stroke
        for stroke in view.strokes
        if stroke.kind != "curve"
        and min(abs(stroke.points[end, across] - level) for end in (0, -1)) < 2 * gap
    ]
    ends = ends_of(strokes).reshape(-1, 2)
    tangents = [along(stroke, np.array([0.0, 1.0]))[1] for stroke in strokes]
    inward = (np.reshape(tangents, (-1, 2, 2)) * [[1], [-1]]).reshape(-1, 2)
    corners = []
    on_arc = np.repeat(np.array([stroke.kind == "arc" for stroke in strokes], bool), 2)
    for end in np.flatnonzero(on_arc & (np.abs(ends[:, across] - level) < gap)):
        straightest = (-inward[norm(ends - ends[end]) < gap] @ inward[end]).max()
        if math.cos(_BLUNT_TURN) < straightest < math.cos(_TANGENT_TURN):
            corners.append(ends[end])
    return np.reshape(corners, (-1, 2))
