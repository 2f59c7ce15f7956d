"""From readings at places in a picture to a device's field."""
