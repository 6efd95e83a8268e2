"""PDF packages for the tests: parts with title blocks, a cover, a parts list and an assembly."""

import math

import numpy as np
from annotating import Draft, circles
from sheets import pdf_bytes, pdf_commands, rectangle

from three_view.core.model.stroke import Stroke

FRAME = (-15, -15, 270, 185)
POINTS = 72 / 25.4


def titled(draft, title="", number="", sheet=""):
    """The draft with a title block of three rows, in place of its three words."""
    del draft.labels[:3]
    for row, (heading, entry) in enumerate(
        (("SHEET", sheet), ("DWG NO.", number), ("TITLE", title))
    ):
        low = FRAME[1] + 8 * row
        draft.frame += [*rectangle(180, low, 205, low + 8), *rectangle(205, low, 270, low + 8)]
        draft.text(heading, (192, low + 4))
        if entry:
            draft.text(entry, (237, low + 4))
    return draft


def view(width, height, *inner, at=(20, 30)):
    """One dimensioned rectangle."""
    x, y = at
    draft = Draft(*rectangle(x, y, x + width, y + height), *inner, frame=FRAME)
    draft.dimension((x, y), (x + width, y), -10, f"{width}")
    return draft.dimension((x, y), (x, y + height), 10, f"{height}")


def block(width, depth, height, at=(20, 30)):
    """Two views of a block."""
    x, y = at
    return view(
        width, height, *rectangle(x, y + height + 15, x + width, y + height + 15 + depth), at=at
    )


def together(first, *others):
    """Several drafts on one sheet."""
    for other in others:
        for name in ("thick", "thin", "fills"):
            getattr(first, name).extend(getattr(other, name))
        first.labels += other.labels[3:]
    return first


def cover():
    draft = Draft(*circles(8, (30, 160)), *circles(4, (30, 160)), frame=FRAME)
    return draft.text("Pump drive", (120, 120)).text("Drawing package", (120, 110))


def with_parts_list(draft):
    rows = [("ITEM", "DESCRIPTION", "QTY"), ("1", "Base", "1"), ("2", "Lever", "2")]
    for row, entries in enumerate(rows):
        top = FRAME[3] - 8 * row
        for left, right, words in zip((180, 200, 250), (200, 250, 270), entries):
            draft.frame += rectangle(left, top - 8, right, top)
            draft.text(words, ((left + right) / 2, top - 4))
    return draft


def with_balloons(draft):
    for number, y in ((1, 35), (2, 48)):
        draft.thin += [*circles(4, (130, y)), Stroke.line((126, y), (60, y))]
        draft.text(f"{number}", (130, y))
    return draft


def assembly():
    draft = block(80, 40, 25)
    draft.thick.append(Stroke.line((20, 42), (100, 42)))
    return titled(with_balloons(with_parts_list(draft)), "Pump drive")


def content_of(draft):
    """A draft as a page's content stream."""
    parts = [
        b"1.4 w",
        pdf_commands([*draft.thick, *draft.frame]),
        b"0.5 w",
        pdf_commands(draft.thin),
    ]
    for corners in draft.fills:
        parts.append("{} {} m {} {} l {} {} l f".format(*(corners * POINTS + 50).ravel()).encode())
    for label in draft.labels:
        cos, sin = math.cos(label.angle), math.sin(label.angle)
        shift = np.array([[cos, -sin], [sin, cos]]) @ (1.15 * len(label.text), 1.5)
        x, y = (label.point - shift) * POINTS + 50
        place = f"{cos:.3f} {sin:.3f} {-sin:.3f} {cos:.3f} {x:.2f} {y:.2f}"
        parts.append(f"BT /F 11 Tf {place} Tm <{label.text.encode().hex()}> Tj ET".encode())
    return b"\n".join(parts)


def write_package(path, *pages):
    """Each page is a draft, or the bytes of its content."""
    path.write_bytes(pdf_bytes(*(p if isinstance(p, bytes) else content_of(p) for p in pages)))
    return path
