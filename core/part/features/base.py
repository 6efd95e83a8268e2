"""What every feature offers, and the builder that lets it follow other features' faces."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from ...errors import SettingsError
from ...geometry.arrays import Floats, Ints, distinct_rows, norm
from ...model.tolerances import PARALLEL
from ..faces import Face, Survey
from ..shapes import Operation, Primitive, Revolution, Shape

_FINE_GRID = 2.0**-40  # mm: for measuring a shape's mesh, where snapping is not wanted


@dataclass(frozen=True, eq=False, kw_only=True)
class Feature(ABC):
    """One step of a part's design. Lengths are in mm, and angles in degrees."""

    kind: ClassVar[str]
    sizes: ClassVar[tuple[str, ...]] = ()  # the parameters that are greater than 0, or None
    options: ClassVar[tuple[str, ...]] = ()  # its other parameters

    id: int = -1  # a recognised feature has the index of its first primitive
    operation: Operation = "difference"
    sources: tuple[int, ...] = ()  # the indices of the primitives in which it was recognised
    # Those primitives. They stand for the feature until it is changed or one of its faces moves,
    # so that recognition never alters a solid that has been checked. `replace` drops them.
    found: tuple[Primitive, ...] = field(default=(), init=False, repr=False)

    @classmethod
    def recognise(cls, run: Sequence[int], survey: Survey) -> Iterator[Feature]:
        """The features of this kind among the unclaimed primitives of a run of one operation."""
        for index in run:
            if feature := cls.from_primitive(index, survey):
                yield feature.found_in([index], survey)

    @classmethod
    def from_primitive(cls, index: int, survey: Survey) -> Feature | None:
        """The feature of this kind that one primitive makes alone, if any."""
        return None

    @abstractmethod
    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        """The primitives that its parameters give."""

    @abstractmethod
    def describe(self) -> str:
        """The feature in a designer's words."""

    @property
    def faces(self) -> tuple[Face, ...]:
        """The faces that it follows."""
        return ()

    @property
    def parameters(self) -> dict[str, Any]:
        """The values that `with_parameters` can change, by name."""
        return {name: getattr(self, name) for name in (*self.sizes, *self.options)}

    def with_parameters(self, **values: Any) -> Self:
        """The feature with some parameters changed."""
        for name in values.keys() - self.parameters.keys():
            known = ", ".join(self.parameters) or "no parameters"
            raise SettingsError(f"This {self.kind} has no {name}. It has {known}.")
        return replace(self, **values).checked()

    def checked(self) -> Self:
        """The feature itself. Raises SettingsError if it cannot have these parameters."""
        for name in self.sizes:
            value = getattr(self, name)
            if value is not None and not all(0 < each < math.inf for each in np.ravel(value)):
                raise SettingsError(f"The {name.replace('_', ' ')} must be greater than 0.")
        return self

    def found_in(self, sources: Sequence[int], survey: Survey) -> Self:
        """The feature as the one that some of the surveyed primitives make."""
        found = tuple(survey.primitives[index] for index in sources)
        own = replace(self, id=min(sources), operation=found[0].operation, sources=tuple(sources))
        return own.standing_for(found)

    def with_id(self, id: int) -> Self:
        """The same feature under another id."""
        return replace(self, id=id).standing_for(self.found)

    def standing_for(self, found: tuple[Primitive, ...]) -> Self:
        """The feature itself, which has just been made, with the primitives that stand for it."""
        object.__setattr__(self, "found", found)
        return self


class Builder:
    """Builds the primitives of a part's features, and tells each how its faces have moved."""

    def __init__(self, features: Sequence[Feature]) -> None:
        self.built: dict[Feature, tuple[Primitive, ...]] = {}
        self._shapes: dict[int | None, Shape] = {}
        self._joined = [feature for feature in features if feature.operation == "union"]
        self._vertices: dict[Shape, Floats] = {}
        for feature in (*features, *features):  # twice, since a later cut may make a face
            stands = feature.found and not any(map(self.shift, feature.faces))
            self.built[feature] = own = feature.found if stands else feature.checked().build(self)
            if len(own) == len(makers := feature.sources or (feature.id,)):
                self._shapes.update(zip(makers, (each.shape for each in own)))

    def shift(self, face: Face) -> float:
        """How far a face has moved along its normal since it was measured."""
        shape = self._shapes.get(face.maker)
        if shape is None or face.shape is None or shape is face.shape:
            return 0.0
        old, new = (self._levels(each, face.normal) for each in (face.shape, shape))
        if len(old) != len(new):
            old, new = old[[0, -1]], new[[0, -1]]
        return round(float(np.interp(face.level, old, new - old)), 9)

    def farthest(self, direction: Floats) -> float:
        """The level along a direction beyond which the part has no material."""
        shapes = (each.shape for feature in self._joined for each in self.built.get(feature, ()))
        return max((float(self._levels(shape, direction)[-1]) for shape in shapes), default=0.0)

    def _levels(self, shape: Shape, direction: Floats) -> Floats:
        """The ascending levels of a shape's two ends, and of a turned shape's shoulders."""
        if isinstance(shape, Revolution) and norm(shape.spin.frame[:2] @ direction) < PARALLEL:
            heights = shape.outline.points[:, 1] * (shape.spin.frame[2] @ direction)
            return shape.anchor @ direction + np.unique(heights.round(9))
        if shape not in self._vertices:
            self._vertices[shape] = shape.mesh(_FINE_GRID).vertices
        levels = self._vertices[shape] @ direction
        return np.array([levels.min(), levels.max()])


def figure(value: float) -> str:
    """A length as it is written in a description."""
    return f"{round(value, 2 if value >= 1 else 3):g}"


def clusters(rows: Floats, tolerance: float) -> Ints:
    """A label for each of (n, k) rows. Rows share one if no gap parts them in any column."""
    if len(rows) < 2 or np.ptp(rows, axis=0).max() <= tolerance:
        return np.zeros(len(rows), int)
    order, labels = rows.argsort(0), np.empty(rows.shape, int)
    ascending = np.take_along_axis(rows, order, 0)
    gaps = np.diff(ascending, axis=0, prepend=ascending[:1]) > tolerance
    np.put_along_axis(labels, order, gaps.cumsum(0), 0)
    return distinct_rows(labels)[1] if rows.shape[1] > 1 else labels[:, 0]
