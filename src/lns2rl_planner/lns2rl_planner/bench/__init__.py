"""Sweeps over tasks, solvers and parameters, behind `lns2rl bench`."""
