# The poses of many bodies at one instant, for recording and display.

std_msgs/Header header
string source  # sim, mocap or gazebo
string[] robots
float64[] x
float64[] y
float64[] yaw
