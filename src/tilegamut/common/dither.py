"""Bayer's ordered dither. Without it, 8 bits draw contours where a map changes slowly."""

import numpy as np

DITHER = 4  # pixels each way, after which the pattern repeats
# Added before a value is rounded down. They average a half.
THRESHOLDS = (
    np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]], np.float32) + 0.5
) / 16
