# Build from the repository's root: docker build -f docker/Dockerfile -t lns2rl-fleet .
ARG ROS_DISTRO=jazzy
FROM ros:${ROS_DISTRO}-ros-base

WORKDIR /opt/lns2rl-fleet
COPY . .

# The ROS archive keeps only the newest version of a package, so a pin would soon break.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python3-pip \
    && rosdep update --rosdistro "$ROS_DISTRO" \
    && rosdep install --from-paths src --ignore-src --yes \
    && pip install --no-cache-dir --break-system-packages -r docker/requirements.txt \
    && rm -rf /var/lib/apt/lists/*

ENV LNS2RL_INSTALL=/opt/lns2rl-fleet/install
RUN /ros_entrypoint.sh scripts/colcon-build "$LNS2RL_INSTALL" && rm -rf build

WORKDIR /fleet
# Both `lns2rl run` and `ros2 launch` stop the robots and write the report on this signal.
STOPSIGNAL SIGINT
ENTRYPOINT ["/opt/lns2rl-fleet/docker/entrypoint.sh"]
CMD ["lns2rl", "run", "warehouse_hybrid", "--report", "reports/warehouse_hybrid"]
