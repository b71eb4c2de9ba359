"""What a solver is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from lns2rl_planner.plan import Plan

Status = Literal["solved", "timeout", "unsolvable"]

Progress = Callable[[Mapping[str, float]], None]
"""Called about ten times a second with named figures. An exception from it ends the search."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to plan."""

    solver: str = "auto"
    time_limit: float = 60.0
    """Seconds for finding a first plan."""
    refine: float = 0.0
    """Further seconds for lowering its cost."""
    seed: int = 0
    threads: int = 1
    allow_rotations: bool = False
    """Plans with rotations cannot be executed; this exists to compare with published results."""
    hold_cells: bool = False
    """Prefer a plan in which a move holds both of its cells: robots execute it sooner."""
    policy: Path | None = None
    """An ONNX policy for `lns2rl`, in place of the shipped one."""
    parameters: Mapping[str, float] = field(default_factory=dict)
    """Tuning values of the chosen solver, by name."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a search. `plan` is set exactly when `status` is `solved`."""

    status: Status
    solver: str
    plan: Plan | None = None
    seconds_to_first: float | None = None
    reason: str = ""
    """Why there is no plan, in words for the user."""
    statistics: Mapping[str, float] = field(default_factory=dict)
