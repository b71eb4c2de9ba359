"""A fleet's YAML config, checked and filled in."""

from fleet_bringup.config.load import load_fleet

__all__ = ["load_fleet"]
