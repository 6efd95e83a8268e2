"""The working state while a sheet's strokes are sorted by role."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats, Ints
from ...model.sheet import Sheet
from ...model.stroke import Stroke
from ...strokes.measures import box_around, boxes_of, diagonal_of, ends_of, lengths_of, shapes_of

TOUCH_DISTANCE = 3e-4  # of the sheet's diagonal: about half the width of a thin pen on an A4 sheet


class AnnotationState:
    """The strokes and their geometry. `kept` marks those that may still be edges of the part."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.strokes = sheet, sheet.strokes
        self.ends, self.boxes = ends_of(sheet.strokes), boxes_of(sheet.strokes)  # (n, 2, 2)
        self.diagonal = diagonal_of(box_around(self.boxes))
        self.reach = max(TOUCH_DISTANCE * self.diagonal, sheet.rounding)
        self.kept = np.ones(len(sheet.strokes), bool)  # (n,), like the next two
        self.solid = np.array([not stroke.hidden for stroke in sheet.strokes])
        self.straight = np.array([stroke.kind == "line" for stroke in sheet.strokes])
        self.set_aside = Counter(sheet.set_aside)
        self.marks = {role: list(strokes) for role, strokes in sheet.marks.items()}
        self.outline = np.zeros_like(self.kept)  # drawn with a pen that no annotation has

    @cached_property
    def lengths(self) -> Floats:
        """(n,) the lengths of the strokes."""
        return lengths_of(self.strokes)

    @cached_property
    def letter_height(self) -> float:
        """That of the smaller texts; 0 if there are none."""
        return float(np.quantile([label.height for label in self.sheet.labels] or [0], 0.25))

    @cached_property
    def shapes(self) -> Floats:
        """(n,) the strokes as shapely line strings."""
        return shapes_of(self.strokes)

    @cached_property
    def tree(self) -> shapely.STRtree:
        """An index of all the strokes, kept or not."""
        return shapely.STRtree(self.shapes)

    def near(self, point: Floats, reach: float = 0.0) -> Ints:
        """The kept solid strokes that pass by a point."""
        found = self.tree.query(shapely.Point(point), "dwithin", reach or self.reach)
        return np.sort(found[(self.kept & self.solid)[found]])

    def free_ends(self) -> Bools:
        """(n, 2) which ends touch no other kept stroke. A closed stroke has none."""
        points = shapely.points(self.ends.reshape(-1, 2))
        end, stroke = self.tree.query(points, "dwithin", self.reach)
        touching = end[(stroke != end // 2) & self.kept[stroke]]
        free = np.bincount(touching, minlength=len(points)).reshape(-1, 2) == 0
        apart = np.linalg.norm(self.ends[:, 0] - self.ends[:, 1], axis=1) > self.reach
        return free & (apart | self.straight)[:, None]

    def drop(self, which: Ints | Bools | list[int], role: str) -> None:
        """Set strokes aside under a role, unless they are set aside already."""
        dropped = np.zeros_like(self.kept)
        dropped[which] = True
        if len(found := np.flatnonzero(dropped & self.kept)):
            self.kept[found] = False
            self.set_aside[role] += len(found)
            self.marks.setdefault(role, []).extend(self.strokes[index] for index in found)

    def drop_annotation(self, which: Ints | list[int], role: str) -> None:
        """Like `drop`, but strokes in the outlines' pen are kept."""
        self.drop([index for index in which if not self.outline[index]], role)

    def shorten(self, index: int, end: int, point: Floats) -> None:
        """Move one end of a line back to a (2,) point on it."""
        self.ends[index, end] = point
        self.boxes[index] = np.sort(self.ends[index], axis=0)
        line = replace(self.strokes[index], points=self.ends[index].copy())
        self.strokes = (*self.strokes[:index], line, *self.strokes[index + 1 :])

    def remaining(self) -> list[Stroke]:
        """The kept strokes."""
        return [self.strokes[index] for index in np.flatnonzero(self.kept)]
