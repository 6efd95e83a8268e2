"""Choose among the guesses at a figure that was read from pixels, by the length of its line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...model.drawing import Drawing
from ...model.facts import Assumption
from ...model.sheet import Label
from ...notation.lengths import read_length
from .arrows import Arrow
from .dimensions import measured_dimensions
from .scale import LENGTH_ERROR, rounding_of

MOST_GUESSES = 12  # at one figure
_RING = "0689"  # the digits that a diameter sign may pass for


def with_figures_checked(
    labels: Sequence[Label], arrows: Sequence[Arrow], ratio: float, reach: float
) -> tuple[Label, ...]:
    """The labels, with a guess that agrees with its dimension line for a figure that does not."""

    def agrees(label: Label) -> bool:
        readings = measured_dimensions(arrows, [label], np.empty((0, 2, 2)))[0]
        return any(
            abs(each.drawn / ratio - each.stated)
            < reach / ratio + LENGTH_ERROR * each.stated + rounding_of(each) * (not label.doubted)
            for own in readings
            for each in own[: 1 if label.doubted else None]
        )

    def checked(label: Label) -> Label:
        if not label.recognised or not re.search(r"\d", "".join([label.text, *label.guesses])):
            return label
        if agrees(replace(label, doubted=False)):
            return replace(label, doubted=False)
        texts = [text for text in dict.fromkeys(_guesses(label)) if read_length(text)]
        others = (replace(label, text=text, doubted=True) for text in texts[:MOST_GUESSES])
        return next(filter(agrees, others), label)

    return tuple(map(checked, labels))


def _guesses(label: Label) -> Iterator[str]:
    """The recogniser's guesses; then the text with a sign, or with a point more or less."""
    yield from label.guesses
    text = label.text
    yield text.translate(str.maketrans("69", "96"))[::-1]  # upside down
    if text[0] in _RING:
        yield f"⌀{text[1:]}"
    if found := re.fullmatch(r"(\D?)(\d+)(?:[., ](\d+))?", text):
        sign, digits = found[1], found[2] + (found[3] or "")
        for place in range(len(digits), -1, -1):
            yield f"{sign}{digits[:place]}.{digits[place:]}".rstrip(".")


def doubted_figures(drawing: Drawing) -> Iterator[Assumption]:
    """The figures on the views that were hard to read from a picture or from outlines."""
    doubted = {x.text for page in drawing.pages for x in page.labels if x.doubted}
    for view in drawing.views:
        places = {each.text: each.tip[None] for each in view.facts.leaders}
        places |= {each.text: each.ends for each in view.facts.dimensions if each.ends is not None}
        for text, points in places.items():
            if doubted.intersection([text, *text.splitlines()]):
                message = f'A figure that is hard to read: taken as "{" ".join(text.split())}"'
                yield Assumption(message, view.name, tuple(map(tuple, points.tolist())))
