"""Progress on standard error: one live line on a terminal, a line now and then in a log."""

import math
import shutil
import sys
import time

_LOG_SECONDS = 5.0


class Console:
    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._shown_at = time.monotonic() if not self._live else -math.inf

    def show(self, line: str) -> None:
        if self._live:
            # The cursor goes back to the start, so that other nodes' lines overwrite this one.
            self._write(f"\x1b[K{line[: shutil.get_terminal_size().columns - 1]}\r")
        elif time.monotonic() - self._shown_at >= _LOG_SECONDS:
            self._shown_at = time.monotonic()
            self._write(f"{line}\n")

    def log(self, line: str) -> None:
        self.clear()
        self._write(f"{line}\n")

    def clear(self) -> None:
        if self._live:
            self._write("\x1b[K")

    def _write(self, text: str) -> None:
        sys.stderr.write(text)
        sys.stderr.flush()
