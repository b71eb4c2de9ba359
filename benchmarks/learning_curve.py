"""Draws a training run's learning curve: python benchmarks/learning_curve.py RUN_FOLDER PICTURE"""

import sys

import numpy as np
from matplotlib.figure import Figure
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

WINDOW = 50
"""Rollouts in each running mean."""


def series(log: EventAccumulator, tag: str) -> np.ndarray:
    return np.array([(event.step / 1e6, event.value) for event in log.Scalars(tag)]).T


def smoothed(log: EventAccumulator, tag: str) -> list[np.ndarray]:
    return [np.convolve(row, np.ones(WINDOW) / WINDOW, "valid") for row in series(log, tag)]


def main(folder: str, picture: str) -> None:
    log = EventAccumulator(folder, size_guidance={"scalars": 0}).Reload()
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    left.plot(*smoothed(log, "reward"))
    left.set_ylabel("reward for an agent's step")
    for name in ("collisions", "colliding_pairs", "sum_of_costs"):
        steps, policy = smoothed(log, f"{name}/policy")
        right.plot(steps, policy / smoothed(log, f"{name}/sipps")[1], label=name.replace("_", " "))
    right.axhline(1, color="black", lw=0.5)
    right.set(ylabel="policy / PP+SIPPS", ylim=(0, 3))
    right.legend()
    steps, level = series(log, "curriculum/level")
    imitating = series(log, "curriculum/imitation")[1] > 0
    for axes in (left, right):
        axes.set_xlabel("million steps (grey: imitation; dashed: next level or stage)")
        height = axes.get_xaxis_transform()
        axes.fill_between(steps, 0, 1, imitating, color="0.92", transform=height, zorder=0)
        for step in steps[1:][np.diff(level) > 0]:
            axes.axvline(step, color="0.4", ls="--", lw=0.8)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main(*sys.argv[1:])
