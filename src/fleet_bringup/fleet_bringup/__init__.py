"""Configs, the `lns2rl` command, starting nodes, and reports."""
