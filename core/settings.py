"""Every tunable, once. The flags, the operator's properties and the panel follow from here."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, fields
from typing import Any

from .errors import SettingsError


def _setting(default: Any, group: str, label: str, help: str, **limits: Any) -> Any:
    """A field with its description. `limits` holds `min` and `max`, or `choices`."""
    return field(default=default, metadata={"group": group, "label": label, "help": help, **limits})


def _threshold(default: float, kind: str) -> Any:
    text = f"Share of its pattern that must be drawn before a {kind} is considered"
    return _setting(default, "Thresholds", kind.title(), text, min=0.0, max=1.0)


def _weight(default: int, label: str, fault: str) -> Any:
    text = f"Cost of assuming that {fault}. The cheapest repair wins"
    return _setting(default, "Fault Weights", label, text, min=1, max=100)


def changes_in(text: str) -> list[tuple[str, str]]:
    """The old and the new figure of each change in a text such as "127=143; 8=9,5"."""
    found = []
    for change in filter(str.strip, text.split(";")):
        old, _, new = map(str.strip, change.partition("="))
        if not (re.search(r"\d", old) and re.search(r"\d", new)) or "=" in new:
            raise SettingsError(f"A change must be like 127=143, not {change.strip()!r}.")
        found.append((old, new))
    return found


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a drawing is read and solved."""

    tolerance: float = _setting(
        0.0, "Search", "Tolerance",
        "Distance in mm within which points count as one. 0 estimates it from the drawing",
        min=0.0, max=100.0,
    )  # fmt: skip
    effort: float = _setting(
        15.0, "Search", "Effort",
        "How much work the search may do. A unit takes about a second, and is counted, not timed",
        min=0.1, max=3600.0,
    )  # fmt: skip
    time_limit: float = _setting(
        60.0, "Search", "Time Limit",
        "Seconds after which the work is aborted, and the best solid so far is given",
        min=0.1, max=3600.0,
    )  # fmt: skip
    max_solutions: int = _setting(
        20, "Search", "Most Solutions",
        "Stop counting the solids that fit the drawing at this many", min=1, max=10000,
    )  # fmt: skip
    allow_touching: bool = _setting(
        False, "Search", "Allow Touching",
        "Admit several bodies, and bodies that touch along an edge",
    )  # fmt: skip
    ignore_line_styles: bool = _setting(
        False, "Search", "Ignore Line Styles", "Treat dashed and solid lines alike"
    )
    blind_holes: str = _setting(
        "", "Search", "Blind Holes",
        "Diameter and depth in mm of holes that the sheet leaves open, such as 3.2x6, 5x12. "
        "Other such holes are taken to go through",
    )  # fmt: skip
    changes: str = _setting(
        "", "Search", "Changes",
        "Figures of the sheet and their new values, in its unit, such as 127=143; ⌀8=10",
    )  # fmt: skip

    threshold_cylinder: float = _threshold(0.5, "cylinder")
    threshold_cut_cylinder: float = _threshold(0.6, "cut cylinder")
    threshold_cone: float = _threshold(0.66, "cone")
    threshold_cut_cone: float = _threshold(0.55, "cut cone")
    threshold_sphere: float = _threshold(0.66, "sphere")
    threshold_cap: float = _threshold(0.6, "spherical cap")
    threshold_torus: float = _threshold(0.5, "torus")

    weight_missing: int = _weight(2, "Missing Line", "a line was left out")
    weight_extra: int = _weight(3, "Extra Line", "a drawn line is a stray one")
    weight_style: int = _weight(2, "Wrong Style", "a line is dashed for solid, or the reverse")

    sheet_metal: bool = _setting(
        True, "Sheet Metal", "Sheet Metal",
        "Recognise parts of one thickness, and restore the lines that drafters leave out of them",
    )  # fmt: skip
    thickness: float = _setting(
        0.0, "Sheet Metal", "Thickness",
        "Thickness in mm of the sheet, or of a plate that has one view. 0 finds it in the drawing",
        min=0.0, max=1000.0,
    )  # fmt: skip

    angle: str = _setting(
        "auto", "Views and Units", "Projection",
        "First-angle or third-angle projection", choices=("auto", "first", "third"),
    )  # fmt: skip
    views: str = _setting(
        "", "Views and Units", "Views",
        "Names of the views in reading order or file order, such as top,front,right. "
        "Empty finds them from the layout",
    )  # fmt: skip
    unit: str = _setting(
        "auto", "Views and Units", "Unit",
        "Unit of the file's coordinates", choices=("auto", "mm", "cm", "m", "in", "ft"),
    )  # fmt: skip
    scale: float = _setting(
        0.0, "Views and Units", "Scale",
        "Drawn size over real size: 0.5 for a 1:2 sheet. 0 reads it from the sheet",
        min=0.0, max=10000.0,
    )  # fmt: skip
    length: float = _setting(
        0.0, "Views and Units", "Length",
        "The part's greatest extent in mm along x, y or z. 0 takes the size from the sheet",
        min=0.0, max=1e6,
    )  # fmt: skip
    page: int = _setting(1, "Views and Units", "Page", "Page of the file to read", min=1, max=10000)
    part: int = _setting(
        1, "Views and Units", "Part", "Which part to build, if the page shows several",
        min=1, max=10000,
    )  # fmt: skip

    def hole_depths(self) -> dict[float, float]:
        """`blind_holes`, as the depth for each diameter."""
        try:
            pairs = [re.split("[x×]", each.lower()) for each in re.split("[,;]", self.blind_holes)]
            found = {
                float(a): float(b) for a, b in (pair for pair in pairs if "".join(pair).strip())
            }
            if all(0 < length < 1e6 for pair in found.items() for length in pair):
                return found
        except ValueError:
            pass
        raise SettingsError(f"blind_holes must be like '3.2x6, 5x12', not {self.blind_holes!r}.")

    def __post_init__(self) -> None:
        self.hole_depths()
        changes_in(self.changes)
        for setting in fields(self):
            value, about = getattr(self, setting.name), setting.metadata
            if "choices" in about and value not in about["choices"]:
                allowed = "one of " + ", ".join(about["choices"])
            elif "min" in about and not about["min"] <= value <= about["max"]:
                allowed = f"between {about['min']} and {about['max']}"
            else:
                continue
            raise SettingsError(f"{setting.name} must be {allowed}, not {value!r}.")
