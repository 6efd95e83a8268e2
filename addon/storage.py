"""The exact drawing as text in a .blend file. Curve objects hold only float32 copies of it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from ..core.errors import ThreeViewError
from ..core.model.drawing import Drawing, Stroke, View
from ..core.settings import Settings

# Raise this when a change to the stored data would mislead an older release.
FORMAT = 1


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


def encode(drawing: Drawing, settings: Settings) -> str:
    """A drawing, and the settings with which it was read."""
    return json.dumps(
        {
            "views": encode_views(drawing.views),
            "size": drawing.size.tolist(),
            "tolerance": drawing.tolerance,
            "doubts": drawing.doubts,
            "settings": asdict(settings),
        },
        separators=(",", ":"),
    )


def decode(text: str) -> tuple[Drawing, Settings]:
    """The reverse of `encode`. Settings that this release lacks are dropped."""
    try:
        data = json.loads(text)
        views = tuple(
            View(name, tuple(map(_decode_stroke, strokes)))
            for name, strokes in data["views"].items()
        )
        known = {field.name for field in fields(Settings)} & data["settings"].keys()
        size, doubts = np.array(data["size"]), tuple(data["doubts"])
        drawing = Drawing(views, size, data["tolerance"], doubts=doubts)
        return drawing, Settings(**{name: data["settings"][name] for name in known})
    except (KeyError, TypeError, ValueError) as error:
        raise ThreeViewError("The stored drawing is damaged. Import its file again.") from error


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
