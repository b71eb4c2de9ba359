"""Drives one mecanum robot along the cells that it was granted."""
