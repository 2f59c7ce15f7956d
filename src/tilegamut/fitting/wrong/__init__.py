"""Readings that cannot be right: finding them, and saying so."""
