cmake_minimum_required(VERSION 3.20)
project(fleet_bringup NONE)

file(REAL_PATH ${PROJECT_SOURCE_DIR} package_folder)
include(${package_folder}/../../cmake/ros_package.cmake)

install_program(lns2rl fleet_bringup.cli.main bin)
install_bundled(${PYTHON_INSTALL_DIR}/${PROJECT_NAME})
install(DIRECTORY ${REPOSITORY}/config ${REPOSITORY}/launch ${REPOSITORY}/maps
  DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

ament_package()
