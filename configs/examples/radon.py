"""The radioactive decay of radon-222, as a process of one's own."""

HALF_LIFE = 3.8235 * 86400  # s


def decay(air, seconds):
    air["RN222"] *= 0.5 ** (seconds / HALF_LIFE)
