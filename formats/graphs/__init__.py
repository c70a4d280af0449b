"""One file for each graph format."""
