"""One robot's node: poses and tasks in, velocities and acknowledgements out."""

import math
from collections.abc import Callable, Sequence

from fleet_msgs.msg import Dispatch, DriverStatus
from fleet_msgs.runtime import NEWEST, seconds, stamp_at
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from rclpy.node import Node
from rclpy.parameter import Parameter

from robot_driver.driver import ZERO, Driver
from robot_driver.settings import DriverSettings

_STATUS_SECONDS = 0.5
_ZERO_SECONDS = 0.1  # between zeros while there is no pose to answer


class RobotNode(Node):
    """It shares its host's clock, since a hundred subscriptions to /clock cost half a core."""

    def __init__(
        self,
        name: str,
        namespace: str,
        driver: Driver,
        settings: DriverSettings,
        now: Callable[[], float],
    ) -> None:
        super().__init__(
            "driver",
            namespace=f"{namespace.rstrip('/')}/{name}",
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
            parameter_overrides=[Parameter("start_type_description_service", value=False)],
        )
        self.robot, self.driver, self._now = name, driver, now
        self._stamped = TwistStamped() if settings.stamped else None
        self._twist = self._stamped.twist if self._stamped else Twist()
        if self._stamped:
            self._stamped.header.frame_id = f"{name}/base_link"
        kind = TwistStamped if settings.stamped else Twist
        self.cmd_vel = self.create_publisher(kind, settings.cmd_vel_topic, 1)
        self._status = self.create_publisher(DriverStatus, "status", NEWEST)
        self._told: tuple[object, ...] = ()
        self._told_at = self._zero_at = -math.inf
        self.create_subscription(PoseStamped, "pose", self._see, NEWEST)
        self.create_subscription(Dispatch, "tasks", self._receive, NEWEST)

    def watch(self, now: float) -> None:
        """Stops a robot whose poses have ceased, which no pose callback can."""
        if self.driver.blind(now) and not 0 <= now - self._zero_at < _ZERO_SECONDS:
            self.stop(now)
            self._tell(now)

    def stop(self, now: float) -> None:
        self.driver.controller.stop()
        self._zero_at = now
        self._send(ZERO, now)

    def _see(self, message: PoseStamped) -> None:
        at, q, now = message.pose.position, message.pose.orientation, self._now()
        x, y, z, w = q.x, q.y, q.z, q.w
        if x == y == z == w == 0:
            return
        yaw = math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
        command = self.driver.command((at.x, at.y, yaw), seconds(message.header.stamp), now)
        if command is not None:
            self._zero_at = -math.inf
            self._tell(now)  # first, so that a lock-step clock cannot move on without it
            self._send(command, now)

    def _receive(self, dispatch: Dispatch) -> None:
        self.driver.receive(dispatch)
        if dispatch.hold:
            self._send(ZERO, self._now())

    def _send(self, command: Sequence[float], now: float) -> None:
        self._twist.linear.x, self._twist.linear.y, self._twist.angular.z = command
        if self._stamped:
            self._stamped.header.stamp = stamp_at(now)
        self.cmd_vel.publish(self._stamped or self._twist)

    def _tell(self, now: float) -> None:
        news = self.driver.news(now)
        if news != self._told or not 0 <= now - self._told_at < _STATUS_SECONDS:
            self._told, self._told_at = news, now
            self._status.publish(DriverStatus(**self.driver.status(now)._asdict()))
