"""The black box: a simulation that no formula of a system file describes."""

import math


def step(x, y):
    """Return two competing populations one year on.

    They grow day by day for a season, with a few migrants, and then a tenth of each is harvested.
    """
    for day in range(30):
        warmth = 0.1 * math.sin(math.pi * (day + 0.5) / 30)
        x, y = (
            x + warmth * (x * (1 - x - 2 * y) + 0.02),
            y + warmth * (y * (1 - y - 2 * x) + 0.02),
        )
    return 0.9 * x, 0.9 * y
