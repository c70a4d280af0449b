"""Reasoning on the rows of the linear model, blind to how it is numbered and where it came from.

These rules need to keep only one smallest solution, and work on whole arrays. Those that drop other solutions cannot be
written as steps of our proofs, so `solvers/proving/presolve.py` is a second, weaker presolve that logs each inference.

Presolve first repeats the rules that keep every solution, for at most 100 rounds. `--all` uses only these.

- It fixes the vertices that a threshold or the budget forces in or out.
- It merges vertices that imply each other, and drops rows that always hold.
- If rows without common vertices use up the budget, it lets none of them cost more than it must.
- It finds choices, which are groups with exactly one member in the set. It replaces the rows between two choices by
  clauses that say which members go together. That undoes most of a Clique reduction.
- It turns a row that only says "if this vertex is out, all its neighbours are in" into one clause for each neighbour.

Then come the rules that keep one smallest set, but not all.

- As in Dominating Set, it drops a clause that another implies, and a vertex that another can always replace.
- A part that is a Vertex Cover of a bipartite graph is settled by a largest matching.
- Any other Vertex Cover gets that problem's usual rules: domination, folding of vertices of degree 2, unconfined
  vertices, and the vertices that the relaxation sets to 1.
"""
