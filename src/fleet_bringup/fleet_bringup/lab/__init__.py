"""Setting up a lab: calibration, and the checks before anything moves."""
