"""The `lns2rl` command, one module for each subcommand."""
