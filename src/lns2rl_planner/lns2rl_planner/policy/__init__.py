"""The learned replanning policy at run time. It needs onnxruntime, and no torch."""

import os

# Left to itself, onnxruntime reports its use to its maker over the network. It reads this once.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
