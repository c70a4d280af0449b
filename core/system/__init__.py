"""The machine: its limits, child processes and compiled code."""
