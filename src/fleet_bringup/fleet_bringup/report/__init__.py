"""The report folder of a run."""

from fleet_bringup.report.recorder import Recorder

__all__ = ["Recorder"]
