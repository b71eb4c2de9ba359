"""Thin ROS 2 shells round this package's logic."""
