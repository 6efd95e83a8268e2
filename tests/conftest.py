"""What must be set before numpy or Blender is imported."""

import atexit
import os
import shutil
import tempfile

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Keep Blender away from the developer's own preferences and extensions.
os.environ["BLENDER_USER_RESOURCES"] = tempfile.mkdtemp(prefix="three-view-")
atexit.register(shutil.rmtree, os.environ["BLENDER_USER_RESOURCES"], ignore_errors=True)
