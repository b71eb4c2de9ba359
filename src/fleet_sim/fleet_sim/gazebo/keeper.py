"""Runs a command, and ends it with all its children once standard input closes.

The kernel closes that pipe however its other end dies, so even SIGKILL leaves no Gazebo behind.
"""

import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

_GRACE_SECONDS = 2.0
_POLL_SECONDS = 0.1


def main() -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        child = subprocess.Popen(
            sys.argv[1:], stdin=subprocess.DEVNULL, close_fds=False, process_group=0
        )
    except OSError as error:
        print(f"{sys.argv[1]}: {error.strerror}", file=sys.stderr)
        return 127
    try:
        while child.poll() is None and not select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
            pass
    finally:
        with suppress(ProcessLookupError):
            try:
                os.killpg(child.pid, signal.SIGINT)
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_GRACE_SECONDS)
            finally:
                os.killpg(child.pid, signal.SIGKILL)
    code = child.wait()
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(main())
