"""The prover: a search that writes down each of its steps as a cutting-planes proof.

`refutation` runs the stages: `presolve`, `choices`, `cuts` and `branching`. Floating-point numbers only ever suggest a
step. Each step is then taken in whole numbers, and `certify` has the checker replay the proof before it is reported.
"""
