"""Checking a reduction on every small source."""
