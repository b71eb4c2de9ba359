"""The learned replanning policy at run time. It needs onnxruntime, and no torch."""
