"""General methods for the linear model."""
