"""Reductions to Vertex Cover. Each changes the optimum by a known amount, so budgets and optima carry over."""
