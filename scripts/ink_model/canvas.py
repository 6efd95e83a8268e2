"""A patch of a sheet in a random drafting style, which records what each of its pixels shows."""

from __future__ import annotations

import math
from functools import cache
from pathlib import Path
from random import choice, randint, random, uniform

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

SIDE = 384  # pixels
FINE = 3  # samples to a pixel, each way
RIDGE = 4  # samples: a line is marked this wide, whatever its pen
CAPITAL = 48  # pixels: the height at which letters are kept
CORE = 0.4  # of the letters' height: the band that marks a line of text
LINES = ("edge", "thin", "hidden", "centre")
SIGNS = "⌀↧⌴⌵"
FONT_FOLDER = Path("/usr/share/fonts")
FONTS = (
    *("osifont.ttf", "LiberationSans-Regular.ttf", "URWGothic-Book.otf") * 3,
    *("routed-gothic.ttf", "routed-gothic-narrow.ttf", "DejaVuSans-ExtraLight.ttf"),
    *("DejaVuSans.ttf", "Carlito-Regular.ttf", "LiberationSerif-Regular.ttf"),
    *("LiberationSans-Bold.ttf", "URWGothic-Demi.otf", "NimbusMonoPS-Regular.otf"),
)
CHINESE_FONT = "wqy-microhei.ttc"


def spread(low: float, high: float) -> float:
    """A random value whose logarithm is uniform."""
    return math.exp(uniform(math.log(low), math.log(high)))


def way(angle: float) -> np.ndarray:
    """The unit vector at an angle."""
    return np.array([math.cos(angle), math.sin(angle)])


def arc(centre: np.ndarray, radius: float, start: float = 0, sweep: float = math.tau) -> np.ndarray:
    """(n, 2) points along an arc."""
    angles = start + np.linspace(0, sweep, 12 + int(radius / 2))
    return centre + radius * np.c_[np.cos(angles), np.sin(angles)]


@cache
def _font(name: str) -> ImageFont.FreeTypeFont:
    font = ImageFont.truetype(next(FONT_FOLDER.rglob(name)), 100)
    return font.font_variant(size=100 * CAPITAL / -font.getbbox("H", anchor="ls")[1])


@cache
def _letter(character: str, name: str) -> np.ndarray:
    """A letter in a strip twice as high as a capital, which stands in its middle."""
    font = _font(CHINESE_FONT if ord(character) > 0x3000 else name)
    image = Image.new("L", (math.ceil(font.getlength(character)), 2 * CAPITAL))
    ImageDraw.Draw(image).text((0, 1.5 * CAPITAL), character, 255, font, "ls")
    return np.asarray(image)


def _sign(character: str, font: str) -> np.ndarray:
    """One of the signs, drawn with strokes as CAD programs do."""
    if character == "⌀" and random() < 0.35:
        return _letter("Ø", font)
    radius, slash = uniform(0.33, 0.55), way(-uniform(0.8, 1.25)) * uniform(0.6, 0.8)
    ring = arc(np.zeros(2), 30) / 30 * (radius * uniform(0.75, 1), radius)
    barb, wide = uniform(0, 0.25), uniform(0.4, 0.75)
    strokes = {
        "⌀": [ring, [-slash, slash]],
        "↧": [
            [(-0.4, -0.5), (0.4, -0.5)],
            [(0, -0.5), (0, 0.5)],
            [(-0.3, barb), (0, 0.5), (0.3, barb)],
        ],
        "⌴": [[(-wide, -0.4), (-wide, 0.5), (wide, 0.5), (wide, -0.4)]],
        "⌵": [[(-wide, -barb - 0.1), (0, 0.5), (wide, -barb - 0.1)]],
    }[character]
    half = max(np.abs(np.array(each)[:, 0]).max() for each in strokes) + uniform(0.08, 0.25)
    image = np.zeros((2 * CAPITAL, int(2 * half * CAPITAL)), np.uint8)
    points = [((np.array(each) + (half, 1)) * CAPITAL).astype(np.int32) for each in strokes]
    return cv2.polylines(image, points, False, 255, randint(2, 5), cv2.LINE_AA)


def _fixed(points: np.ndarray) -> np.ndarray:
    return np.round(16 * ((np.asarray(points) + 0.5) * FINE - 0.5)).astype(np.int32)


class Canvas:
    """The ink, and a layer for each thing that the model is to find in it."""

    def __init__(self) -> None:
        names = ("ink", *LINES, "letter", "core", "head")
        self.layers = {name: np.zeros((SIDE * FINE,) * 2, np.uint8) for name in names}
        self.signs = np.zeros((len(SIGNS), SIDE, SIDE), np.uint8)
        self.slants = np.zeros((SIDE, SIDE, 2), np.float32)  # of text: twice its angle
        thick = spread(1.2, 5)
        thin = max(0.8, thick / choice([1, 1.4, 1.4, 2, 2, 2, 2.8]))
        self.pens = {"edge": thick, "thin": thin, "centre": thin}
        self.pens["hidden"] = choice([thin, thin, thick, (thin + thick) / 2])
        pale = uniform(0.3, 1) if random() < 0.35 else 1
        self.shades = {"edge": uniform(0.6, 1) if random() < 0.15 else 1, "thin": pale}
        self.shades |= {k: choice([1, 1, pale, uniform(0.3, 1)]) for k in ("hidden", "centre")}
        self.height = float(np.clip(thick * spread(3.5, 14), 8, 40))
        self.faces: list[list[np.ndarray]] = []  # the rings of each face that may be shaded
        self.font, self.squeeze = choice(FONTS), choice([1, 1, uniform(0.65, 1.1)])
        self.shear, self.spacing = 0.27 * (random() < 0.2), choice([0, 0, 0, randint(0, 14)])
        self.letter_shade = choice([pale, 1])
        self.head = (max(self.height * uniform(0.6, 1.4), 4.5 * thin), uniform(0.12, 0.24))
        if random() < 0.1:
            self.head = (thin * uniform(3.5, 6), uniform(0.25, 0.4))
        self.head_style = choice(["filled"] * 5 + ["open", "open", "hollow", "notched"])
        pen = self.pens["hidden"]
        dash = pen * uniform(1, 2) if random() < 0.15 else max(spread(5, 42), 2 * pen)
        gap = max(dash * uniform(0.15, 0.6), pen * uniform(0.7, 1.5), 1.6)
        long, pause = spread(22, 130), max(spread(2.5, 10), 1.5 * thin)
        short = [min(spread(1.5, 22), long / 3.5), pause] * choice([1, 1, 1, 1, 2])
        self.patterns = {"hidden": [dash, gap], "centre": [long, pause, *short]}

    def line(self, points: np.ndarray | list, kind: str, weight: float = 1.0) -> None:
        """Draw a polyline with the pen and the dashes of one of the LINES."""
        points, pen = np.array(points, float), self.pens[kind] * weight
        self.mark([points], kind)
        pieces = self._dashes(points, kind, pen) if kind in self.patterns else [points]
        self._stroke(pieces, self.shades[kind], pen)

    def mark(self, polylines: list[np.ndarray], kind: str) -> None:
        """Record some polylines as one of the LINES, without drawing them."""
        cv2.polylines(self.layers[kind], [*map(_fixed, polylines)], False, 255, RIDGE, shift=4)

    def _stroke(self, pieces: list, shade: float, pen: float) -> None:
        width = max(1, round(pen * FINE - 0.7))
        cv2.polylines(self.layers["ink"], [*map(_fixed, pieces)], False, 255 * shade, width, 8, 4)

    def _dashes(self, points: np.ndarray, kind: str, pen: float) -> list[np.ndarray]:
        along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
        pattern = np.array(self.patterns[kind])
        if random() < 0.4:  # fitted, so that it ends on a dash
            count = max(1, round((along[-1] - pattern[0]) / pattern.sum()))
            pattern *= max(0.5, along[-1] / (count * pattern.sum() + pattern[0]))
        cuts = np.r_[0, np.tile(pattern, int(along[-1] / pattern.sum()) + 2).cumsum()[:-1]]
        cuts = (cuts - pattern[0] * choice([0, 0, random()])).reshape(-1, 2)
        cuts = cuts[cuts[:, 0] < along[-1]].clip(0, along[-1])
        cuts += np.minimum(pen / 2, np.diff(cuts) / 2) * (1, -1)
        places = np.linspace(*cuts.T, 2 if len(points) == 2 else 7, axis=1)
        return list(np.stack([np.interp(places, along, each) for each in points.T], -1))

    def arrowhead(self, tip: np.ndarray, heading: np.ndarray, size: float = 1.0) -> None:
        """Draw an arrowhead. All of its triangle is marked, whatever its style."""
        length, slope = size * self.head[0], self.head[1]
        base, side = tip - length * heading, heading[::-1] * (-1, 1) * length
        slope += 0.06 * (self.head_style in ("open", "hollow"))
        corners = [base + slope * side, tip, base - slope * side]
        cv2.fillPoly(self.layers["head"], [_fixed(corners)], 255, shift=4)
        corners += [base + heading * length / 4] * (self.head_style == "notched")
        corners += corners[:1] * (self.head_style != "open")
        filled = self.head_style in ("filled", "notched")
        if filled:
            cv2.fillPoly(self.layers["ink"], [_fixed(corners)], 255 * self.shades["thin"], shift=4)
        if not filled or self.spacing == 0:
            self._stroke([corners], self.shades["thin"], self.pens["thin"])

    def blot(self, points: np.ndarray, shade: float) -> None:
        """Fill a shape that is neither line nor letter."""
        cv2.fillPoly(self.layers["ink"], [_fixed(points)], 255 * shade, shift=4)

    def tint(self, rings: list[np.ndarray]) -> None:
        """Shade a face, as levelling leaves it: unevenly, and perhaps with a grain."""
        face = cv2.fillPoly(np.zeros_like(self.layers["ink"]), [*map(_fixed, rings)], 1, shift=4)
        shades = cv2.resize(np.random.rand(*[randint(2, 12)] * 2), (SIDE,) * 2) * uniform(20, 130)
        grain = cv2.resize(np.random.randn(randint(60, SIDE), randint(60, SIDE)), (SIDE,) * 2)
        shades = (shades + grain * choice([0, 0, uniform(5, 30)])).clip(0, 255).astype(np.uint8)
        self._behind(face * cv2.resize(shades, face.shape))

    def watermark(self, text: str) -> None:
        """Write large, pale letters behind all else."""
        strip = np.hstack([_letter(character, choice(FONTS[-4:])) for character in text])
        place = cv2.getRotationMatrix2D(
            (strip.shape[1] / 2, CAPITAL), uniform(-60, 60), spread(4, 14)
        )
        place[:, 2] += np.random.uniform(0, SIDE * FINE, 2)
        letters = cv2.warpAffine(strip, place, self.layers["ink"].shape)
        self._behind(cv2.convertScaleAbs(letters, alpha=uniform(0.08, 0.35)))

    def _behind(self, ink: np.ndarray) -> None:
        self.layers["ink"] = 255 - cv2.multiply(255 - self.layers["ink"], 255 - ink, scale=1 / 255)

    def width_of(self, text: str, size: float = 1.0) -> float:
        """About how long a text will be, in pixels."""
        widths = (CAPITAL if c in SIGNS else _letter(c, self.font).shape[1] for c in text)
        return sum(w + self.spacing for w in widths) * size * self.height / CAPITAL * self.squeeze

    def text(self, text: str, middle: np.ndarray, angle: float = 0.0, size: float = 1.0) -> None:
        """Write one line of text, unless it would cover another or leave the patch."""
        letters = [(_sign if c in SIGNS else _letter)(c, self.font) for c in text]
        strip = np.hstack([np.pad(each, ((0, 0), (0, self.spacing))) for each in letters])
        along, down = way(angle), way(angle + math.pi / 2)
        scale = max(size * self.height, 6.5) / CAPITAL
        axes = scale * np.c_[self.squeeze * along, down - self.shear * along]
        origin = middle - axes @ (strip.shape[1] / 2, CAPITAL)

        def box(left: float, right: float, half: float) -> np.ndarray:
            rows = CAPITAL * (1 + half * np.array([-1, -1, 1, 1]))
            return origin + np.c_[[left, right, right, left], rows] @ axes.T

        first, last = np.flatnonzero(strip.any(0))[[0, -1]]
        room = box(first - 0.6 * CAPITAL, last + 0.6 * CAPITAL, 0.55).round().astype(np.int32)
        area = cv2.fillPoly(np.zeros((SIDE, SIDE), np.uint8), [room], 1) > 0
        if not area.any() or self.slants[area].any():
            return
        self.slants[area] = way(2 * angle)
        inset = min(CORE * CAPITAL / 2, (last - first - CORE * CAPITAL) / 2)
        core = box(first + inset, last - inset, CORE / 2)
        cv2.fillPoly(self.layers["core"], [_fixed(core)], 255, shift=4)
        stops = np.cumsum([0, *(each.shape[1] + self.spacing for each in letters)])
        for character, left, right in zip(text, stops, stops[1:] - self.spacing):
            if character in SIGNS:
                corners = box(left, right, 0.5).round().astype(np.int32)
                cv2.fillPoly(self.signs[SIGNS.index(character)], [corners], 255)
        whole = FINE * box(0, strip.shape[1], 1)
        low, high = (p.astype(int).clip(0, SIDE * FINE) for p in (whole.min(0), whole.max(0)))
        if (high > low).all():
            affine = np.c_[FINE * axes, FINE * origin + 1 - low]
            placed = cv2.warpAffine(strip, affine, (high - low).tolist())
            for name, shade in (("ink", self.letter_shade), ("letter", 1)):
                window = self.layers[name][low[1] : high[1], low[0] : high[0]]
                np.maximum(window, (placed * shade).astype(np.uint8), out=window)

    def layer(self, name: str) -> np.ndarray:
        """A layer in whole pixels."""
        return cv2.resize(self.layers[name], (SIDE, SIDE), interpolation=cv2.INTER_AREA)

    def picture(self) -> np.ndarray:
        """The ink as a screen, a scanner or a camera would give it, once it is levelled."""
        ink = self.layer("ink").astype(np.float32)
        if random() < 0.08:  # not smoothed
            ink = self.layers["ink"][1::FINE, 1::FINE].astype(np.float32)
        if random() < 0.55:
            ink = cv2.GaussianBlur(ink, (0, 0), uniform(0.4, 0.7 + 0.2 * self.pens["thin"]))
        if random() < 0.2 and self.pens["thin"] > 1.2:  # enlarged
            small = cv2.resize(ink, (randint(SIDE // 2, SIDE),) * 2, interpolation=cv2.INTER_AREA)
            ink = cv2.resize(small, ink.shape, interpolation=cv2.INTER_CUBIC)
        if random() < 0.1:  # shaded faces leave clouds
            clouds = np.random.randn(*[randint(6, 40)] * 2).astype(np.float32)
            ink += cv2.resize(clouds, ink.shape, interpolation=cv2.INTER_CUBIC).clip(0) * 15
        if random() < 0.4:
            ink += cv2.randn(np.empty_like(ink), 0, spread(2, 14))
        if random() < 0.12 and min(self.shades.values()) > 0.8:  # bilevel, with specks
            ink = 255.0 * (ink > uniform(70, 120))
            for _ in range(randint(0, 30)):
                cv2.circle(ink, (randint(0, SIDE), randint(0, SIDE)), randint(0, 1), 255, -1)
            ink = cv2.GaussianBlur(ink, (0, 0), uniform(0.2, 0.7))
        if random() < 0.35:
            grey, quality = (235 - 0.85 * ink).clip(0, 255).astype(np.uint8), randint(35, 90)
            coded = cv2.imencode(".jpg", grey, (cv2.IMWRITE_JPEG_QUALITY, quality))[1]
            ink = (235.0 - cv2.imdecode(coded, 0)) / 0.85
        gain = uniform(0.8, 1.25) * 255 / max(float(np.quantile(ink[::2, ::2], 0.995)), 120)
        return ((ink - uniform(0, 8)) * gain).clip(0, 255).astype(np.uint8)
