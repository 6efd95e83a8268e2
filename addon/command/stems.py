"""The stems of the results' names."""

from __future__ import annotations

import os
import re
import sys
import unicodedata
from collections.abc import Callable, Sequence

LONGEST = 235  # bytes: a file's name may have 255, and this leaves room for any suffix
_DEVICE = re.compile(r"(?i)^(con|prn|aux|nul|(?:com|lpt)[\d¹²³]|con(?:in|out)\$)(?= *(?:\.|$))")


def from_title(title: str) -> str:
    """A text from a drawing as a stem that any file system and any shell takes for a file."""
    encoding = sys.getfilesystemencoding()
    text = unicodedata.normalize("NFC", title).encode(encoding, "replace").decode(encoding)
    text = "".join(each if each.isprintable() else " " for each in text)
    text = re.sub(r'[<>:"/\\|?*$`]+', "_", " ".join(text.split()))
    return _DEVICE.sub(r"\1_", text.lstrip(" ._-=+@~").rstrip(" ._")) or "part"


def distinct(
    wanted: Sequence[str], is_reserved: Callable[[int, str], bool] = lambda index, stem: False
) -> list[str]:
    """A stem for each that is wanted, such that no result overwrites another's."""
    own = {each.casefold() for each in wanted}
    stems, taken = [], set()
    for index, base in enumerate(wanted):
        while len(os.fsencode(base)) > LONGEST:
            base = base[:-1]
        stem, number = base, 1
        # "part.2" would be taken for the second solution of "part".
        head, _, tail = stem.casefold().rpartition(".")
        clashes = stem.casefold() in taken or (tail.isdigit() and head in own)
        while clashes or is_reserved(index, stem):
            number += 1
            stem = f"{base}-{number}"
            clashes = stem.casefold() in taken or stem.casefold() in own
        stems.append(stem)
        taken.add(stem.casefold())
    return stems
