"""From patches to a device: black, primaries, tone curves and white boost."""
