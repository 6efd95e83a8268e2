"""Opening an SVG safely, with its style sheets applied."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...errors import ReadError
from ..formats import marked_encoding
from ..limits import MOST_STROKES, check_count, check_nesting

STROKE_LETTERS = 50  # of path data that count as one stroke, where no move parts them
MOST_RULES = 2000
_RULE = re.compile(r"([^{}]++)\{([^{}]*+)\}|[^{}]++")
_PART = re.compile(r"[.#]?[\w-]+")
_SELECTOR = re.compile(r"[\w\s.#*>-]+")

Rule = tuple[list[set[str]], str]  # the names that each nested element must have; declarations


def load(data: bytes) -> Element:
    """The root element. Nothing outside the file is fetched, and no entity is expanded."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    encoding = marked_encoding(data) or (declared[1].decode() if declared else "utf-8")
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    text = data.decode("utf-8" if declared and "16" in encoding else encoding, "replace").lstrip()
    if "<!ENTITY" in text:
        raise ReadError(
            "The SVG declares XML entities, which are never expanded. Save it as plain SVG."
        )
    check_count(text.count("<"), 2 * MOST_STROKES, "tags")
    root = ElementTree.fromstring(text)
    named = {element.get("id", ""): element for element in root.iter()}
    check_count(_expanded(root, named, {}, 0))
    sheets = [element for element in root.iter() if tag_of(element) == "style"]
    rules = sorted(_rules("".join(sheet.text or "" for sheet in sheets)), key=_specificity)
    check_count(len(rules), MOST_RULES, "style rules")
    for sheet in sheets:
        sheet.text = ""
    if rules:
        _apply(root, rules, [])
    return root


def tag_of(element: Element) -> str:
    """An element's name without its namespace."""
    return element.tag.rpartition("}")[2]


def _expanded(
    element: Element, named: dict[str, Element], counts: dict[int, int], depth: int
) -> int:
    """How many shapes there are with every `use` expanded. Links out of the file are cut."""
    check_nesting(depth, "groups")
    if id(element) not in counts:
        inner = list(element)
        for key in [key for key in element.attrib if key.endswith("href")]:
            link = element.attrib[key]
            if not link.startswith("#") or link[1:] not in named:
                del element.attrib[key]
            elif tag_of(element) == "use":
                inner.append(named[link[1:]])
        path = element.get("d", element.get("points", ""))
        own = max(1, path.count("M") + path.count("m"), len(path) // STROKE_LETTERS)
        counts[id(element)] = own + sum(_expanded(e, named, counts, depth + 1) for e in inner)
    return counts[id(element)]


def _rules(css: str) -> Iterator[Rule]:
    css = re.sub(r"(?s)/\*.*?(\*/|\Z)|@import[^;]*+;?|!important", "", css)
    for selectors, declarations in _RULE.findall(css):
        for selector in selectors.split(","):
            if _SELECTOR.fullmatch(selector) and (steps := selector.replace(">", " ").split()):
                yield [set(_PART.findall(step)) for step in steps], declarations


def _specificity(rule: Rule) -> tuple[int, ...]:
    firsts = [name[0] for step in rule[0] for name in step]
    return firsts.count("#"), firsts.count("."), len(firsts)


def _apply(element: Element, rules: list[Rule], above: list[set[str]]) -> None:
    """Write the rules that select an element into its own style, ahead of what is there."""
    classes = (f".{name}" for name in element.get("class", "").split())
    names = {tag_of(element), f"#{element.get('id')}", *classes}
    found = []
    for steps, declarations in rules:
        if steps[-1] <= names:
            ancestors = iter(above)
            if all(any(step <= ancestor for ancestor in ancestors) for step in steps[:-1]):
                found.append(declarations)
    if found:
        element.set("style", ";".join([*found, element.get("style", "")]))
    for child in element:
        _apply(child, rules, [*above, names])
