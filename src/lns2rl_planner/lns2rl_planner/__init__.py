"""Collision-free paths for many agents on a grid."""

from lns2rl_planner.errors import InputError
from lns2rl_planner.files import read_map, read_plan, read_problem, write_paths, write_plan
from lns2rl_planner.grid import Grid
from lns2rl_planner.options import Options, Result
from lns2rl_planner.plan import Plan
from lns2rl_planner.problem import Problem
from lns2rl_planner.solve import solve
from lns2rl_planner.validate import validate

__all__ = [
    "Grid",
    "InputError",
    "Options",
    "Plan",
    "Problem",
    "Result",
    "read_map",
    "read_plan",
    "read_problem",
    "solve",
    "validate",
    "write_paths",
    "write_plan",
]
