"""Bend notes on a flat pattern, such as "UP 90° R1", as CAD programs and languages spell them."""

from __future__ import annotations

import re
from typing import NamedTuple

_UP = (
    r"up(?:wards?)?|(?:nach )?oben|aufwärts|(?:vers le )?haut|(?:hacia )?arriba|su|(?:in )?alto"
    r"|(?:para )?cima|omhoog|uppåt|(?:w )?górę|nahoru|вверх|위로|上へ|上向き|向上|上|↑"
)
_DOWN = (
    r"down(?:wards?)?|dn|(?:nach )?unten|abwärts|(?:vers le )?bas|(?:hacia )?abajo|giù"
    r"|(?:in )?basso|(?:para )?baixo|omlaag|nedåt|(?:w )?dół|dolů|вниз|아래로|下へ|下向き|向下|下|↓"
)
_NUMBER = r"\d{0,3}[.,]\d+|\d{1,3}"
_WAY = rf"(?:(?P<up>{_UP})|{_DOWN})"
_ANGLE = rf"(?P<angle>{_NUMBER}) ?(?P<degrees>[°º]|deg\w*\.?)?"
_RADIUS = rf"(?:(?P<r>i?r(?:ad[a-z]*\.?)?)?[ =:]*(?P<radius>{_NUMBER}) ?(?:mm|in|\")?)?"
# A bend table's row starts with the tag that stands at the bend line.
_LEAD = r"(?:(?P<tag>[a-z]|\d{1,2})\W+)?(?:(?:bend|fold|biegung|pli|折弯|曲げ)\W*)?"
_NOTES = [
    re.compile(rf"{_LEAD}{first}[ ,;:]*{second}[ ,;]*{_RADIUS}(?: ?\(?typ\W*)?", re.I)
    for first, second in ((_WAY, _ANGLE), (_ANGLE, _WAY))
]
_K_FACTOR = re.compile(r"\bk(?:[ -]?fa[ck]tor)?[ =:]+0?[.,]([2-5]\d*)", re.I)


class BendNote(NamedTuple):
    """How a sheet is bent along one line."""

    angle: float  # in degrees from flat; positive towards the viewer
    radius: float | None  # on the inside, in the sheet's unit
    tag: str  # of a row in a bend table


def read_bend(text: str) -> BendNote | None:
    """The bend that a whole text states: a note, or a row of a bend table."""
    found = next(filter(None, (note.fullmatch(text.strip()) for note in _NOTES)), None)
    if not found or not (found["degrees"] or found["r"] or (found["tag"] and found["radius"])):
        return None
    angle, radius = (float((found[k] or "0").replace(",", ".")) for k in ("angle", "radius"))
    signed = angle if found["up"] else -angle
    known = radius if found["radius"] else None
    return BendNote(signed, known, found["tag"] or "") if 0 < angle <= 180 else None


def stated_k_factor(text: str) -> float:
    """The neutral layer's depth in a bend, as a share of the thickness; 0 if it is not stated."""
    return float(f"0.{found[1]}") if (found := _K_FACTOR.search(text)) else 0.0
