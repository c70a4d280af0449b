"""Seeded benchmark families, with answers that can be checked without a solver."""

from fcrit.answer import Answer
from fcrit.generators.certificates import check_answer
from fcrit.generators.families import FAMILIES, generate
from fcrit.generators.interface import Generated

__all__ = ["FAMILIES", "Answer", "Generated", "check_answer", "generate"]
