"""A profile that is revolved: a shaft, a dome, a groove, or a bore that is no standard hole."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..faces import Survey
from ..shapes import Primitive, moved
from ..shapes.turned import Turned
from .base import Builder, Feature, figure


@dataclass(frozen=True, eq=False, kw_only=True)
class Revolve(Feature):
    """A revolved profile. `diameter` stretches it from its axis, and `length` from its low end."""

    kind = "revolve"
    sizes = ("diameter", "length")

    diameter: float  # the greatest
    length: float | None  # None for a sphere or a torus, which keeps its proportions
    template: Primitive

    @classmethod
    def from_primitive(cls, index: int, survey: Survey) -> Revolve | None:
        primitive = survey.primitives[index]
        if primitive.clips or not isinstance(shape := primitive.shape, Turned):
            return None
        length = shape.dimensions.get("depth")
        return cls(diameter=_diameter(shape), length=length, template=primitive)

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        shape = self.template.shape
        assert isinstance(shape, Turned)
        old, stretch = shape.dimensions, self.diameter / _diameter(shape)
        new = {name: stretch * value for name, value in old.items() if "radius" in name}
        new |= {"depth": self.length} if self.length else {}
        resized = shape.resized(**new)
        assert isinstance(resized, Turned)
        drop = shape.section().bounds[0, 1] - resized.section().bounds[0, 1] if self.length else 0
        return (moved(replace(self.template, shape=resized), drop * shape.spin.frame[2]),)

    def describe(self) -> str:
        if self.operation != "union":  # its profile may reach into the air
            return f"revolved {self.template.role}"
        length = f", {figure(self.length)} long" if self.length else ""
        return f"⌀{figure(self.diameter)} revolved {self.template.role}{length}"


def _diameter(shape: Turned) -> float:
    return 2 * float(shape.section().bounds[1, 0])
