"""An instance as linear rows, and those rows as clauses."""
