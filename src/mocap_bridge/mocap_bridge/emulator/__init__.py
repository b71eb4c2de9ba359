"""A stand-in for Motive and its cameras."""
