"""The parts of the page for a wall with maps, whose light differs from place to place."""
