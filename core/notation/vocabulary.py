"""The words and signs of drawing notes, by what they mean. To teach a spelling, add it here.

The languages are English, German, French, Spanish, Italian, Portuguese, Dutch, Swedish, Polish,
Czech, Russian, Japanese, Chinese and Korean, as far as each has a usual word.
"""

from __future__ import annotations

import re

# meaning -> (whole words, in any case; signs and words of scripts that have no spaces).
# Where two meanings fit, the first one wins.
_WORDS = {
    "remark": (  # about the sheet, and not about the part
        r"changed?|add+ed|removed|moved|revised|was|ge[äa]ndert|toleran\w*|reference dim\w*",
        r"公差|変更|更改",
    ),
    "finish": (
        r"debur+\w*|burrs?|break|broken|entgrat\w*|gratfrei|gebrochen|brechen|[ée]bavur\w*"
        r"|casser|desbarb\w*|sbava\w*|anodi[sz]\w*|eloxi\w*|paint\w*|coat\w*|plat(?:ed|ing)"
        r"|polish\w*|roughness|finish\w*|harden\w*",
        r"毛刺|倒钝|粗糙度|バリ|糸面",
    ),
    "nts": (r"n\.?t\.?s\.?|not to scale|nicht ma(?:ß|ss)st[äa]blich", r""),
    "through": (
        r"thru|through\w*|durch\w*|d[ée]bouchant\w*|traversant\w*|pass?ant\w*|doorlopend|door"
        r"|genom\w*|przelot\w*|průchozí|skrz|скв\w*|насквозь|관통",
        r"通し|貫通|贯穿|贯通|通孔",
    ),
    "sink": (
        r"c[' /-]?s(?:in|un)?k|counter-?s[iu]nk\w*|kegelsenk\w*|frais\w*|avellan\w*|svas\w*"
        r"|escare\w*|verz[io]nk\w*|försänk\w*|зенк\w*",
        r"[⌵∨]|皿(?:ザグリ|ざぐり|座ぐり|もみ|モミ)?|埋头孔?|锥形?沉孔",
    ),
    "counterbore": (
        r"c[' /-]?bore\w*|counter-?bor\w*|cb|spot ?fac\w*|s'?face|sf|\w*senkung"
        r"|lam(?:age|é\w*|at\w*)"
        r"|chambrage|caja|cajead\w*|abocard\w*|rebaixo|pogłębienie|zahloubení|цеков\w*",
        r"[⌴⊔]|深?(?:ザグリ|ざぐり|座ぐり|座グリ)|沉头孔?|沉孔|锪平",
    ),
    "deep": (r"deep|dp|tief|tf|diep|djupt", r""),  # after its figure
    "depth": (  # before its figure
        r"depth|tiefe|prof(?:ond\w*|und\w*)?|diepte|djup|gł(?:ęb\w*)?|hl(?:oubk\w*)?|гл(?:уб\w*)?"
        r"|깊이|[lh](?= ?=)",
        r"[↧↓⤓▽▼]|深[さサ度]?",
    ),
    "dia": (r"dia(?:m(?:eter)?)?", r"キリ|きり"),  # mostly after its figure
    "pitch circle": (
        r"p\.?c\.?d|b\.?h?\.?c\.?d?|(?:bolt|pitch) circle|(?:loch|teil)kreis|[lt]k",
        r"分布圆",
    ),
    "spaced": (
        r"eq(?:ual(?:ly)?|ly?|ui)?[ .-]*sp(?:aced|cd?)?|eqs|equidistan\w*|équidistan\w*"
        r"|gleichm(?:äß|äss)ig",
        r"均布|等配|等分",
    ),
    "pitch": (r"pitch\w*|c/c|c-c|ctrs|crs|o\.c|centres|centers|apart|teilung|entraxe|paso", r""),
    "places": (
        r"holes|places?|plcs?|pls|posns?|off|bohrungen|löcher|trous|agujeros|taladros|fori|furos"
        r"|gaten|otw\w*|отв\w*",
        r"[箇ヶケかカ]所|[个個]孔?|处",
    ),
    "quantity": (r"qty|quantity|anzahl", r"数量"),
    "both": (
        r"(?:both|each|either) (?:end|side)s?|beids?eitig|des deux côtés|ambos lados",
        r"両側|両端|両面|两端|两侧|两面|对侧同理",
    ),
    "reverse": (r"reverse|(?:far|other|opposite) ?side|underside|rückseit\w*", r"裏|背面"),
    "blind": (r"blind|sackloch\w*|borgne|ciego|cieco", r"盲孔|止まり?"),
    "flat": (r"flat[ -]?bottom\w*|flat(?! bar)|fond plat", r"平底"),
    "hole": (
        r"hole|drill\w*|ream\w*|tap(?:ped)?|thr(?:ea)?d\w*|thd|bore|bohrung|gewinde\w*|trou"
        r"|taraud\w*|perçage|agujero|rosca\w*|foro|filett\w*",
        r"孔|穴|螺纹|ねじ|ネジ|タップ|リーマ",
    ),
    "chamfer": (
        r"chamf\w*|cham|fasen?|chanfr\w*|chafl[áa]n\w*|smuss\w*|фаск\w*",
        r"倒角|面取り?",
    ),
    "fillet": (
        r"fillet\w*|rounds|rounded|radii|radius|rads?|radien|rundung\w*|cong[ée]s?|rayons?"
        r"|radios?|raggi\w*|радиус\w*|скругл\w*",
        r"圆角|丸み|隅",
    ),
    "bend": (r"b[ae]nd\w*|biege\w*|up|down|pliage", r"折弯|曲げ"),
    "hand": (
        r"(?:[lr]\.?h|(?:left|right)[ -]hand\w*)(?= (?:as well|too|also|shown|opp|part|version))"
        r"|(?:make|one|1) (?:a |one |1 )?(?:[lr]\.?h|(?:left|right)[ -]hand\w*)"
        r"|opp(?:osite|\.)? hand\w*|handed|mirror(?:ed| image| part| copy)|spiegelbild\w*"
        r"|gespiegelt",
        r"勝手違い|镜像|对称件",
    ),
    "symmetric": (r"symm?(?:etri\w*)?|symétri\w*|sim[ée]tri\w*|симметр\w*", r"対称|对称"),
    "unshown": (r"not (?:shown|drawn)|omitted|nicht (?:dargestellt|gezeichnet)", r"図示せず|省略"),
    "feature": (  # one that a note may ask for, and that is built only from its lines
        r"slots?|key ?(?:way|seat)s?|grooves?|undercuts?|pockets?|recess\w*|notch\w*|draft|taper\w*"
        r"|knurl\w*|splines?|teeth|dovetail|ribs?|emboss\w*|engrav\w*|louv\w*|dimples?|hems?"
        r"|hex\w*|nut(?:en)? (?=din)|\w+nut|langloch|freistich|einstich|rändel\w*|rainure|ranura",
        r"キー溝|溝|键槽|槽|拔模|抜き勾配|滚花|ローレット",
    ),
    "thick": (
        r"th[ick]{2,3}(?:n+es+)?|thk|\w*dicke?|\w*stärke|[ée]p(?:aisseur)?|esp(?:esor|essura)?"
        r"|sp(?:essore)?|dikte|tjocklek|grubość|tl(?:oušťka)?|толщ\w*|두께",
        r"板厚|厚[度さみ]?",
    ),
    "stock": (
        r"sheet|sht|plate|plt?|flat bar|fl|fb|strip|\w*blech|bl|flach\w*|t[ôo]le|chapa|lamiera"
        r"|plaat|plåt|blacha|plech|лист|acrylic|plywood|mdf",
        r"[钢鋼铝]板",
    ),
    "material": (
        r"material|mat'?l|werkstoff|stock|mati[èe]re|(?:mild|stainless) steel|alumini?um",
        r"材料|材質|材质",
    ),
    "gauge": (r"ga|gauge|gage", r""),
    "across flats": (r"a/f|af|sw|across flats", r"二面幅"),
    "typical": (
        r"typ(?:ical)?|all|alle|tous|todos|tutti|unless|nom(?:inal)?|bsc",
        r"所有|均为|未注",
    ),
    "reference": (r"ref|approx|ca", r"[*≈~]+"),
    "limit": (r"max(?:imum)?|min(?:imum)?", r"以[上下]"),
    "length": (r"long|lg", r""),
}
_LETTER = r"[^\W\d_\u2e80-\u9fff]"
WORD = re.compile(
    "|".join(
        rf"(?P<w{number}>(?i:{words})(?!{_LETTER})\.?(?<!\.(?=\d)){f'|{signs}' if signs else ''})"
        for number, (words, signs) in enumerate(_WORDS.values())
    ).replace(r"\w", _LETTER)
)
MEANINGS = {f"w{number}": meaning for number, meaning in enumerate(_WORDS)}
OTHER_WORD = re.compile(rf"{_LETTER}+|\S")
