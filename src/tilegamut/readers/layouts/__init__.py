"""Layout files in, a `Layout` out."""
