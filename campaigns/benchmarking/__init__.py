"""The standard suite, and comparing solvers."""
