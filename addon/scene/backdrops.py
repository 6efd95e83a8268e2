"""The picture that a drawing was traced from, behind the curves of each view."""

from __future__ import annotations

import bpy
import numpy as np
from bpy.types import Collection, Image, Object

from ...core.geometry.arrays import Floats, Ints
from ...core.model.drawing import Drawing, View
from ...core.model.sheet import Picture
from ...core.strokes.maps import placed
from . import lines, tree

MARGIN = 0.1  # of the part's diagonal, around each view
DEPTH_OFFSET = 0.002  # of the part's diagonal, behind the view's curves
LONGEST_SIDE = 2048  # pixels
PAPER_GREY, INK_GREY = 0.2, 0.75  # light on dark like the curves, and dimmer than they are


def build(drawing: Collection, part: Object, source: Drawing) -> None:
    """Replace the pictures. Each is an image Empty, whose image is packed into the file."""
    tree.remove(tree.members(drawing, "PICTURE"))
    picture = source.sheet.picture if source.sheet else None
    if picture is None:
        return
    home, scale = tree.folder(drawing, "VIEWS"), lines.scale_of(drawing)
    for view in (view for view in source.views if not view.cuts):
        margin = MARGIN * source.diagonal
        size = source.size[view.across] + 2 * margin
        name = f"{view.name} picture".title()
        obj = tree.new_member(name, None, "PICTURE", part, **lines.tags(view.name))
        obj.empty_display_type, obj.hide_select = "IMAGE", True
        obj.data = _image(name, _window(picture, source, view, -margin, size))
        obj.empty_display_size = size.max() / scale
        obj.empty_image_offset = -margin / size
        obj.empty_image_depth = "BACK"
        lines.stand(obj, view.name, source.size, scale)
        obj.location[view.axis] -= view.side * DEPTH_OFFSET * source.diagonal / scale
        home.objects.link(obj)


def _window(picture: Picture, source: Drawing, view: View, low: float, size: Floats) -> Ints:
    """The picture resampled over a box in a view's coordinates, lowest row first."""
    height, width = picture.grey.shape
    pitch = np.ptp(picture.box, axis=0) / (width, height)
    density = min(np.hypot(*view.to_file[:, 0]) / pitch[0], LONGEST_SIDE / size.max())
    u, v = (low + (np.arange(n) + 0.5) * s / n for s, n in zip(size, np.ceil(size * density)))
    points = placed(np.stack(np.meshgrid(u, v), axis=-1), view.to_file)
    for each in reversed(source.breaks):
        points = each.closed(points)
    columns, rows = np.moveaxis(((points - picture.box[0]) / pitch).astype(int), -1, 0)
    return picture.grey[::-1][rows.clip(0, height - 1), columns.clip(0, width - 1)]


def _image(name: str, grey: Ints) -> Image:
    image = bpy.data.images.new(name, grey.shape[1], grey.shape[0])
    pixels = np.ones((*grey.shape, 4), np.float32)
    pixels[..., :3] = INK_GREY + (PAPER_GREY - INK_GREY) * grey[..., None] / 255
    image.pixels.foreach_set(pixels.ravel())
    image.pack()
    return image
