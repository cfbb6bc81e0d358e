"""Nucleation of sulfuric acid with dimethylamine: Li et al. (2023), Atmos. Chem. Phys. 23, 8789."""

import math


def acid_amine(sulfuric_acid, DMA, temperature, condensation_sink):
    """Clusters of four acids and four amines [cm-3 s-1], from cm-3, K and s-1."""
    warmth = math.sqrt(temperature / 298.15)
    collision = 1.126e-9 * warmth  # cm3 s-1, of two pairs of one acid and one amine
    evaporation = 3.116 * warmth * math.exp(-12496 * (1 / temperature - 1 / 298.15))  # s-1, of a pair
    sink = 1.3 * condensation_sink / collision  # cm-3
    pairs = (
        0.96
        * sulfuric_acid
        * DMA
        / (0.96 * DMA + evaporation / collision + 0.86 * sulfuric_acid + 0.63 * sink)
    )
    if pairs < 1e-6:
        return 0.0
    theta = 1 + 2 * DMA / (1.16 * DMA + 0.46 * sink) * (sulfuric_acid - pairs) / pairs
    loss = 1.11 * pairs + 0.43 * sink
    theta *= 2 * loss / (loss + math.sqrt(loss**2 + 1.12 * theta * pairs**2))
    trimers = collision * theta * pairs**4 / (2 * (pairs + 0.39 * sink))
    return trimers * (0.23 * theta / (pairs + 0.39 * sink) + 1 / (pairs + 0.31 * sink))
