"""What the library talks about: gamuts, devices, tone curves and colour formulas."""
