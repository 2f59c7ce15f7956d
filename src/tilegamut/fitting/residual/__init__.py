"""What a device shows beyond its additive model: learning it, and judging whether it helps."""
