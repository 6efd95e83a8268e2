"""Orient the views that the layout does not: sections, and views out of line or on later pages.

A camera is a view's rotation. Stations are the coordinates at which its strokes end or turn back.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats
from ...model.facts import CuttingLine, Facts
from ...model.tolerances import SLOPPY
from ...notation.lengths import stated_scale
from ...strokes.islands import Island
from ...strokes.measures import boxes_of, offsets_to_nearest
from ..roles.scale import agreed
from .kinds import captions, looks_pictorial, unboxed
from .page import Page
from .size import Size, standard_scale
from .unfolding import UPRIGHT, Camera

_QUARTER_TURN = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
_CAMERAS = [
    np.linalg.matrix_power(_QUARTER_TURN, turns) @ camera
    for turns in (0, 1, 3, 2)
    for camera in UPRIGHT.values()
]
SAME_LINES = 0.03  # of their length: views on two pages that differ less show the same side
# Bonuses for a camera, added to the share of the view's stations that other views repeat
NEW_AXIS, NEW_SIDE, NOT_TURNED = 0.3, 0.05, 0.03
CLOSE_MERIT = 0.12  # by which a way to place the views may trail the best, and still be tried
MOST_WAYS = 8
LEAST_REPEATED = 0.4  # of its stations, for a view at a scale of its own
LEAST_SECTION = 0.4  # of one of the part's extents: a smaller section shows only a detail


@dataclass(frozen=True, eq=False)
class Figure:
    """A group of strokes that shows the part, with its annotation and its scale."""

    page: Page
    island: Island
    facts: Facts
    size: Size

    @property
    def is_section(self) -> bool:
        """Whether it is hatched, or has a section's caption."""
        return bool(self.facts.hatching or self.facts.letter)

    @property
    def extent(self) -> Floats:
        """(2,) its width and height in the part's mm."""
        return self.island.size * self.size.factor

    @cached_property
    def looks_pictorial(self) -> bool:
        """Whether it seems to be seen from a corner, within any box that is drawn round it."""
        traced = self.page.sheet.traced
        return any(looks_pictorial(each, traced) for each in {self.island, unboxed(self.island)})

    @cached_property
    def scalings(self) -> list[Figure]:
        """The figure at each possible scale: its page's, its caption's and its dimensions'."""
        size, own = self.size, self.facts.dimensions
        written = captions(self.page, self.island, re.compile(r".*\d ?: ?\d"))
        scales = [scale for label in written if (scale := stated_scale(label.text))]
        if ratio := agreed([[each] for each in own], self.page.annotated.reach)[0].value:
            scales.append(size.scale * ratio * size.factor / size.figure_unit)
        others = [self.at(scale) for scale in scales if abs(scale / size.scale - 1) > 0.05]
        refuted = len(others) > 1 and math.isclose(*scales[-2:], rel_tol=0.05)
        return others if refuted else [self, *others]

    def at(self, scale: float) -> Figure:
        """The figure as drawn at another scale."""
        factor = self.size.factor * self.size.scale / scale
        return replace(self, size=replace(self.size, scale=scale, factor=factor))


Posed = tuple[Figure, Camera]
Options = list[tuple[float, Posed]]  # each after its merit


class Placement(NamedTuple):
    """Views with their cameras, and how well those that the layout does not place agree."""

    merit: float
    views: list[Posed]


def cutting_line(section: Figure, others: Sequence[Figure]) -> tuple[Figure, CuttingLine] | None:
    """The view on which a section is marked, and the mark."""
    letters = {figure.facts.letter for figure in others if figure is not section}
    marks = [(f, line) for f in others if f is not section for line in f.facts.cutting_lines]
    if section.facts.letter:
        return next((m for m in marks if m[1].letter == section.facts.letter), None)
    marks = [mark for mark in marks if mark[1].letter not in letters]
    return marks[0] if section.is_section and len(marks) == 1 else None


def placements(posed: Sequence[Posed], others: Sequence[Figure]) -> list[Placement]:
    """The best ways to add the other figures to the posed views, the likeliest first.

    All have the same figures in the same order. One for which no camera is found is left out.
    """
    found = [Placement(0.0, list(posed))]
    waiting = sorted(others, key=lambda figure: -figure.island.length)
    while True:
        trials = ((f, how) for how in (_as_section, _by_extents) for f in waiting)
        figure, how = next(((f, how) for f, how in trials if how(f, found[0].views)), (None, None))
        if not figure or not how:
            return found
        waiting.remove(figure)
        found = sorted(
            (
                Placement(earlier.merit + merit, [*earlier.views, view])
                for earlier in found
                for merit, view in how(figure, earlier.views)
            ),
            key=lambda each: -each.merit,
        )
        found = [each for each in found if each.merit > found[0].merit - CLOSE_MERIT][:MOST_WAYS]


def _extents(posed: Sequence[Posed]) -> Floats:
    """(3,) the part's extents; 0 where no view shows one."""
    return np.max([figure.extent @ np.abs(camera[:2]) for figure, camera in posed], axis=0)


def _as_section(section: Figure, posed: Sequence[Posed]) -> Options:
    """The section as its arrows see it. What is cut away may leave it smaller than the part."""
    if not (mark := cutting_line(section, [figure for figure, _ in posed])):
        return []
    parent, line = next(camera for figure, camera in posed if figure is mark[0]), mark[1]
    along, known = int(np.abs(line.heading).argmin()), _extents(posed)
    options = []
    for figure in section.scalings:
        for camera in (c for c in _CAMERAS if c[2] @ (line.heading @ parent[:2]) < -0.5):
            due = np.abs(camera[:2]) @ known
            excess = np.where(due > 0, figure.extent - due, 0) / known.max()
            if excess.max() < 3 * SLOPPY and (figure.extent > LEAST_SECTION * due).any():
                turned = 1 - camera[along] @ parent[along]
                options.append((np.abs(excess).sum() + NOT_TURNED * turned, (figure, camera)))
    if not options:
        return []
    figure, camera = min(options, key=lambda option: option[0])[1]
    return [(0.0, (replace(figure, facts=replace(figure.facts, letter=line.letter)), camera))]


def _by_extents(view: Figure, posed: Sequence[Posed]) -> Options:
    """The view as taken by each distinct camera that gives it the others' extents."""
    known = _extents(posed)
    reach = SLOPPY * float(np.linalg.norm(known))
    stations = [np.sort(np.concatenate([_stations(each, k) for each in posed])) for k in range(3)]
    options: dict[bytes, tuple[float, Posed]] = {}
    for figure in (*view.scalings, *_rescaled(view, known)):
        twins = [c for other, c in posed if np.abs(other.extent - figure.extent).max() < reach]
        for camera in _CAMERAS:
            due = np.abs(camera[:2]) @ known
            if (np.abs(figure.extent - due)[due > 0] > reach).any():
                continue
            if not due.all() and (twins or view.looks_pictorial):
                continue
            own = [_stations((figure, camera), k) for k in range(3)]
            misses = np.concatenate(list(map(offsets_to_nearest, own, stations)))
            repeated = np.abs(misses[np.isfinite(misses)]) < reach / 5
            if figure is not view and repeated.mean() < LEAST_REPEATED:
                continue
            if figure not in view.scalings and repeated.sum() < 4:  # only its two ends
                continue
            merit = float(repeated.mean()) + _habit((figure, camera), posed)
            seen = _appearance((figure, camera), reach)
            if merit > options.get(seen, (0.0,))[0]:
                options[seen] = merit, (figure, camera)
    return list(options.values())


def _rescaled(view: Figure, known: Floats) -> list[Figure]:
    """A view that states no scale, at each standard one that gives it one of the part's extents."""
    if view.facts.dimensions or len(view.scalings) > 1 or view.looks_pictorial:
        return []
    scales = view.size.scale * view.extent[:, None] / known[known > 0]
    standard = {s for each in scales[scales > 0] if (s := standard_scale(each, SLOPPY))}
    return [view.at(scale) for scale in sorted(standard - {view.size.scale})]


def _habit(view: Posed, posed: Sequence[Posed]) -> float:
    """The bonus for a camera that a drafter would choose, beside the views so far."""
    (figure, camera), (main, first) = view, posed[0]
    facing = np.array([camera[2] @ other[2] for _, other in posed])
    length = figure.island.length * figure.size.factor
    lengths = np.array([other.island.length * other.size.factor for other, _ in posed])
    alike = np.abs(lengths - length) < SAME_LINES * length
    alike &= [other.page is not figure.page or other.size != figure.size for other, _ in posed]
    bonus = NEW_AXIS * (not facing.any()) + NEW_SIDE * (facing.max() < 1)
    bonus += 2 * NEW_SIDE * (alike & (facing > 0)).any()
    bonus += NOT_TURNED / 2 * (camera[:2] == first[:2]).all(1).any()
    way = (figure.island.box - main.island.box).mean(0) * (figure.page is main.page)
    sense = -1 if main.page.stated_angle == "first" else 1
    return float(bonus + NOT_TURNED / 3 * (sense * way @ first[:2] @ camera[2] > 0))


def _appearance(view: Posed, reach: float) -> bytes:
    """A key that two cameras share if they look from one side, and the view is symmetric."""
    figure, camera = view
    middles = boxes_of(figure.island.strokes).mean(1) - figure.island.box.mean(0)
    cells = np.round(middles @ camera[:2] * figure.size.factor / (4 * reach)).astype(int)
    return camera[2].tobytes() + np.unique(cells, axis=0).tobytes()


def _stations(view: Posed, axis: int) -> Floats:
    """A view's stations along one of the part's axes, in mm from the lowest."""
    figure, camera = view
    for along in np.flatnonzero(camera[:2, axis]):
        places = figure.island.stations[along] * camera[along, axis] * figure.size.factor
        return places - places.min()
    return np.empty(0)
