cmake_minimum_required(VERSION 3.20)
project(adg_executor CXX)

file(REAL_PATH ${PROJECT_SOURCE_DIR} package_folder)
include(${package_folder}/../../cmake/ros_package.cmake)

ament_package()
