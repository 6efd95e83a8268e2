"""A feature's parameters as the panel shows them: single values, lengths in the sheet's unit."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from ..core.dimensions import Design
from ..core.errors import SettingsError
from ..core.notation.callouts import parse_callout
from ..core.notation.threads import core_diameter
from ..core.part.features.base import Feature
from ..core.part.features.hole import Counterbore, Countersink

Value = bool | int | float | str
STEPS: dict[str, Any] = {
    "counterbore": Counterbore,
    "countersink": Countersink,
    "far_counterbore": Counterbore,
    "far_countersink": Countersink,
}
POINTS = ("centre", "origin", "circle_centre")
MOST_PLACES = 12  # of an irregular pattern; the panel has no room for more
# In a description: a number that is no angle, and no count as in "4X" or "a 2 × 3 grid"
_LENGTH = re.compile(r"(?<![\d.])\d+\.?\d*(?![\d.X°]|( × \d+)? grid)")
_SWITCHES = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def values_of(feature: Feature, unit: float) -> dict[str, Value]:
    """The feature's values by name. `unit` is the mm in one of the sheet's units.

    The names stay the same whatever the values are. One that does not apply now has 0.
    """
    found: dict[str, Value] = {}
    for name, value in feature.parameters.items():
        if name in STEPS:
            found[name] = value is not None
            found |= {f"{name}_{k}": float(getattr(value, k, 0)) for k in STEPS[name]._fields}
        elif name in ("count", "rows"):
            found[name] = int(value)
        elif isinstance(value, str):
            found[name] = str(value)
        elif name == "depth":
            found |= {"through": value is None} if _may_go_through(feature) else {}
            found[name] = float(value or 0)
        elif name == "row_pitch":
            found[name] = float(value or feature.parameters["pitch"])
        elif isinstance(value, int | float) or name == "point_angle":
            found[name] = float(value or 0)
    for name, (parameter, index, sign) in _coordinates(feature).items():
        found[name] = sign * float(np.ravel(feature.parameters[parameter])[index])
    return {
        name: float(value) / unit if is_length(name, value) else value
        for name, value in found.items()
    }


def is_length(name: str, value: Value) -> bool:
    """Whether a value is a length, and not an angle, a count, a switch or a text."""
    return isinstance(value, float) and "angle" not in name


def applies(name: str, values: dict[str, Value]) -> bool:
    """Whether a value has any effect, given the others."""
    step = next((each for each in STEPS if name.startswith(f"{each}_")), None)
    through = bool(values.get("through"))
    if name in ("depth", "point_angle"):
        return not through
    if name == "row_pitch":
        return values["rows"] != 1
    return (through or not name.startswith("far_")) and (not step or bool(values[step]))


def _parsed(text: str, feature: Feature) -> dict[str, Value]:
    """The values in a text such as "diameter=8; through=no; depth=5"."""
    known, found = values_of(feature, 1), dict[str, Value]()
    for entry in filter(str.strip, text.split(";")):
        name, equals, value = (each.strip() for each in entry.partition("="))
        if not equals or name not in known:
            names = ", ".join(known) or "nothing to change"
            raise SettingsError(f'"{entry.strip()}" is no NAME=VALUE. The feature has {names}.')
        try:
            kind = type(known[name])
            found[name] = _SWITCHES[value.lower()] if kind is bool else kind(value)
        except (KeyError, ValueError):
            raise SettingsError(f'The {name.replace("_", " ")} cannot be "{value}".') from None
    if not found:
        raise SettingsError('Give the values to change, such as "diameter=8".')
    return found


def _changes(feature: Feature, typed: dict[str, Value], unit: float, room: float) -> dict[str, Any]:
    """The core's parameters that some typed values stand for.

    A depth or a step that is only switched on is made no deeper than `room` mm.
    """
    if any(isinstance(value, float) and not math.isfinite(value) for value in typed.values()):
        raise SettingsError("A value must be a finite number.")
    new: dict[str, Any] = {k: float(v) * unit if is_length(k, v) else v for k, v in typed.items()}
    old = feature.parameters
    for name, (parameter, index, sign) in _coordinates(feature).items():
        if name in new:
            places = np.array(new.get(parameter, old[parameter]), float)
            places.flat[index] = sign * new.pop(name)
            rows = places.tolist()
            new[parameter] = tuple(map(tuple, rows) if places.ndim > 1 else rows)
    if "through" in new:
        new["depth"] = None if new.pop("through") else new.get("depth", old["depth"] or room)
    if new.get("point_angle") == 0:
        new["point_angle"] = None
    if new.get("thread") and "diameter" not in new:
        new["diameter"] = tap_drill(new["thread"], old["diameter"])
    for name, kind in STEPS.items():
        given = {k: new.pop(f"{name}_{k}") for k in kind._fields if f"{name}_{k}" in new}
        if given or name in new:
            diameter = new.get("diameter", old["diameter"])
            depth = min(diameter / 2, room)
            usual = Counterbore(1.75 * diameter, depth)
            step = old[name] or (usual if kind is Counterbore else Countersink(diameter + depth))
            new[name] = step._replace(**given) if new.get(name, True) else None
    return new


def with_values(id: int, typed: dict[str, Value], design: Design) -> Design:
    """The design with some values of one feature changed."""
    room = float(design.blank.size.min()) / 3
    return design.with_parameters(
        id, **_changes(_feature(design, id), typed, design.figure_unit, room)
    )


def with_text(id: int, text: str, design: Design) -> Design:
    """The same, for values in a text such as "diameter=8; through=no; depth=5"."""
    return with_values(id, _parsed(text, _feature(design, id)), design)


def description(feature: Feature, unit: float) -> str:
    """A feature in a designer's words, with its lengths in the sheet's unit."""
    words, thread = feature.describe(), feature.parameters.get("thread") or "\0"
    if unit == 1:
        return words
    pieces = (
        _LENGTH.sub(lambda n: f"{round(float(n[0]) / unit, 3):g}", p) for p in words.split(thread)
    )
    return thread.join(pieces)


def tap_drill(designation: str, present: float = 0.0) -> float:
    """The diameter in mm of a thread's hole: the `present` one, if the thread is not known."""
    if metric := re.fullmatch(r"M(\d+\.?\d*)(?: ?[x×] ?(\d+\.?\d*))?", designation):
        major, pitch = float(metric[1]), float(metric[2] or 0)
        return major - pitch if 0 < pitch < major / 3 else core_diameter(major)
    steps = parse_callout(designation, [present] * bool(present)).steps
    return next((step.diameter for step in steps if step.tapped), present)


def _feature(design: Design, id: int) -> Feature:
    for feature in design.part.features:
        if feature.id == id:
            return feature
    raise SettingsError(f"The part has no feature {id}.")


def _may_go_through(feature: Feature) -> bool:
    return feature.operation != "union" or feature.parameters["depth"] is None


def _coordinates(feature: Feature) -> dict[str, tuple[str, int, float]]:
    """For names such as "centre_x": the parameter, the place among its numbers, and the sign."""
    frame = getattr(getattr(feature, "seed", feature), "frame", np.eye(3))[:2]
    square = np.abs(frame).max(1).min() > 1 - 1e-9
    letters = ["xyz"[k] for k in np.abs(frame).argmax(1)] if square else ["u", "v"]
    signs = frame.sum(1).round().tolist() if square else [1.0, 1.0]
    points = [(name, name, 0) for name in POINTS if name in feature.parameters]
    if len(centres := feature.parameters.get("centres", ())) <= MOST_PLACES:
        points += [(f"centre_{k + 1}", "centres", 2 * k) for k in range(len(centres))]
    return {
        f"{name}_{letters[k]}": (parameter, first + k, signs[k])
        for name, parameter, first in points
        for k in (0, 1)
    }
