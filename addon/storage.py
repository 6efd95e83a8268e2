"""The exact drawing as text in a .blend file. Curve objects hold only float32 copies of it."""

from __future__ import annotations

import base64
import json
import pkgutil
from collections.abc import Sequence
from dataclasses import asdict, fields, is_dataclass, replace
from enum import Enum
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ..core import model
from ..core.errors import ThreeViewError
from ..core.model.conventions import Conventions
from ..core.model.drawing import Drawing, View
from ..core.model.stroke import Stroke
from ..core.settings import Settings

# Raise this when a change to the stored data would mislead an older release.
FORMAT = 5
FLAT = np.eye(3)  # the frame of strokes that lie flat as on their sheet, and are no view yet


class Source(NamedTuple):
    """All that is needed to solve a file again without reading it."""

    drawing: Drawing  # the one whose curves are shown
    settings: Settings  # with which the file was read
    readings: tuple[Drawing, ...]  # every way to read its sheet, among which the solver chose


class Reference(NamedTuple):
    """What an edited part is compared with, and how the part fared as it was solved."""

    drawing: Drawing
    conventions: Conventions
    offset: tuple[float, float, float]  # mm from the part object's origin to the drawing's
    status: str
    message: str
    marks: frozenset[str]  # the sentences on what it left over
    doubts: tuple[str, ...] = ()  # sentences on why it may be wrong, though its lines fit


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
    return tuple(View(name, tuple(map(_decode_stroke, own)), FLAT) for name, own in data.items())


def encode(source: Source) -> str:
    """Every field of the drawings but their sheets, to the last bit.

    Saved files hold the names of the model's classes and fields. Add to them, with a default for
    each new field, but never rename one.
    """
    drawings = (source.drawing, *source.readings)
    views = {view: None for drawing in drawings for view in drawing.views}  # most are shared
    numbers = {view: number for number, view in enumerate(views)}
    return json.dumps(
        {
            "views": [_plain(view) for view in views],
            "drawings": [
                _plain(replace(each, views=(), sheet=None, pages=())) for each in drawings
            ],
            "views_of": [[numbers[view] for view in each.views] for each in drawings],
            "settings": asdict(source.settings),
        },
        separators=(",", ":"),
    )


def decode(text: str) -> Source:
    """The reverse of `encode`. Settings that this release lacks are dropped."""
    try:
        data = json.loads(text)
        drawing, *readings = _drawings(data) if "drawings" in data else [_before_format_3(data)] * 2
        known = {field.name for field in fields(Settings)} & data["settings"].keys()
        settings = Settings(**{name: data["settings"][name] for name in known})
        return Source(drawing, settings, tuple(readings))
    except (LookupError, TypeError, ValueError) as error:
        raise ThreeViewError("The stored drawing is damaged. Import its file again.") from error


def encode_reference(reference: Reference) -> str:
    """A reference as text, without its drawing's sheets."""
    fields = reference._replace(drawing=replace(reference.drawing, sheet=None, pages=()))._asdict()
    return json.dumps({name: _plain(each) for name, each in fields.items()}, separators=(",", ":"))


def decode_reference(text: str) -> Reference:
    """The reverse of `encode_reference`."""
    try:
        return Reference(**{name: _restored(each) for name, each in json.loads(text).items()})
    except (LookupError, TypeError, ValueError) as error:
        raise ThreeViewError("The stored drawing is damaged. Reconstruct the part.") from error


def _drawings(data: dict[str, Any]) -> list[Drawing]:
    views = _restored(data["views"])
    return [
        replace(drawing, views=tuple(views[number] for number in numbers))
        for drawing, numbers in zip(_restored(data["drawings"]), data["views_of"], strict=True)
    ]


def _before_format_3(data: dict[str, Any]) -> Drawing:
    """Format 2 has one drawing, with some of its fields. Format 1 also lacks the views' facts."""
    facts = {name: _restored(each) for name, each in data.get("facts", {}).items()}
    views = tuple(
        View.standard(view.name, view.strokes, view.to_file, *facts.get(view.name, ()))
        for view in decode_views(data["views"])
    )
    reading = {name: _restored(each) for name, each in data.get("reading", {}).items()}
    size, doubts = np.array(data["size"]), tuple(data["doubts"])
    unit, scale = data["settings"]["unit"].replace("auto", "mm"), data["settings"]["scale"] or 1.0
    return Drawing(views, size, data["tolerance"], unit, scale, doubts=doubts, **reading)


@cache
def _classes() -> dict[str, Any]:
    """The classes of the core's model, by name. A file can ask for no others."""
    names = (f"{model.__name__}.{each.name}" for each in pkgutil.iter_modules(model.__path__))
    return {
        name: each
        for module in map(import_module, names)
        for name, each in vars(module).items()
        if isinstance(each, type) and each.__module__ == module.__name__
    }


def _plain(value: Any) -> Any:
    """A value of the model as JSON's types."""
    kind = type(value).__name__
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        packed = base64.b64encode(value.tobytes()).decode()
        return {"bytes": packed, "dtype": value.dtype.str, "shape": value.shape}
    if kind in _classes():
        if isinstance(value, Enum):
            return {"class": kind, "member": value.name}
        names = [each.name for each in fields(value)] if is_dataclass(value) else value._fields
        return {"class": kind, "fields": {name: _plain(getattr(value, name)) for name in names}}
    if isinstance(value, dict):
        return {"items": _plain(tuple(value.items()))}
    if isinstance(value, frozenset):
        return {"set": _plain(tuple(value))}
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value


def _restored(value: Any) -> Any:
    """The reverse of `_plain`."""
    match value:
        case list():
            return tuple(map(_restored, value))
        case {"class": kind, "fields": members}:
            return _classes()[kind](**{name: _restored(each) for name, each in members.items()})
        case {"class": kind, "member": name}:
            return _classes()[kind][name]
        case {"bytes": packed, "dtype": dtype, "shape": shape}:
            return np.frombuffer(base64.b64decode(packed), dtype).reshape(shape).copy()
        case {"items": pairs}:
            return dict(_restored(pairs))
        case {"set": items}:
            return frozenset(_restored(items))
        case {"array": rows}:  # format 2, like the next
            return np.array(rows, float)
        case {"type": kind, **others}:
            return _restored({"class": kind, "fields": others})
    return value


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
