"""Improve a result from readings that were taken through its corrections."""
