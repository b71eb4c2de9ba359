"""Gazebo's processes, which never outlive the one that started them."""

import os
import re
import subprocess
import sys
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path

from fleet_sim.gazebo import keeper

_LOG_LINES = 12


class GazeboError(RuntimeError):
    """Gazebo cannot be found, does not start, or has stopped."""


def private_transport() -> dict[str, str]:
    """Variables that keep Gazebo's messages on loopback, and apart from every other Gazebo's."""
    values = {"IP": "127.0.0.1", "RELAY": "", "PARTITION": f"lns2rl_{uuid.uuid4().hex}"}
    return {f"{prefix}_{key}": value for prefix in ("GZ", "IGN") for key, value in values.items()}


class Process:
    """Runs in `folder`, and writes what it prints to `name`.log there."""

    def __init__(
        self,
        name: str,
        command: Sequence[str],
        folder: Path,
        environment: Mapping[str, str],
        inherit: Sequence[int] = (),
    ) -> None:
        self._name = name
        self._log = folder / f"{name}.log"
        with self._log.open("ab") as log:
            self._keeper = subprocess.Popen(
                [sys.executable, "-I", "-S", keeper.__file__, *command],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                cwd=folder,
                env={**os.environ, **environment},
                pass_fds=inherit,
                start_new_session=True,
            )

    @property
    def running(self) -> bool:
        return self._keeper.poll() is None

    def failure(self, what: str) -> GazeboError:
        """An error that says `what` this process did, and quotes the end of its log."""
        text = re.sub(r"\x1b\[[0-9;]*m", "", self._log.read_text(errors="replace"))
        lines = [line for line in text.splitlines() if line.strip()][-_LOG_LINES:]
        return GazeboError("\n  ".join([f"{self._name} {what}", *lines]))

    def check(self) -> None:
        if not self.running:
            raise self.failure(f"has stopped with code {self._keeper.returncode}")

    def stop(self) -> None:
        self._keeper.communicate()
