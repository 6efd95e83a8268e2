"""Views that the user names, or that come in files of their own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from ...errors import LayoutError, SettingsError
from ...geometry.arrays import Floats
from ...model.drawing import VIEWPOINTS
from .unfolding import UPRIGHT, Camera, Slot, name_of, unfold

MISMATCH = 0.25  # of their common extent: views that differ more are not of one part at one scale
_FILE_NAME_WORDS = {
    "left": r"\bleft|links|左",
    "bottom": r"\bbottom|unter(an)?sicht|\bunten|下面|底面|仰视",
    "back": r"\bback\b|\brear|rückansicht|hinten|背面|后视",
    "front": r"\bfront|vorder|\bvorne?\b|正面|主视|前视",
    "top": r"\btop\b|\btopview|\bplan\b|drauf|\boben|平面|上面|俯视",
    "right": r"\bright|\bside|rechts|seite|右|側面|侧视",
}


def assigned_names(text: str) -> list[str]:
    """The names in the Views setting."""
    names = [name for name in re.split(r"[\s,;]+", text.lower()) if name]
    known = set(names) <= set(VIEWPOINTS) and len(set(names)) == len(names)
    if names and not (known and len({VIEWPOINTS[name][0] for name in names}) > 1):
        raise SettingsError(
            f"views must be different names from {', '.join(VIEWPOINTS)}, "
            f"two of them at right angles, not {text!r}."
        )
    return names


def named_cameras(slots: Sequence[Slot], names: Sequence[str]) -> list[Camera]:
    """Each named view's camera: turned as its place implies if the names fit, or else upright."""
    start = names.index("front") if "front" in names else 0
    for angle in ("third", "first"):
        cameras = unfold(slots, slots[start], angle, names[start])
        if [name_of(cameras[slot]) for slot in slots] == list(names):
            return [cameras[slot] for slot in slots]
    return [UPRIGHT[name] for name in names]


def names_of_files(stems: Sequence[str], sizes: Sequence[Floats]) -> list[str]:
    """What each file shows: by its name, or else by the (width, height) that fit together."""
    words = [re.sub(r"[\W_\d]+", " ", stem.lower()) for stem in stems]
    common = set.intersection(*(set(text.split()) for text in words))
    words = [" ".join(word for word in text.split() if word not in common) for text in words]
    found = [
        next((n for n, key in _FILE_NAME_WORDS.items() if re.search(key, w)), "") for w in words
    ]
    if all(found) and len(set(found)) == len(found):
        return found
    if len(stems) > 3:
        raise LayoutError(
            "It is not clear which file shows which view. Put front, top, right, left, bottom or "
            "back in each file's name, or name the views in the Views setting."
        )
    options = list(permutations(("front", "top", "right"), len(stems)))
    return list(min(options, key=lambda o: round(mismatch(sizes, [UPRIGHT[n] for n in o]), 2)))


def mismatch(sizes: Sequence[Floats], cameras: Sequence[Camera]) -> float:
    """The greatest share by which two views differ on one of the part's extents."""
    extents = np.array([size @ np.abs(c[:2]) for size, c in zip(sizes, cameras, strict=True)])
    least = np.where(extents > 0, extents, np.inf).min(0)
    return float((1 - least / np.maximum(extents.max(0), 1e-300)).max())
