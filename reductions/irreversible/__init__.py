"""Reductions to the irreversible problem, whose critical sets are the vector dominating sets."""
