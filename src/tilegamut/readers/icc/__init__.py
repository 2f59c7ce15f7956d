"""ICC display profiles, versions 2 and 4."""
