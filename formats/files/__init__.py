"""Bytes in and out: opening, decoding, and writing whole or not at all."""
