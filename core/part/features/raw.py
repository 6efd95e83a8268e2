"""The feature of a primitive that fits no other kind."""

from __future__ import annotations

from dataclasses import dataclass

from ..faces import Survey
from ..shapes import Primitive
from .base import Builder, Feature


@dataclass(frozen=True, eq=False, kw_only=True)
class Raw(Feature):
    """A primitive as it is. It has no parameters, and follows no face."""

    kind = "raw"

    primitive: Primitive

    @classmethod
    def from_primitive(cls, index: int, survey: Survey) -> Raw:
        return cls(primitive=survey.primitives[index])

    def build(self, builder: Builder) -> tuple[Primitive, ...]:
        return (self.primitive,)

    def describe(self) -> str:
        return f"{self.primitive.role} ({self.primitive.kind})"
