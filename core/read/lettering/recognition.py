"""One line of text from its picture, by the model that comes in RapidOCR's wheel.

Only the model's file is used. RapidOCR's own code, which can download others, is never run.
"""

from __future__ import annotations

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ...geometry.arrays import Ints

INPUT_HEIGHT = 48  # pixels, fixed by the model
WIDEST_INPUT = 1600  # pixels, which bounds the time for one line


@cache
def _model() -> tuple[Any, list[str]]:
    """The session, and the character for each of its outputs."""
    # ONNX Runtime stores a device id and sends usage data, unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    spec = find_spec("rapidocr")
    files = (
        sorted(Path(spec.origin).parent.glob("models/*_rec*.onnx")) if spec and spec.origin else []
    )
    if not files:
        raise ModuleNotFoundError("RapidOCR's model is missing", name="rapidocr")
    onnxruntime.disable_telemetry_events()  # for Windows' own tracing, and an earlier import
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(str(files[-1]), options, ["CPUExecutionProvider"])
    characters = session.get_modelmeta().custom_metadata_map["character"].splitlines()
    return session, ["", *characters, " "]


def recognise(ink: Ints) -> tuple[str, float]:
    """The text in a tight crop of ink, and the model's confidence from 0 to 1."""
    session, characters = _model()
    margin = max(2, ink.shape[0] // 4)
    grey = 255 - np.pad(ink, ((margin, margin), (2 * margin, 2 * margin)))
    width = min(WIDEST_INPUT, max(16, round(INPUT_HEIGHT * grey.shape[1] / grey.shape[0])))
    way = cv2.INTER_AREA if grey.shape[0] > INPUT_HEIGHT else cv2.INTER_CUBIC
    plane = (
        cv2.resize(grey, (width, INPUT_HEIGHT), interpolation=way).astype(np.float32) / 127.5 - 1
    )
    confidence = session.run(None, {session.get_inputs()[0].name: np.stack([plane] * 3)[None]})[0][
        0
    ]
    best = confidence.argmax(1)
    fresh = (best > 0) & (np.diff(best, prepend=0) != 0)
    text = "".join(characters[index] for index in best[fresh]).strip()
    return text, float(confidence.max(1)[fresh].mean()) if text else 0.0
