"""What a robot is doing. The numbers are those of fleet_msgs/FleetState, which needs ROS."""

from enum import IntEnum


class State(IntEnum):
    MOVING = 0
    WAITING = 1
    HOME = 2
    STOPPED = 3
    CUT_OFF = 4
