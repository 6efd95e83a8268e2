"""Walking an SVG's elements as a viewer does: groups, references, viewports, clips and masks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from ...geometry.arrays import Floats
from ...model.clock import Clock
from ..display.items import Hint
from ..display.regions import Region, box_region, intersected, region_of
from ..limits import MOST_PAINTED, check_count, check_nesting
from ..painter import LEAST_CONTRAST, WHITE, Paint, Subpath, contrast, rings_of
from ..styles import style_of_name
from .css import Cascade, Properties
from .file import File, tag_of
from .shapes import SHAPES, placed
from .text import with_font
from .values import (
    ACROSS,
    DOWN,
    Ruler,
    colour_of,
    fitted,
    opacity_of,
    shift,
    transform_of,
    view_box_of,
)

_NAMES = ("{http://www.inkscape.org/namespaces/inkscape}label", "data-name", "id", "class")
_LEAVES = (*SHAPES, "text", "image", "foreignObject")
_DRAWN = (*_LEAVES, "g", "a", "switch", "svg", "use")


@dataclass(frozen=True)
class Node:
    """An element, and the state that it is drawn in."""

    element: Element
    style: Properties
    ruler: Ruler
    matrix: Floats  # (3, 3) from its user units to the sheet
    clip: Region | None = None
    opacity: float = 1.0  # with that of the groups around it; 0 if it is not displayed
    hint: Hint | None = None
    depth: int = 0

    @property
    def shows(self) -> bool:
        """Whether the element is displayed, visible, and not transparent."""
        return (
            self.opacity > LEAST_CONTRAST and self.style.get("visibility", "visible") == "visible"
        )

    def outline(self) -> list[Subpath]:
        """A shape's path on the sheet. Other elements have none."""
        shape = SHAPES.get(tag_of(self.element))
        return placed(shape(self.style, self.ruler), self.matrix) if shape else []


class Tree:
    """The elements of one file."""

    def __init__(self, file: File, clock: Clock) -> None:
        self.file, self.cascade, self.clock = file, Cascade(file.root, clock), clock
        self._visits = 0
        self._regions: dict[tuple[Element, bytes], Region] = {}

    def leaves(self, group: Node) -> Iterator[Node]:
        """The shapes, texts and images in a group, in the order of painting."""
        tag = tag_of(group.element)
        if tag in _LEAVES:
            yield group
            return
        children = [child for child in group.element if tag_of(child) in _DRAWN and _applies(child)]
        if tag == "switch":
            children = [child for child in children if tag_of(child) != "foreignObject"][:1]
        elif tag == "use":
            target = self.file.linked(group.element)
            children = (
                [] if target is None or tag_of(target) not in (*_DRAWN, "symbol") else [target]
            )
        for child in children:
            yield from self.leaves(self._entered(child, group))

    def paint(self, node: Node, name: str) -> Paint | None:
        """The paint of an element's `fill` or `stroke`. A gradient counts as its middle stop."""
        value = node.style.get(name, "black" if name == "fill" else "none")
        opacity = node.opacity * opacity_of(node.style.get(f"{name}-opacity"))
        if value.startswith("url"):
            if (server := self.file.at_url(value)) is None:
                value = value.partition(")")[2].strip() or "none"
            else:
                source = server if len(server) else self.file.linked(server)
                stops = [] if source is None else [e for e in source if tag_of(e) == "stop"]
                stop = self.cascade.in_place(stops[len(stops) // 2]) if stops else {}
                value = stop.get("stop-color", "black")
                opacity *= opacity_of(stop.get("stop-opacity")) * (1.0 if len(stops) == 1 else 0.5)
        if value.lower() == "currentcolor":
            value = node.style.get("color", "black")
        paint = colour_of(value)
        return Paint(paint.colour, paint.opacity * opacity) if paint else None

    def _entered(self, element: Element, above: Node) -> Node:
        self.clock.tick()
        self._visits += 1
        check_count(self._visits, MOST_PAINTED, "elements")
        check_nesting(above.depth, "groups or clips")
        style, tag = self.cascade.computed(element, above.style), tag_of(element)
        ruler = with_font(above.ruler, style)
        opacity = (
            above.opacity * opacity_of(style.get("opacity")) * (style.get("display") != "none")
        )
        names = (element.get(key, "") for key in _NAMES)
        hints = (Hint(name, meaning) for name in names if (meaning := style_of_name(name)))
        hint = next(hints, above.hint)
        node = Node(element, style, ruler, above.matrix, above.clip, opacity, hint, above.depth + 1)
        if "transform" in style:
            box = self._bounds(node) if style.get("transform-box") == "fill-box" else None
            node = replace(node, matrix=node.matrix @ transform_of(style, ruler, box))
        if tag in ("use", "svg", "symbol") and ("x" in style or "y" in style):
            offset = ruler.length(style.get("x"), ACROSS), ruler.length(style.get("y"), DOWN)
            node = replace(node, matrix=node.matrix @ shift(*offset))
        if tag in ("svg", "symbol"):
            node = _in_viewport(node, above.style if tag_of(above.element) == "use" else {})
        return self.clipped(node)

    def clipped(self, node: Node) -> Node:
        """The node with its own clip path and mask applied."""
        for name, units in (("clip-path", "clipPathUnits"), ("mask", "maskContentUnits")):
            if name in node.style and (source := self.file.at_url(node.style[name])) is not None:
                matrix = node.matrix
                if source.get(units) == "objectBoundingBox":
                    low, high = self._bounds(node)
                    matrix = matrix @ shift(*low) @ np.diag([*(high - low), 1])
                key = source, matrix.tobytes()
                if key not in self._regions:
                    self._regions[key] = self._region(source, matrix, node)
                node = replace(node, clip=intersected(self._regions[key], node.clip))
        return node

    def _region(self, source: Element, matrix: Floats, user: Node) -> Region:
        """The region that a clip path lets through, or in which a mask is not black."""
        check_nesting(user.depth, "groups or clips")
        style = self.cascade.in_place(source)
        matrix = matrix @ transform_of(style, user.ruler)
        group = self.clipped(Node(source, style, user.ruler, matrix, depth=user.depth + 1))
        is_mask, region = tag_of(source) == "mask", shapely.Polygon()
        for leaf in self.leaves(group):
            rule = leaf.style.get("fill-rule" if is_mask else "clip-rule")
            area = intersected(leaf.clip, region_of(rings_of(leaf.outline()), rule == "evenodd"))
            paint = self.paint(leaf, "fill") if is_mask else Paint(WHITE)
            if tag_of(leaf.element) not in SHAPES:  # the outline of words or a picture is unknown
                return group.clip or box_region(-1e9, -1e9, 1e9, 1e9, np.eye(3))
            if leaf.shows and paint and paint.opacity > LEAST_CONTRAST:
                light = contrast(paint, 0) > LEAST_CONTRAST or style.get("mask-type") == "alpha"
                region = region.union(area) if light else region.difference(area)
        return region

    def _bounds(self, node: Node) -> Floats:
        """(2, 2) the corners of an element's geometry, in its own user units."""
        leaves = self.leaves(replace(node, matrix=np.eye(3), clip=None))
        rings = [ring for leaf in leaves for ring in rings_of(leaf.outline())]
        points = np.vstack(rings or [np.zeros((1, 2))])
        return np.array([points.min(0), points.max(0)])


def _applies(element: Element) -> bool:
    """Whether the conditions on an element are met, by a viewer in English without extensions."""
    languages = element.get("systemLanguage", "en")
    return "requiredExtensions" not in element.attrib and "en" in languages


def _in_viewport(node: Node, use: Properties) -> Node:
    """The inside of a nested `svg` or a `symbol`, whose size a `use` may set."""
    style, ruler, clip = node.style, node.ruler, node.clip
    width, height = (
        ruler.length(use.get(name) or style.get(name), of, ruler.viewport[of] or math.nan)
        for of, name in enumerate(("width", "height"))
    )
    box = view_box_of(style)
    if math.isnan(width + height):  # the page has no size either
        return node
    if style.get("overflow") not in ("visible", "auto"):
        clip = intersected(clip, box_region(0, 0, width, height, node.matrix))
    ruler = replace(ruler, viewport=(box[2], box[3]) if box else (width, height))
    return replace(node, matrix=node.matrix @ fitted(style, width, height), clip=clip, ruler=ruler)
