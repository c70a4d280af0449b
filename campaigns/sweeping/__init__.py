"""One question asked of many graphs."""
