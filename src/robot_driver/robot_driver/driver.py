"""One robot's side of the task protocol, and the rules for when it must stop."""

import math
import secrets
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

from robot_driver._control import Controller
from robot_driver.leave import Leave
from robot_driver.settings import DriverSettings

ZERO = (0.0, 0.0, 0.0)

_CLOCK_DRIFT = 0.01  # far more than any two clocks drift apart
_CLOCK_RESET_SECONDS = 3.0  # poses that stay late for so long come from a clock that was set


class Fault(IntEnum):
    """As in `fleet_msgs/DriverStatus`."""

    OK = 0
    NO_POSE = 1
    NO_CENTRAL = 2
    STRAYED = 3


class Point(Protocol):
    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...


class Task(Protocol):
    @property
    def end(self) -> Point: ...


class Dispatch(Protocol):
    """What a driver reads of `fleet_msgs/Dispatch`."""

    central: int
    driver: int
    route: int
    first: int
    hold: bool
    heading: float

    @property
    def anchor(self) -> Point: ...
    @property
    def tasks(self) -> Sequence[Task]: ...


class Status(NamedTuple):
    """The fields of `fleet_msgs/DriverStatus`."""

    driver: int
    sequence: int
    central: int
    route: int
    received: int
    done: int
    fault: int
    halted: bool
    settled: bool
    emergency_stop: bool
    x: float
    y: float
    yaw: float


class Driver:
    """With `simulated_time` a pose can overtake the clock, so its stamp does not tell its age."""

    def __init__(
        self,
        controller: Controller,
        settings: DriverSettings,
        leave: Leave,
        simulated_time: bool = False,
    ) -> None:
        self._simulated_time = simulated_time
        self.controller = controller
        self._pose_timeout = settings.pose_timeout
        self._leave = leave
        self._identity = secrets.randbits(63) + 1
        self._sequence = 0
        self._central = 0
        self._route = 0
        self._pose: Sequence[float] = ZERO
        self._stamp = -math.inf
        self._seen = -math.inf
        self._quickest = math.inf

    def receive(self, dispatch: Dispatch) -> None:
        """Takes what is new in a dispatch. Any may be lost, repeated or late."""
        self._follow_central()
        if dispatch.driver != self._identity or dispatch.central != self._central:
            return
        if dispatch.route < self._route:
            return
        controller = self.controller
        if dispatch.route > self._route:
            self._route = dispatch.route
            controller.begin((dispatch.anchor.x, dispatch.anchor.y), dispatch.heading)
        if dispatch.hold:
            controller.drop()
        elif (known := controller.received - dispatch.first) >= 0:
            for task in dispatch.tasks[known:]:
                controller.extend((task.end.x, task.end.y))

    def see(self, pose: Sequence[float], stamp: float, now: float) -> float | None:
        """Notes a pose, and gives the time since the last; None if it is no news."""
        if stamp == self._stamp or not math.isfinite(sum(pose)):
            return None
        if stamp < self._stamp and not self.blind(now):
            return None  # overtaken; but after a silence, the source's clock may have been reset
        # Hosts' clocks differ, so a pose's age is how much longer it took than the quickest.
        if abs(now - self._seen) > _CLOCK_RESET_SECONDS:
            self._quickest = math.inf
        quickest = min(self._quickest + _CLOCK_DRIFT * abs(now - self._seen), now - stamp)
        age = 0.0 if self._simulated_time else now - stamp - quickest
        if age > self._pose_timeout / 2:
            return None  # its answer would outlast the time-out, should this process stall next
        elapsed = 0.0 if self.blind(now) else stamp - self._stamp
        self._pose, self._stamp, self._seen, self._quickest = pose, stamp, now - age, quickest
        return elapsed

    def command(self, pose: Sequence[float], stamp: float, now: float) -> Sequence[float] | None:
        """The body-frame velocity that answers a pose; None if the pose is no news."""
        elapsed = self.see(pose, stamp, now)
        if elapsed is None:
            return None
        self._follow_central()
        if self._leave.emergency_stop or self._leave.silent(now):
            self.controller.stop()
            return self.controller.step(pose, elapsed, False)
        return self.controller.step(pose, elapsed, self._leave.running)

    def blind(self, now: float) -> bool:
        return not 0 <= now - self._seen <= self._pose_timeout

    def fault(self, now: float) -> Fault:
        if self.blind(now):
            return Fault.NO_POSE
        if self.controller.strayed:
            return Fault.STRAYED
        return Fault.NO_CENTRAL if self._leave.silent(now) else Fault.OK

    def news(self, now: float) -> tuple[object, ...]:
        """Changes whenever the central node should hear from the driver at once."""
        controller = self.controller
        return controller.done, controller.settled, controller.halted, self.fault(now)

    def status(self, now: float) -> Status:
        self._follow_central()
        self._sequence += 1
        controller, seeing = self.controller, not self.blind(now)
        x, y, yaw = self._pose
        return Status(
            self._identity,
            self._sequence,
            self._central,
            self._route,
            controller.received,
            controller.done,
            self.fault(now).value,
            controller.halted and seeing,
            controller.settled and seeing,
            self._leave.emergency_stop,
            x,
            y,
            yaw,
        )

    def _follow_central(self) -> None:
        """Cells that an earlier central node granted mean nothing to its successor."""
        if self._central != self._leave.central:
            self._central, self._route = self._leave.central, 0
            self.controller.drop()
