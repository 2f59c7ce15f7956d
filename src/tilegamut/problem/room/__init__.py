"""A wall whose light varies from place to place, reduced to one box of colours a projector."""
