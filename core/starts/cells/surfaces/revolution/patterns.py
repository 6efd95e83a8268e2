"""Score how much of a surface of revolution is drawn: its rims (circles) and four outlines."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .....geometry.arrays import Bools, Floats
from .....geometry.probes import FIVE_PLACES
from .....model.drawing import ACROSS
from .....model.stroke import Stroke
from .....settings import Settings
from .....strokes.buckets import along
from ..candidates import ProposerInput
from .axes import ANGLE_MARGIN, COMPASS, RevolutionAxis


@dataclass(frozen=True, eq=False)
class OutlinePattern:
    """What the views show of one surface. Arrays of four run east, north, west and south."""

    kind: str  # "cone", "sphere", "cap", "torus" or "spline"
    quadrants: Bools  # (4,) anticlockwise from each direction, whether it may lie there
    whole: bool  # its rims go all the way round
    shown: Bools  # (4,) some view would show the outline on that side
    due: Bools  # (4,) it is shown, and the surface reaches that side
    drawn: Bools  # (4,) the outline there is due and drawn
    rim: float  # the share of its rims that is drawn

    @property
    def complete(self) -> bool:
        """Whether every outline that is due is drawn."""
        return bool((self.drawn == self.due).all())

    @property
    def plain(self) -> bool:
        """Whether it is so clearly a whole cone or torus that its outlines are nothing else."""
        return self.kind in ("cone", "torus") and self.whole and self.rim > 0 and self.complete

    @property
    def sound(self) -> bool:
        """Whether a faultless drawing could look so: with a rim, and an outline in each view."""
        in_each_view = (self.drawn | ~self.due).reshape(2, 2).any(0).all()
        return self.rim > 0 and bool(in_each_view if self.whole else self.complete)

    @property
    def score(self) -> float:
        """Chao's possibility score. The rim counts two points and each outline one, but a sphere
        has one point in each view.
        """
        if self.kind in ("sphere", "cap"):
            views = self.drawn.reshape(2, 2).any(0).sum()
            return float((self.rim > 0) + views) / (1 + self.shown.sum() // 2)
        return float(2 * self.rim + self.drawn.sum()) / (2 + self.due.sum())

    def passes(self, settings: Settings) -> bool:
        """Whether it reaches its kind's threshold. A spline fits any curve, so must repeat."""
        threshold = {
            "cone": settings.threshold_cone if self.whole else settings.threshold_cut_cone,
            "sphere": settings.threshold_sphere,
            "cap": settings.threshold_cap,
        }.get(self.kind, settings.threshold_torus)
        fewest = 2 + self.whole if self.kind == "spline" else 1
        return bool(self.drawn.sum() >= fewest and self.score >= threshold)


def pattern_of(
    evidence: ProposerInput, turning_axis: RevolutionAxis, meridian: Stroke, corners: Floats
) -> OutlinePattern:
    """The pattern of a stroke in (radius, height), which ends sharply at the radii `corners`."""
    slack = meridian.slack + turning_axis.slack
    reach = evidence.lookups[0].reach + slack
    kind = _kind_of(meridian, reach)
    points = along(meridian, FIVE_PLACES)[0]
    axis, centres = turning_axis.axis, turning_axis.centre[None]
    (drawn,), shown = outlines_drawn(evidence, axis, centres, points[None], slack)
    extremes = np.append(meridian.points[[0, -1], 0], meridian.bounds[:, 0])
    own = (np.abs(extremes[:, None] - turning_axis.radii) <= reach).any(0)
    arcs = own | ~own.any()
    reached = turning_axis.reaches[arcs].any(0)
    quadrants = turning_axis.covers[arcs].any(0) | (kind in ("sphere", "cap") and not own.any())
    due = (reached | ~reached.any()) & shown
    radii = _rim_radii(meridian, corners, reach)
    rims = (np.abs(radii[:, None] - turning_axis.radii) <= reach).any(1)
    lacking = kind == "cone" and (due & ~drawn).any()
    if lacking and rims.sum() >= (1 if evidence.unexplained else 2):
        # A pocket or a flat may cut away the place of an outline, and with it one of its ends.
        off_axis = meridian.points[np.abs(meridian.points[:, 0]) > reach]
        ends = _about(axis, centres, off_axis[None])[0]
        due &= drawn | (evidence.share_drawn(ends, slack) == 1).all(1)
    # With no rim to look for, only a full set of outlines supports it.
    rim = rims.mean() if len(rims) else max(own.any(), 0.5 * drawn[due].all())
    rim = max(rim, 0.5 * (own.any() and drawn.all()))  # a rim that is rounded off is not drawn
    return OutlinePattern(kind, quadrants, bool(reached.all()), shown, due, drawn & due, float(rim))


def _kind_of(meridian: Stroke, reach: float) -> str:
    if meridian.kind != "arc":
        return "cone" if meridian.kind == "line" else "spline"
    if meridian.centre[0] != 0:
        return "torus"
    return "sphere" if abs(meridian.bounds[1, 0] - meridian.radius) <= reach else "cap"


def _rim_radii(meridian: Stroke, corners: Floats, reach: float) -> Floats:
    """The radii that the end view must show: of the sharp ends, and where an arc turns back."""
    turns = [
        meridian.centre[0] + side * meridian.radius
        for side, angle in ((1, 0), (-1, math.pi))
        if meridian.kind == "arc"
        and (angle - meridian.start + ANGLE_MARGIN) % math.tau < meridian.sweep + 2 * ANGLE_MARGIN
    ]
    return np.append(corners[corners > reach], turns)


def _about(axis: int, centres: Floats, meridians: Floats) -> Floats:
    """(n, 4, points, 3) places of (n, points, 2) meridians on each side of their centres."""
    places = np.empty((len(centres), 4, meridians.shape[1], 3))
    spokes = COMPASS[:, None] * meridians[:, None, :, :1]
    places[..., ACROSS[axis]] = centres[:, None, None] + spokes
    places[..., axis] = meridians[:, None, :, 1]
    return places


def outlines_drawn(
    evidence: ProposerInput, axis: int, centres: Floats, meridians: Floats, slack: float
) -> tuple[Bools, Bools]:
    """Whether (n, points, 2) meridians are drawn on each side of their centres, (n, 4).

    Also which of the four sides the views show at all.
    """
    drawn, shown = np.zeros((len(centres), 4), bool), np.zeros(4, bool)
    for lookup in evidence.showing(axis):
        k, up = int(lookup.view.axis == ACROSS[axis][0]), lookup.view.across.index(axis)
        points = np.empty((2, *meridians.shape))
        points[..., 1 - up] = centres[:, k, None] + [[[1]], [[-1]]] * meridians[..., 0]
        points[..., up] = meridians[..., 1]
        shown[k::2] = True
        drawn[:, k::2] |= meridians.shape[1] / 2 < lookup.drawn(points, slack).sum(2).T
    return drawn, shown
