"""Gazebo worlds, and the two Gazebos that run them."""
