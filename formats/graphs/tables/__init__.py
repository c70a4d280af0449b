"""Rows of cells that carry no mark of their format: edge lists, adjacency lists and matrices.

`splitting` turns text into a `Table`. That is the only step with a fast path for large files. All other modules decide
what the table means, in the same way at any size, and `reading` puts them together.
"""
