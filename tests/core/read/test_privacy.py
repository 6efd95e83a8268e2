"""Nothing is sent, or stored for sending."""

import os
import subprocess
import sys


def test_reading_letters_leaves_no_telemetry_in_the_home_folder(tmp_path):
    homes = ("HOME", "USERPROFILE", "LOCALAPPDATA", "XDG_CACHE_HOME", "TMPDIR")
    # ONNX Runtime is silent anyway where it takes the machine for a build server.
    needed = {k: v for k, v in os.environ.items() if k in ("PATH", "PYTHONPATH", "SYSTEMROOT")}
    code = (
        "import sys, numpy\n"
        "from three_view.core.read.lettering.recognition import recognise\n"
        "recognise(numpy.eye(20, dtype='uint8'))\n"
        "assert 'onnxruntime' in sys.modules"
    )
    variables = needed | dict.fromkeys(homes, str(tmp_path))
    subprocess.run([sys.executable, "-c", code], env=variables, check=True)
    assert not list(tmp_path.iterdir())
