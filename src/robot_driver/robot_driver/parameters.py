"""The parameters of a process that hosts drivers."""

from pydantic import BaseModel, ConfigDict, Field

from robot_driver.settings import DriverSettings


class DriverParameters(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    robots: list[str] = Field(min_length=1, description="Each gets a node in its own namespace")
    cell_size: float = Field(0.5, gt=0, description="m")
    robot_size: float = Field(0.3, gt=0, description="The side of the square footprint, m")
    flow: bool = Field(True, description="Off: stop on every cell")
    driver: dict[str, DriverSettings] = Field({}, description="By robot, where not the default")
