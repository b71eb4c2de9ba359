"""Covers a map's blocked cells with few rectangles: Gazebo slows down with every shape."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Rectangle(NamedTuple):
    """Rows `top` to `bottom` and columns `left` to `right`, the ends excluded."""

    top: int
    bottom: int
    left: int
    right: int


def rectangles(blocked: NDArray[np.bool_]) -> list[Rectangle]:
    """Disjoint, and exactly `blocked` together: each row's runs, joined with equal runs below."""
    finished: list[Rectangle] = []
    tops: dict[tuple[int, int], int] = {}
    for row, cells in enumerate(np.pad(blocked, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(cells[1:] != cells[:-1]).tolist()
        runs = {run: tops.pop(run, row) for run in zip(edges[::2], edges[1::2], strict=True)}
        finished += [Rectangle(top, row, *run) for run, top in tops.items()]
        tops = runs
    return finished
