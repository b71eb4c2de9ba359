"""Simulated bodies and Gazebo worlds."""
