"""A line of progress on standard error."""

import sys
import time
from collections.abc import Mapping

LOG_SECONDS = 2.0  # between lines, where they cannot overwrite each other


class Ticker:
    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._shown = time.monotonic()

    def __enter__(self) -> "Ticker":
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def show(self, text: str) -> None:
        if self._live:
            print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._shown >= LOG_SECONDS:
            self._shown = time.monotonic()
            print(text, file=sys.stderr, flush=True)

    def figures(self, figures: Mapping[str, float]) -> None:
        named = (
            f"{name.replace('_', ' ')} {value:,.0f}"
            for name, value in figures.items()
            if name != "seconds"
        )
        self.show(f"{figures.get('seconds', 0):5.1f} s  {', '.join(named)}")
