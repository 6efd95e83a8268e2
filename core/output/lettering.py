"""Single-stroke capitals, as on a drawing, so that a picture needs no font."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats

_HEIGHT, _SPACING = 8, 2.6
# Each word is one pen stroke, and each pair of digits a point (x, y).
_LETTERS = {
    "A": "003860 1353",
    "B": "00083857563404 3453513000",
    "C": "57481806021040 4051",
    "D": "00083856523000",
    "E": "58080050 0444",
    "F": "580800 0444",
    "G": "5748180602104051 515434",
    "H": "0008 5058 0454",
    "I": "0008",
    "J": "4842301001",
    "K": "0008 5803 2550",
    "L": "080050",
    "M": "0008326860",
    "N": "00085058",
    "O": "100206184856524010",
    "P": "00084857554404",
    "Q": "100206184856524010 3260",
    "R": "00084857554404 3450",
    "S": "574818070514445351401001",
    "T": "0868 3830",
    "U": "080210405258",
    "V": "083068",
    "W": "0820466088",
    "X": "0058 0850",
    "Y": "083468 3430",
    "Z": "08580050",
    "-": "0434",
    "+": "0444 2226",
    "=": "0343 0545",
    ".": "0001",
    ",": "1100",
    ":": "0102 0506",
    "°": "0618261506",
    "⌀": "110306174756534111 0058",
    "Ø": "110306174756534111 0058",
    "↧": "0868 3830 133053",
    "⌴": "05006065",
    "⌵": "053065",
    "0": "100107183847413010",
    "1": "062820",
    "2": "07184857550050",
    "3": "07184857564424 445351401001",
    "4": "40480252",
    "5": "580805455451401001",
    "6": "481806011040515445 4505",
    "7": "085820",
    "8": "140507184857554414030110405153 5344",
    "9": "10405257481807041353",
}


def lettering(text: str, corner: Floats, height: float) -> list[Floats]:
    """The (n, 2) pen strokes of a text that starts at a lower left corner."""
    strokes, x = [], 0.0
    for letter in text.upper():
        words = _LETTERS.get(letter, "").split()
        own = [np.array(list(word), float).reshape(-1, 2) for word in words]
        strokes += [corner + (stroke + np.array([x, 0])) * height / _HEIGHT for stroke in own]
        x += max((stroke[:, 0].max() for stroke in own), default=_SPACING) + _SPACING
    return strokes
