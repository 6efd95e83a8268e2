"""A part: its features in order, and the one place where they become primitives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, groupby
from typing import Any

from ..errors import SettingsError
from ..geometry.mesh import Mesh
from ..model.drawing import Drawing
from .faces import Survey
from .features import KINDS
from .features.base import Builder, Feature
from .features.pattern import with_patterns
from .shapes import Primitive, evaluate


@dataclass(frozen=True, eq=False)
class Part:
    """Features that are applied in turn. The first one joins."""

    features: tuple[Feature, ...]

    @staticmethod
    def of(
        primitives: Sequence[Primitive],
        drawing: Drawing,
        mesh: Mesh | None = None,
        threads: Sequence[str] = (),
    ) -> Part:
        """The features that some primitives make. `mesh` saves evaluating their solid again.

        `threads` has a designation for each primitive, in place of the drawing's callouts.
        """
        mesh = mesh or evaluate(primitives, drawing.tolerances.grid)
        survey, features = Survey(primitives, drawing, mesh, threads), list[Feature]()
        for _, indices in groupby(range(len(primitives)), lambda k: primitives[k].operation):
            run, found = list(indices), list[Feature]()
            for kind in KINDS:
                found += kind.recognise(run, survey)
                claimed = {index for feature in found for index in feature.sources}
                run = [index for index in run if index not in claimed]
            features += sorted(with_patterns(found, survey), key=lambda feature: feature.id)
        return Part(tuple(features))

    @cached_property
    def _built(self) -> list[tuple[float, Primitive, int]]:
        """Each primitive, between its place and its feature's id."""
        built = [
            (place, primitive, feature.id)
            for feature, own in Builder(self.features).built.items()
            for place, primitive in zip((*feature.sources, *[math.inf] * len(own)), own)
        ]
        # Like operations commute, so each run can keep the order in which it was found.
        runs = groupby(built, lambda entry: entry[1].operation)
        return [entry for _, run in runs for entry in sorted(run, key=lambda entry: entry[0])]

    @cached_property
    def primitives(self) -> tuple[Primitive, ...]:
        """What Blender and STEP get. An unchanged part gives those that it was made of."""
        return tuple(primitive for _, primitive, _ in self._built)

    @cached_property
    def owners(self) -> tuple[int, ...]:
        """For each primitive, the id of the feature that builds it."""
        return tuple(id for *_, id in self._built)

    @property
    def threads(self) -> dict[int, str]:
        """The designation of each tapped hole or pattern of them, by its id."""
        return {f.id: name for f in self.features if (name := f.parameters.get("thread"))}

    def with_ids(self, owners: Sequence[int], taken: Iterable[int] = ()) -> Part:
        """A newly recognised part, with the ids that its primitives' features had before.

        A feature whose primitives had none (-1) gets an id that is not among those `taken`.
        """
        fresh, features = count(max([-1, *owners, *taken]) + 1), dict[int, Feature]()
        for feature in self.features:
            earlier = (owners[k] for k in sorted(feature.sources))
            id = next((id for id in earlier if id >= 0 and id not in features), None)
            id = next(fresh) if id is None else id
            features[id] = feature.with_id(id)
        return Part(tuple(features.values()))

    def with_parameters(self, id: int, **values: Any) -> Part:
        """The part with some parameters of one feature changed."""
        if all(feature.id != id for feature in self.features):
            raise SettingsError(f"The part has no feature {id}.")
        return Part(tuple(f.with_parameters(**values) if f.id == id else f for f in self.features))

    def report(self) -> list[dict[str, Any]]:
        """The features as data that JSON can hold."""
        return [
            {
                "id": feature.id,
                "kind": feature.kind,
                "operation": feature.operation,
                "description": feature.describe(),
                "parameters": {name: _plain(value) for name, value in feature.parameters.items()},
                "primitives": sorted(feature.sources),
            }
            for feature in self.features
        ]


def _plain(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        return {name: _plain(each) for name, each in value._asdict().items()}
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    return round(float(value), 6) if isinstance(value, float) else value
