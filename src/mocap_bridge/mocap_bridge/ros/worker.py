"""A node's second thread, for what blocks on a socket or a clock."""

import threading
import traceback
from collections.abc import Callable

from fleet_msgs.runtime import FleetNode, NodeError


class Worker:
    """Calls `step` until stopped. If it raises, the node ends rather than seem alive."""

    def __init__(self, node: FleetNode, step: Callable[[], None]) -> None:
        self._step = step
        self._stopping = False
        self._failed = node.create_guard_condition(self._raise)
        self._failure = ""
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self._thread.join()

    def _run(self) -> None:
        try:
            while not self._stopping:
                self._step()
        except Exception:
            self._failure = traceback.format_exc()
            self._failed.trigger()

    def _raise(self) -> None:
        raise NodeError(self._failure, code=1)
