"""Rows of cells that carry no mark of their format: edge lists, adjacency lists and matrices."""
