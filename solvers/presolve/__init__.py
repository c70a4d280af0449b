"""Reasoning on the rows of the linear model, blind to how it is numbered and where it came from."""
