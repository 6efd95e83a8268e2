"""Opening an SVG safely."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from ...errors import ReadError
from ..limits import MOST_BYTES, MOST_STROKES, check_count, check_nesting

CHARACTERS_PER_STROKE = 50  # of path data, to estimate the strokes in a long path
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&;#]++);")


class File:
    """A parsed SVG. Nothing outside the file is ever fetched."""

    def __init__(self, data: bytes) -> None:
        # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!(?i:utf)-?16)([\w-]+)", data)
        encoding = declared[1].decode() if declared else json.detect_encoding(data)
        self.text = data.decode(encoding, "replace").lstrip()
        check_count(self.text.count("<"), 2 * MOST_STROKES, "tags")
        if "<!ENTITY" in self.text:
            _check_entities(self.text)
        top = ElementTree.fromstring(self.text)
        self.root = next((element for element in top.iter() if tag_of(element) == "svg"), top)
        self._named = {element.get("id"): element for element in reversed(list(top.iter()))}
        check_count(self._expanded(self.root, {}, 0))

    def linked(self, element: Element) -> Element | None:
        """The element of this file that an `href` refers to, or None."""
        link = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href", "")
        return self._named.get(link.strip()[1:]) if link.strip().startswith("#") else None

    def at_url(self, value: str) -> Element | None:
        """The element of this file that a `url(#name)` refers to, or None."""
        found = re.match(r"""url\(\s*["']?#([^"')]+)""", value)
        return self._named.get(found[1].strip()) if found else None

    def _expanded(self, element: Element, counts: dict[Element, int], depth: int) -> int:
        """How many shapes there are with every `use` expanded."""
        check_nesting(depth, "groups")
        if element not in counts:
            inner = list(element)
            if tag_of(element) == "use" and (target := self.linked(element)) is not None:
                inner.append(target)
            path = element.get("d", element.get("points", ""))
            own = max(1, path.count("M") + path.count("m"), len(path) // CHARACTERS_PER_STROKE)
            counts[element] = own + sum(self._expanded(e, counts, depth + 1) for e in inner)
        return counts[element]


def tag_of(element: Element) -> str:
    """An element's name without its namespace."""
    return element.tag.rpartition("}")[2]


def _check_entities(text: str) -> None:
    """Refuse XML entities that name other files, or that expand to more than the limits."""
    sizes: dict[str, tuple[int, int]] = {}  # name -> the characters and tags that it expands to

    def size_of(value: str, unknown: tuple[int, int]) -> tuple[int, int]:
        inner = [sizes.get(name, unknown) for name in _ENTITY.findall(value)]
        letters = len(value) + sum(size[0] for size in inner)
        tags = value.count("<") + sum(size[1] for size in inner)
        check_count(letters, MOST_BYTES, "characters once its XML entities are expanded")
        check_count(tags, 2 * MOST_STROKES, "tags")
        return letters, tags

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None or is_parameter:
            raise ReadError(
                "The SVG declares XML entities that may name other files, which are never read. "
                "Save it as plain SVG."
            )
        sizes.setdefault(name, size_of(value, (MOST_BYTES, 0)))

    def stop() -> None:
        raise StopIteration

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.EndDoctypeDeclHandler = declare, stop
    with suppress(StopIteration):
        parser.Parse(text, True)
    size_of(text, (0, 0))
