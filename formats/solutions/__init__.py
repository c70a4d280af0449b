"""Sets, as people list them and as solvers print them."""
