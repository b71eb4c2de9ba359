# The compiled part of the pip distribution. It is not in the repository's root because colcon
# would take the root for a package and look no further.
cmake_minimum_required(VERSION 3.20)
project(lns2rl_fleet CXX)

include(contents.cmake)

foreach(package lns2rl_planner adg_executor robot_driver)
  add_extensions(${package} ${package})
endforeach()

# An editable install reads the configs and maps of the checkout.
if(NOT SKBUILD_STATE STREQUAL "editable")
  install_bundled(fleet_bringup)
endif()

include(wheel_messages.cmake)
