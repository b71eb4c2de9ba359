"""What can be set for simulated bodies."""

from pydantic import BaseModel, ConfigDict, Field


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Stalls(_Section):
    share: float = Field(0.0, ge=0, le=1, description="Of the robots, how many ever stall")
    shortest: float = Field(2.0, gt=0, description="s")
    longest: float = Field(10.0, gt=0, description="s")
    interval: float = Field(15.0, gt=0, description="Mean driving time between stalls, s")


class Breakdowns(_Section):
    count: int = Field(0, ge=0, description="Robots that die for good, while they drive")
    earliest: float = Field(2.0, ge=0, description="After the first robot moves, s")
    latest: float = Field(12.0, ge=0, description="s")


class SimulationSettings(_Section):
    rate: float = Field(20.0, ge=10, le=200, description="Poses, and so commands, a second")
    speed: float = Field(0.0, ge=0, description="Times real time; 0 is as fast as possible")
    motor_lag: float = Field(0.08, ge=0, le=1, description="Time constant, s")
    slip: float = Field(0.05, ge=0, le=0.5, description="Largest share of speed lost or misaimed")
    noise: float = Field(0.001, ge=0, description="Of the measured position, m")
    slowest: float = Field(0.5, gt=0, description="Top speeds are drawn from here, m/s")
    fastest: float = Field(0.8, gt=0, description="to here, m/s")
    command_timeout: float = Field(0.2, gt=0, description="A body stops without commands, s")
    stalls: Stalls = Field(Stalls(), description="Random stalls")
    breakdowns: Breakdowns = Field(Breakdowns(), description="Random breakdowns")
