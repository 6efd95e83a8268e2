"""Pictures of drawings, made here. Run it to write examples/scan.jpg again."""

import math
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from shapely import LineString

FINE = 3  # the paper is drawn this much finer than it is given out


class Paper:
    """A sheet in mm, y upward, with `density` pixels to the mm."""

    def __init__(self, width=120, height=90, density=8.0):
        self.height, self.scale = height, density * FINE
        self.image = Image.new("L", (round(width * self.scale), round(height * self.scale)), 255)
        self.draw = ImageDraw.Draw(self.image)

    def _at(self, point):
        return point[0] * self.scale - 0.5, (self.height - point[1]) * self.scale - 0.5

    def line(self, *points, pen=0.5, dashes=None):
        points = np.array(points, float)
        along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
        cuts = np.r_[0, np.cumsum(np.tile(dashes or (along[-1], 1), 400))]
        for low, high in zip(cuts[::2], cuts[1::2].clip(0, along[-1])):
            if low < high:
                places = np.r_[low, along[(along > low) & (along < high)], high]
                run = np.c_[*(np.interp(places, along, each) for each in points.T)]
                self._stroke([self._at(point) for point in run], pen * self.scale)
        return self

    def _stroke(self, points, width):
        for a, b in zip(points, points[1:]):
            self.draw.polygon(LineString([a, b]).buffer(width / 2, 3).exterior.coords, 0)

    def hidden(self, *points):
        return self.line(*points, pen=0.25, dashes=(2.5, 1))

    def box(self, x, y, width, height, **style):
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]
        return self.line(*corners, **style)

    def arc(self, x, y, radius, start=0, stop=360, **style):
        angles = np.radians(np.linspace(start, stop, 91))
        return self.line(*np.c_[x + radius * np.cos(angles), y + radius * np.sin(angles)], **style)

    def text(self, words, x, y, turned=False, height=3.5):
        font = ImageFont.load_default(round(1.4 * height * self.scale))
        left, top, right, bottom = font.getbbox(words)
        stamp = Image.new("L", (right - left, bottom - top))
        ImageDraw.Draw(stamp).text((-left, -top), words, 255, font)
        stamp = stamp.rotate(90 * turned, Image.Resampling.BICUBIC, expand=True)
        across, down = self._at((x, y))
        self.image.paste(
            0, (round(across - stamp.width / 2), round(down - stamp.height / 2)), stamp
        )
        return self

    def dimension(self, a, b, offset, words, head=3.0):
        """Between two points, `offset` to the right of the way from the first to the second."""
        a, b = np.array([a, b], float)
        way = (b - a) / math.dist(a, b)
        side = np.array([way[1], -way[0]])
        self.line(a + offset * side, b + offset * side, pen=0.25)
        for end, inward in ((a, way), (b, -way)):
            tip, out = end + offset * side, np.sign(offset) * side
            self.line(end + out, tip + 2 * out, pen=0.25)
            corners = [tip, tip + head * (inward + side / 6), tip + head * (inward - side / 6)]
            self.draw.polygon([self._at(corner) for corner in corners], 0)
        return self.text(words, *((a + b) / 2 + (offset - 3) * side), turned=abs(way[1]) > 0.5)

    def grey(self):
        return np.array(self.image.reduce(FINE))


def bracket(figures=("60", "30", "25"), density=8.0):
    """An angle bracket of 60 by 30 by 25 with a hole of 12, in three views and a frame."""
    paper = Paper(190, 135, density).box(5, 5, 180, 125)
    paper.line((30, 35), (90, 35), (90, 43), (40, 43), (40, 60), (30, 60), (30, 35))
    paper.hidden((64, 35), (64, 43)).hidden((76, 35), (76, 43))
    paper.box(30, 80, 60, 30).line((40, 80), (40, 110)).arc(70, 95, 6)
    for a, b in (((60, 95), (80, 95)), ((70, 85), (70, 105))):
        paper.line(a, b, pen=0.25, dashes=(7.5, 1.5, 2, 1.5))
    paper.box(115, 35, 30, 25).line((115, 43), (145, 43))
    paper.hidden((124, 35), (124, 43)).hidden((136, 35), (136, 43))
    spans = (((30, 35), (90, 35), 12), ((30, 80), (30, 110), -9), ((30, 35), (30, 60), -9))
    for span, words in zip(spans, figures):
        paper.dimension(*span, words)
    return paper.box(125, 5, 60, 12).text("ANGLE BRACKET", 155, 11).grey()


BRACKET_VOLUME = 30 * (60 * 8 + 10 * 17) - math.pi * 36 * 8


def scanned(grey, degrees=1.5, slant=0.0):
    """Askew, in uneven light, blurred and grainy. With a `slant`, it lies on a dark table."""
    height, width = grey.shape
    middle = np.array([width, height]) / 2
    turn = np.vstack([cv2.getRotationMatrix2D(middle, degrees, 0.9 if slant else 1), (0, 0, 1)])
    tilt = np.array([[1, 0, 0], [0, 1 - slant / 2, 0], [slant / width / 2, slant / height, 1]])
    moved = cv2.warpPerspective(
        grey, turn @ tilt, (width, height), borderValue=70 if slant else 255
    )
    light = 0.8 + 0.15 * np.sin(np.arange(width) / width * 5) * np.linspace(-1, 1, height)[:, None]
    grain = np.random.default_rng(0).normal(0, 3, grey.shape)
    return (
        ((30 + 0.88 * cv2.GaussianBlur(moved, (0, 0), 0.7)) * light + grain)
        .clip(0, 255)
        .astype("u1")
    )


def save(grey, path, **options):
    Image.fromarray(grey).save(path, **options)
    return path


if __name__ == "__main__":
    save(scanned(bracket()), Path(__file__).parent.parent / "examples" / "scan.jpg", quality=60)
