"""The panel's lists of features and dimensions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from bpy.types import Collection, Object

from . import tree

if TYPE_CHECKING:
    from ...core.dimensions import Design

_T = TypeVar("_T")
TYPES = {bool: "switch", int: "count", float: "value", str: "text"}  # the property that edits each


def show(drawing: Collection, design: Design) -> None:
    """Make the lists say what a design has."""
    from .. import parameters  # here, to keep the features out of Blender's start-up

    about, unit = drawing.three_view, float(design.figure_unit)
    about.unit = design.unit or "sheet's units"
    for item, feature in _paired(about.features, design.part.features):
        item.name, item.id = parameters.description(feature, unit), feature.id
        item.kind, item.operation = feature.kind, feature.operation.upper()
        values = parameters.values_of(feature, unit)
        for entry, (name, value) in _paired(item.parameters, list(values.items())):
            entry.name, entry.feature, entry.type = name, feature.id, TYPES[type(value)]
            entry.present, entry.applies = str(value), parameters.applies(name, values)
    for item, figure in _paired(about.dimensions, design.figures):
        item.name, item.number, item.view = figure.label, figure.number, figure.view
        item.present, item.state, item.message = str(figure.value), figure.state, figure.message
        item.tied = figure.ends is not None


def objects_of(drawing: Collection, feature: int) -> list[Object]:
    """The primitives that a feature builds."""
    return [obj for obj in tree.members(drawing, "PRIMITIVE") if obj.three_view.feature == feature]


def _paired(items: Any, values: Sequence[_T]) -> Iterator[tuple[Any, _T]]:
    """A list's items, one for each value. They are kept, since the user may be dragging one."""
    while len(items) > len(values):
        items.remove(len(items) - 1)
    while len(items) < len(values):
        items.add()
    return zip(items, values, strict=True)
