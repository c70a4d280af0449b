"""What all reductions share: their base classes, chains, records and advice."""
