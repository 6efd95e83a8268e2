"""ONNX Runtime, set up so that it uses one core and sends nothing."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path
from typing import Any


@cache
def session_of(model: Path) -> Any:
    """The session that runs a model's file."""
    # ONNX Runtime stores a device id and sends usage data, unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # for Windows' own tracing, and an earlier import
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(model.read_bytes(), options, ["CPUExecutionProvider"])
