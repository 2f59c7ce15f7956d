"""What a layout, or hot spots, add to solving a wall."""
