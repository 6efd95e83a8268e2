"""The exact drawing as text in a .blend file. Curve objects hold only float32 copies of it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np

from ..core.errors import ThreeViewError
from ..core.model.drawing import Drawing, Stroke, View
from ..core.model.facts import Assumption, Cut, CuttingLine, Dimension, Facts, Leader
from ..core.settings import Settings

# Raise this when a change to the stored data would mislead an older release.
FORMAT = 2
# What a drawing keeps of how its sheet was read, when its curves are edited
READING = ("dimensioned", "figure_unit", "form", "assumptions", "wall")
# Saved files hold these names and the classes' field names: add to them, but never rename one.
_TYPES = {kind.__name__: kind for kind in (Assumption, Cut, CuttingLine, Dimension, Facts, Leader)}


def require_known(version: int) -> None:
    """Refuse data that a later release wrote."""
    if version > FORMAT:
        raise ThreeViewError(
            f"This drawing was saved by a newer Three-View (format {version}; this one reads up "
            f"to {FORMAT}). Update the add-on to change it."
        )


def encode_views(views: Sequence[View]) -> dict[str, list[dict[str, Any]]]:
    """Each view's strokes, by the view's name."""
    return {view.name: [_encode_stroke(stroke) for stroke in view.strokes] for view in views}


def decode_views(data: dict[str, list[dict[str, Any]]]) -> tuple[View, ...]:
    """The reverse of `encode_views`."""
    return tuple(View(name, tuple(map(_decode_stroke, strokes))) for name, strokes in data.items())


def encode(drawing: Drawing, settings: Settings) -> str:
    """A drawing, and the settings with which it was read."""
    return json.dumps(
        {
            "views": encode_views(drawing.views),
            "size": drawing.size.tolist(),
            "tolerance": drawing.tolerance,
            "doubts": drawing.doubts,
            "settings": asdict(settings),
            "facts": {view.name: _plain((view.facts, view.cuts)) for view in drawing.views},
            "reading": {name: _plain(getattr(drawing, name)) for name in READING},
        },
        separators=(",", ":"),
    )


def decode(text: str) -> tuple[Drawing, Settings]:
    """The reverse of `encode`. Settings that this release lacks are dropped.

    Format 1 has no facts, and nothing on the reading but its doubts.
    """
    try:
        data = json.loads(text)
        facts = {name: _restored(each) for name, each in data.get("facts", {}).items()}
        views = tuple(
            View(name, tuple(map(_decode_stroke, strokes)), np.eye(2, 3), *facts.get(name, ()))
            for name, strokes in data["views"].items()
        )
        known = {field.name for field in fields(Settings)} & data["settings"].keys()
        size, doubts = np.array(data["size"]), tuple(data["doubts"])
        reading = {name: _restored(each) for name, each in data.get("reading", {}).items()}
        drawing = Drawing(views, size, data["tolerance"], doubts=doubts, **reading)
        return drawing, Settings(**{name: data["settings"][name] for name in known})
    except (KeyError, TypeError, ValueError) as error:
        raise ThreeViewError("The stored drawing is damaged. Import its file again.") from error


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        members = {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
        return {"type": type(value).__name__, **members}
    if isinstance(value, np.ndarray):
        return {"array": value.tolist()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _restored(value: Any) -> Any:
    if isinstance(value, dict) and "array" in value:
        return np.array(value["array"], float)
    if isinstance(value, dict):
        return _TYPES[value["type"]](**{k: _restored(v) for k, v in value.items() if k != "type"})
    return tuple(map(_restored, value)) if isinstance(value, list) else value


def _encode_stroke(stroke: Stroke) -> dict[str, Any]:
    shape: Any = stroke.points.tolist()
    if stroke.kind == "arc":
        shape = [*stroke.centre, stroke.radius, stroke.start, stroke.sweep]
    return {stroke.kind: shape, "hidden": bool(stroke.hidden), "slack": float(stroke.slack)}


def _decode_stroke(data: dict[str, Any]) -> Stroke:
    style = {"hidden": data["hidden"], "slack": data["slack"]}
    if "arc" in data:
        u, v, radius, start, sweep = data["arc"]
        return Stroke.arc((u, v), radius, start, sweep, **style)
    if "line" in data:
        return Stroke.line(*data["line"], **style)
    return Stroke.curve(data["curve"], **style)
