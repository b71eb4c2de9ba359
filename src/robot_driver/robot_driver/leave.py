"""Whether the central node lets robots move."""

import math

RUNNING, EMERGENCY_STOP = 1, 3
"""Modes of `fleet_msgs/Heartbeat`."""


class Leave:
    """Follows one central node's heartbeat, and another's only once that one has fallen silent."""

    def __init__(self, timeout: float) -> None:
        self.central = 0
        self.running = False
        self._timeout = timeout
        self._heard = -math.inf
        self._stopped_by: int | None = None

    @property
    def emergency_stop(self) -> bool:
        return self._stopped_by is not None

    def hear(self, central: int, mode: int, now: float) -> None:
        if central != self.central and not self.silent(now):
            return
        self.central, self._heard = central, now
        self.running = mode == RUNNING
        if mode == EMERGENCY_STOP:
            self._stopped_by = central
        elif self._stopped_by == central:
            # Only a central node that knew of the stop can release it, so a restart does not.
            self._stopped_by = None

    def silent(self, now: float) -> bool:
        return not 0 <= now - self._heard <= self._timeout
