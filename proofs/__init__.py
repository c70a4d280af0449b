"""Proofs that no critical set fits a budget, and their checker. Nothing here imports a solver.

The trusted part is `inequality`, `propagation` and `checker`, with the two needs of `fcrit.process`.
"""

from fcrit.proofs.files import Refutation, check_proof

__all__ = ["Refutation", "check_proof"]
