"""The style of a line, from its dashes or from the name of its layer, block or line type."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from ..model.sheet import CENTRE, THIN

# "visible", "hidden", or the kind of clutter under which the report counts the line
Style = str
CHAIN_DASH_RATIO = 1.5  # longest dash over shortest, in a chain line; tuned
LEAST_PEN_RATIO = 1.4  # of two pens that differ: ISO 128's widths grow in steps of √2
CAP_HEIGHT = 0.72  # font sizes: the height of capitals in Helvetica and Arial
BASELINE_TOLERANCE = 0.25  # font sizes by which a letter may leave its baseline; tuned

# The first that fits wins. English, German, French, Spanish, Japanese, Chinese, Korean, Russian.
_NAMES = {
    "dimensions": r"\bdims?\b|dimension|\bdefpoints\b|bema(ss|ß)|\bma(ss|ß)(e|linien?)?\b"
    r"|\bcotes?\b|\bcotas?\b|寸法|尺寸|标注|標註|치수|размер",
    CENTRE: r"cent(er|re) ?(line|mark)|^(\w{1,2} )?cent(er|re)s?\b|\bax[ie]s\b|\baxe\b|\bejes?\b"
    r"|phantom|dash ?dot|\bchain\b|\bdivide|mittel(linie|punkt)|\bachsen?\b|strich ?punkt"
    r"|中心|鎖線|想像線|点[划画]线|點[劃畫]線|중심|осев",
    "construction lines": r"construction|\baux(iliary)?\b|\bguides?\b|hilfs|konstruktionslinie"
    r"|補助|作図線|辅助|輔助|构造线",
    "hatching": r"hatch(?!\w* (border|bound))|schraff|hachur|ハッチ|剖面线|剖面線|штриховк",
    "frame lines": r"^(sheet |drawing )?(border|frame)s?( (iso|ansi|din|jis|frame|zones?))?$"
    r"|title ?block|^title\b|^(zeichnungs|blatt)?rahmen$|schriftfeld|cartouche"
    r"|図枠|表題|图框|圖框|标题栏|標題欄",
    "notes": r"^texte?s?$|^notes?$|annotat|^symbols?\b|\bleaders?\b|beschriftung|注記|文字|注释",
    THIN: r"(visible|hidden) narrow|\bthreads?\b|tangent|gewinde|ねじ|螺纹|螺紋",
    "hidden": r"hidden|\bhid\b|invisible|conceal|dashed|verdeckt|unsichtbar|gestrichelt|strichlinie"
    r"|\bcaché|ocult|かくれ|隠れ|隠線|陰線|破線|虚线|虛線|隐藏|隱藏|숨은|은선|невидим|штрихов",
}
_PATTERNS = {style: re.compile(pattern) for style, pattern in _NAMES.items()}


@lru_cache(maxsize=1024)
def style_of_name(name: str) -> Style | None:
    """The style that a layer's, block's or line type's name stands for, or None."""
    words = re.sub(r"[\W_\d]+", " ", unicodedata.normalize("NFKC", name[:256]).lower()).strip()
    return next((style for style, pattern in _PATTERNS.items() if pattern.search(words)), None)


def style_of_dashes(pattern: Sequence[float]) -> Style:
    """The style of alternating dash and gap lengths. Even dashes are hidden; a chain is centre."""
    if len(pattern) % 2:
        pattern = [*pattern, *pattern]
    dashes, gaps = pattern[::2], pattern[1::2]
    if not any(gap > 0 for gap in gaps):
        return "visible"
    return CENTRE if max(dashes) > CHAIN_DASH_RATIO * min(dashes) else "hidden"
