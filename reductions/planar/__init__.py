"""Embeddings, and drawings with few crossings."""
