"""Exact answers for small graphs, found in the caller's own process with a vertex set held as one integer."""
