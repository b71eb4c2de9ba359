"""Collision-free paths for many agents on a grid."""
