"""The content of DXF text, without its formatting codes."""

from __future__ import annotations

import re
from typing import Any

from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.tools.text import plain_mtext

TEXTS = ("TEXT", "MTEXT", "ATTRIB")
_SYMBOL_FONT = re.compile(r"(?i)\{\\f(?:ai|am)?gdt[^;}]*;([nvwx])\}")
_SYMBOLS = str.maketrans("nvwx", "⌀⌴⌵↧")
# Two texts one above the other: a fraction, two deviations or two limits
_STACK = re.compile(r"\\S *([^;^/#]{0,20}?) *[\^/#] *([^;]{0,20});")


def plain_text(text: str) -> str:
    """Formatted text as plain lines, with the signs that it takes from a font of symbols."""
    text = _SYMBOL_FONT.sub(lambda found: found[1].translate(_SYMBOLS), text)
    text = _STACK.sub(lambda found: " " + "/".join(filter(None, found.groups())), text)
    return str(decode_dxf_unicode(str(plain_mtext(text))))


def words_of(entity: Any) -> str:
    """The plain text of an entity of one of the types in `TEXTS`."""
    if entity.dxftype() == "MTEXT":
        return plain_text(entity.text)
    return str(decode_dxf_unicode(entity.plain_text()))
