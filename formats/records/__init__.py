"""fcrit's own files: maps, answers and results."""
