"""The prover: a search that writes down each of its steps as a cutting-planes proof.

It uses nothing that the solver found. Floating-point numbers only suggest a step, which is then taken in whole numbers.
`proof_file` has the checker replay the proof before it is reported. `refutation` runs these stages, which are
`presolve`, `choices`, `cuts` and `branching`:

1. It fixes and merges variables, with rules that keep every solution.
2. If disjoint rows use up the budget, it derives which choices go together. This undoes most of a Clique reduction.
3. It adds cuts to the relaxation: cliques of two-literal clauses, weakened rows, and sums of rows that can be halved.
4. It branches. At each dead end it rounds the relaxation's multipliers to whole numbers, and writes their sum of rows.
"""
