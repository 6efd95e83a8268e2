"""The core's `Settings` as Blender properties."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from dataclasses import Field, asdict, fields, replace
from typing import Any

import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty
from bpy.types import UILayout

from ..core.settings import Settings

GROUPS = tuple(dict.fromkeys(field.metadata["group"] for field in fields(Settings)))
READING = "Views and Units"  # the group that acts on the file, before there are curves


def names_in(group: str) -> list[str]:
    """The settings of one group."""
    return [field.name for field in fields(Settings) if field.metadata["group"] == group]


def as_typed(value: float) -> float:
    """The decimal number that a float32 property stands for: 0.66, not 0.660000026."""
    return float(f"{value:.6g}")


def _property(field: Field) -> Any:
    about = field.metadata
    common = {"name": about["label"], "description": about["help"], "default": field.default}
    common["options"] = set()  # not animatable
    if "choices" in about:
        # A .blend file stores the number, which must not change when a choice is added.
        items = [
            (each, each.title() if len(each) > 2 else each, "", zlib.crc32(each.encode()) >> 16)
            for each in about["choices"]
        ]
        return EnumProperty(items=items, **common)
    if isinstance(field.default, bool):
        return BoolProperty(**common)
    if isinstance(field.default, str):
        return StringProperty(**common)
    common |= {"min": about["min"], "max": about["max"]}
    if isinstance(field.default, int):
        return IntProperty(**common)
    share = (about["min"], about["max"]) == (0, 1)
    return FloatProperty(subtype="FACTOR" if share else "NONE", precision=3 - share, **common)


class SettingsProperties:
    """Gives an operator or a property group one property for each setting."""

    __annotations__ = {field.name: _property(field) for field in fields(Settings)}


def read(holder: Any) -> Settings:
    """The settings that such an operator or group holds."""
    values: dict[str, Any] = {}
    for field in fields(Settings):
        value = getattr(holder, field.name)
        values[field.name] = as_typed(value) if isinstance(value, float) else value
    return Settings(**values)


def unrounded(held: Settings, exact: Settings) -> Settings:
    """The `held` settings, with the `exact` values wherever float32 has only rounded them."""
    numbers = {name: value for name, value in asdict(exact).items() if isinstance(value, float)}
    same: dict[str, Any] = {
        name: value
        for name, value in numbers.items()
        if as_typed(float(np.float32(value))) == getattr(held, name)
    }
    return replace(held, **same)


def write(holder: Any, settings: Settings, names: Iterable[str] | None = None) -> None:
    """Give an operator or property group these settings, or only the named ones."""
    for name in names or (field.name for field in fields(Settings)):
        setattr(holder, name, getattr(settings, name))


def draw(layout: UILayout, holder: Any, group: str) -> None:
    """Lay out one group's settings."""
    layout.use_property_decorate = False
    column = layout.column()
    for name in names_in(group):
        row = column.row()
        # Numbers and checkboxes hold their own labels, which half a sidebar would cut short.
        row.use_property_split = isinstance(getattr(holder, name), str)
        row.prop(holder, name)
