"""The `tilegamut` command: arguments and printing, nothing else."""
