"""What can be set for Gazebo."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Backend = Literal["modern", "classic"]


class GazeboSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    backend: Literal["auto"] | Backend = Field("auto", description="auto prefers modern Gazebo")
    window: bool = Field(False, description="Open Gazebo's own window")
