"""Formulas and models, for and from outside solvers."""
