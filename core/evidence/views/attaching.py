"""Orient the views that the layout does not: sections, and views out of line or on later pages.

A camera is a view's rotation. Stations are the coordinates at which its strokes end or turn back.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...geometry.arrays import Floats
from ...model.facts import CuttingLine, Facts
from ...model.tolerances import SLOPPY
from ...notation.lengths import stated_scale
from ...strokes.islands import Island
from ...strokes.measures import offsets_to_nearest
from ..roles.scale import agreed
from .kinds import captions, looks_pictorial
from .page import Page
from .size import Size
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
    def scalings(self) -> list[Figure]:
        """The figure at each possible scale: its page's, its caption's and its dimensions'."""
        size = self.size
        written = captions(self.page, self.island, re.compile(r".*\d ?: ?\d"))
        scales = [scale for label in written if (scale := stated_scale(label.text))]
        dimensions = [[each] for each in self.facts.dimensions]
        if ratio := agreed(dimensions, self.page.annotated.reach)[0].value:
            scales.append(size.scale * ratio * size.factor / size.figure_unit)
        others = [s for s in scales if abs(s / size.scale - 1) > 0.05]
        resized = (replace(size, scale=s, factor=size.factor * size.scale / s) for s in others)
        return [self, *(replace(self, size=each) for each in resized)]


Posed = tuple[Figure, Camera]


def cutting_line(section: Figure, others: Sequence[Figure]) -> tuple[Figure, CuttingLine] | None:
    """The view on which a section is marked, and the mark."""
    letters = {figure.facts.letter for figure in others if figure is not section}
    marks = [(f, line) for f in others if f is not section for line in f.facts.cutting_lines]
    if section.facts.letter:
        return next((m for m in marks if m[1].letter == section.facts.letter), None)
    marks = [mark for mark in marks if mark[1].letter not in letters]
    return marks[0] if section.is_section and len(marks) == 1 else None


def attached(posed: Sequence[Posed], others: Sequence[Figure]) -> list[Posed]:
    """The posed views, and after them each of the others for which a camera is found."""
    posed, waiting = list(posed), sorted(others, key=lambda figure: -figure.island.length)
    while True:
        trials = ((f, how(f, posed)) for how in (_as_section, _by_extents) for f in waiting)
        figure, found = next((trial for trial in trials if trial[1]), (None, None))
        if not figure or not found:
            return posed
        waiting.remove(figure)
        posed.append(found)


def _extents(posed: Sequence[Posed]) -> Floats:
    """(3,) the part's extents; 0 where no view shows one."""
    return np.max([figure.extent @ np.abs(camera[:2]) for figure, camera in posed], axis=0)


def _as_section(section: Figure, posed: Sequence[Posed]) -> Posed | None:
    """The section as its arrows see it. What is cut away may leave it smaller than the part."""
    if not (mark := cutting_line(section, [figure for figure, _ in posed])):
        return None
    parent, line = next(camera for figure, camera in posed if figure is mark[0]), mark[1]
    along, known = int(np.abs(line.heading).argmin()), _extents(posed)
    options = []
    for figure in section.scalings:
        for camera in (c for c in _CAMERAS if c[2] @ (line.heading @ parent[:2]) < -0.5):
            due = np.abs(camera[:2]) @ known
            excess = np.where(due > 0, figure.extent - due, 0) / known.max()
            if excess.max() < 3 * SLOPPY:
                turned = 1 - camera[along] @ parent[along]
                options.append((np.abs(excess).sum() + NOT_TURNED * turned, (figure, camera)))
    if not options:
        return None
    figure, camera = min(options, key=lambda option: option[0])[1]
    return replace(figure, facts=replace(figure.facts, letter=line.letter)), camera


def _by_extents(view: Figure, posed: Sequence[Posed]) -> Posed | None:
    """The view as taken by the camera under which it agrees best with the others."""
    known = _extents(posed)
    reach = SLOPPY * float(np.linalg.norm(known))
    stations = [np.sort(np.concatenate([_stations(each, k) for each in posed])) for k in range(3)]
    options = []
    for figure in view.scalings:
        twins = [c for other, c in posed if np.abs(other.extent - figure.extent).max() < reach]
        for camera in _CAMERAS:
            due = np.abs(camera[:2]) @ known
            if (np.abs(figure.extent - due)[due > 0] > reach).any():
                continue
            if not due.all() and (twins or looks_pictorial(view.island)):
                continue
            own = [_stations((figure, camera), k) for k in range(3)]
            misses = np.concatenate(list(map(offsets_to_nearest, own, stations)))
            merit = np.mean(np.abs(misses[np.isfinite(misses)]) < reach / 5)
            facing = np.array([camera[2] @ other[2] for _, other in posed])
            length = figure.island.length * figure.size.factor
            lengths = np.array([other.island.length * other.size.factor for other, _ in posed])
            alike = np.abs(lengths - length) < SAME_LINES * length
            alike &= [other.page is not figure.page for other, _ in posed]
            merit += NEW_AXIS * (not facing.any()) + NEW_SIDE * (facing.max() < 1)
            merit += 2 * NEW_SIDE * (alike & (facing > 0)).any()
            merit += NOT_TURNED / 2 * (camera[:2] == posed[0][1][:2]).all(1).any()
            options.append((merit, (figure, camera)))
    return max(options, key=lambda option: option[0])[1] if options else None


def _stations(view: Posed, axis: int) -> Floats:
    """A view's stations along one of the part's axes, in mm from the lowest."""
    figure, camera = view
    for along in np.flatnonzero(camera[:2, axis]):
        places = figure.island.stations[along] * camera[along, axis] * figure.size.factor
        return places - places.min()
    return np.empty(0)
