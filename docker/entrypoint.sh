#!/bin/bash
# Runs a command with the colcon install space $LNS2RL_INSTALL sourced, on top of ROS if present.
set -e

if [[ -n ${ROS_DISTRO:-} && -f /opt/ros/$ROS_DISTRO/setup.bash ]]; then
  # shellcheck source=/dev/null
  source "/opt/ros/$ROS_DISTRO/setup.bash" --
fi
# shellcheck source=/dev/null
source "${LNS2RL_INSTALL:?name the install space}/local_setup.bash" --
exec "$@"
