import cv2
import numpy as np

from three_view.core.read.raster.levels import ink_of
from three_view.core.read.raster.straightening import straightening


def page():
    grey = np.full((1500, 1100), 255, np.uint8)
    cv2.rectangle(grey, (60, 60), (1040, 1440), 0, 2)
    return grey


def test_the_grain_of_a_shaded_face_is_no_ink_but_its_edges_are():
    grey = page()
    grey[400:600, 300:500] = 215
    grey[410:590:9, 310:490] = 185
    cv2.rectangle(grey, (300, 400), (500, 600), 30, 2)
    cv2.line(grey, (400, 400), (400, 600), 30, 2)
    ink, _ = ink_of(grey)
    assert ink[410:590, 310:390].max() < 30
    assert ink[500, 298:303].max() > 200 and ink[500, 398:403].max() > 150


def test_the_rim_of_a_shaded_face_runs_round_its_narrow_lugs_too():
    grey = page()
    grey[400:600, 300:500] = grey[490:502, 500:620] = 200
    _, rims = ink_of(grey)
    assert rims[500, 300] and rims[496, 619] and not rims[500, 400] and not rims[60, 500]


def test_the_slight_distortion_of_a_scanners_feed_is_no_slant():
    grey = page()
    for k in range(8):
        cv2.rectangle(grey, (100 + 50 * k, 120 + 70 * k), (1000 - 50 * k, 1380 - 70 * k), 0, 2)
    for share, slanted in ((2e-6, False), (5e-5, True)):
        to_scan = np.array([[1, 0, 0], [0, 1, 0], [share, 0, 1]])
        scan = cv2.warpPerspective(grey, to_scan, grey.shape[::-1], borderValue=255)
        assert straightening(ink_of(scan)[0])[1] == slanted
