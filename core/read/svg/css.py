"""The CSS properties of each element, from its attributes, the style sheets and its parents.

tinycss2 parses the CSS and cssselect2 matches the selectors. Neither knows inheritance, variables
or media queries, and neither limits its own work.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from ...model.clock import Clock
from ..limits import DEEPEST_NESTING, check_count
from .file import tag_of

Properties = dict[str, str]
# Limits on the libraries' time and memory, far above what drawing programs write.
MOST_SELECTORS = 20_000
MOST_CSS_CHARACTERS = 2_000_000  # in all style sheets or in one attribute, without embedded fonts
MOST_SELECTOR_STEPS = 10_000_000  # from one element to another, while selectors are matched
LONGEST_VALUE = 10_000  # characters, once variables are filled in
_INHERITED = re.compile(r"--|fill|stroke|marker|color$|visibility|text-anchor|clip-rule|dom")
_VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*+\))*+))?\)")
_ALWAYS_APPLIES = re.compile(r"media\s+(only\s+)?(all|screen|print)\s*(,|$)|supports|layer")


class Cascade:
    """The style sheets of one file."""

    def __init__(self, root: Element, clock: Clock) -> None:
        self._wrappers = {each.etree_element: each for each in _wrapped(root, clock)}
        self._matcher = cssselect2.Matcher()
        self._declared: dict[Element, Properties] = {}
        self._inline = cache(lambda css: _declarations(_tokens(css)))
        css = "".join(each.text or "" for each in root.iter() if tag_of(each) == "style")
        for selectors, declarations in _rules(_tokens(css), {}):
            for selector in selectors:
                self._matcher.add_selector(selector, declarations)
            check_count(self._matcher.order, MOST_SELECTORS, "style rules")

    def computed(self, element: Element, above: Properties) -> Properties:
        """An element's properties and attributes, under a parent or `use` that has `above`."""
        style = {name: value for name, value in above.items() if _INHERITED.match(name)}
        own = self._own(element)
        variables = style | own
        for name, value in own.items():
            value = _with_variables(value, variables) if "var(" in value else value
            if value == "inherit" and name in above:
                style[name] = above[name]
            elif value == "initial":
                style.pop(name, None)
            elif value not in ("inherit", "unset", ""):
                style[name] = value
        return style

    def in_place(self, element: Element) -> Properties:
        """The properties that an element has where it stands in the file."""
        parent = self._wrappers[element].parent if element in self._wrappers else None
        return self.computed(element, self.in_place(parent.etree_element) if parent else {})

    def _own(self, element: Element) -> Properties:
        """What is declared for the element itself. Later declarations and `!important` ones win."""
        if element not in self._declared:
            own = {name: value.strip() for name, value in element.attrib.items()}
            wrapper = self._wrappers.get(element)
            matches = self._matcher.match(wrapper) if wrapper else []
            blocks = [block for _, _, pseudo_element, block in matches if not pseudo_element]
            important: Properties = {}
            for normal, marked in (*blocks, self._inline(own.pop("style", ""))):
                own |= normal
                important |= marked
            self._declared[element] = own | important
        return self._declared[element]


def _wrapped(root: Element, clock: Clock) -> Iterator[Any]:
    """The elements as cssselect2 takes them. It backtracks, so each of its steps is counted."""
    steps = count()

    def walk(element: Any, link: str) -> Iterator[Any]:
        while element := getattr(element, link):
            yield element

    def counted(elements: Iterable[Any]) -> Iterator[Any]:
        for element in elements:
            clock.tick()
            check_count(next(steps), MOST_SELECTOR_STEPS, "steps in matching its style rules")
            yield element

    class Wrapper(cssselect2.ElementWrapper):
        ancestors = property(lambda self: counted(walk(self, "parent")))
        previous_siblings = property(lambda self: counted(walk(self, "previous")))

        def iter_children(self) -> Iterator[Any]:
            return counted(super().iter_children())

    return Wrapper.from_xml_root(root).iter_subtree()


def _tokens(css: str) -> list[Any]:
    css = re.sub(r";base64,[\w+/=\s]++", "", css)  # an embedded font
    check_count(len(css), MOST_CSS_CHARACTERS, "characters of CSS")
    return tinycss2.parse_component_value_list(css, skip_comments=True)


def _rules(tokens: list[Any], namespaces: dict[str, str]) -> Iterator[tuple[list[Any], Any]]:
    """The selectors and declarations of each rule that does not depend on the viewer."""
    for rule in tinycss2.parse_stylesheet(tokens, skip_whitespace=True):
        if rule.type == "qualified-rule":
            with suppress(cssselect2.SelectorError):  # a viewer skips such a rule too
                selectors = cssselect2.compile_selector_list(rule.prelude, namespaces)
                yield selectors, _declarations(rule.content)
        elif rule.type == "at-rule":
            head = rule.lower_at_keyword + tinycss2.serialize(rule.prelude)
            if found := re.match(r"""namespace\s+([\w-]+)\s+(?:url\()?["']?([^"')]*)""", head):
                namespaces[found[1]] = found[2]
            elif rule.content and _ALWAYS_APPLIES.match(head):
                yield from _rules(rule.content, namespaces)


def _declarations(tokens: list[Any]) -> tuple[Properties, Properties]:
    """The normal and the `!important` declarations of a block."""
    found: tuple[Properties, Properties] = {}, {}
    for each in tinycss2.parse_blocks_contents(tokens):
        if each.type == "declaration":
            name = each.name if each.name.startswith("--") else each.lower_name
            found[each.important][name] = tinycss2.serialize(each.value).strip()
    return found


def _with_variables(value: str, variables: Properties) -> str:
    """A value with its variables filled in. It is empty if they are circular."""
    for _ in range(DEEPEST_NESTING):
        if "var(" not in value or len(value) > LONGEST_VALUE:
            break
        value = _VARIABLE.sub(lambda m: variables.get(m[1], m[2] or "")[:LONGEST_VALUE], value)
    return "" if "var(" in value else value.strip()
