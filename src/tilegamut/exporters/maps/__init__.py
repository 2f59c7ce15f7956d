"""The gain and lift maps of a seamless wall, as players take them."""
