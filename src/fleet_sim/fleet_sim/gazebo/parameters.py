"""The parameters of gazebo_node."""

from pathlib import Path

from pydantic import Field

from fleet_sim.gazebo.settings import Backend
from fleet_sim.parameters import BodyParameters


class GazeboParameters(BodyParameters):
    backend: Backend = Field(description="Which Gazebo the world was written for")
    folder: Path = Field(description="Holds the world and the bridges' configs, and takes the logs")
    window: bool = Field(False, description="Open Gazebo's own window")
    patience: float = Field(15.0, gt=0, description="A silent bridge is started again after it, s")
