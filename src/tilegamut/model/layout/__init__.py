"""Where each projector's picture lies on the wall."""
