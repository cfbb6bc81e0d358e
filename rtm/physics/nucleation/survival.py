"""The share of fresh clusters that grow from one diameter to another before other particles scavenge them.

Diameters are in nm and growth rates in nm h-1, as published. Each form takes growth to be steady, and leaves
out coagulation among the clusters.
"""

import math

from rtm.compute.jit import routine
from rtm.core.constants import HOUR


@routine
def growth_rate(speed: float, vapour: float, density: float) -> float:
    """Kinetic growth [nm h-1] from a vapour's mean speed [m s-1] and concentration [kg m-3]."""
    return 0.5e9 * HOUR * speed * vapour / density


@routine
def scavenging(
    start: float, end: float, reduced_sink: float, mean_diameter: float, density: float, temperature: float
) -> float:
    """Kerminen and Kulmala's (2002) gamma CS' [nm2 h-1]; CS' is the sink over 4 pi D [m-2]."""
    sizes = start**0.2 * (end / 3) ** 0.075 * (mean_diameter / 150) ** 0.048
    return 0.23 * sizes * (density / 1000) ** -0.33 * (temperature / 293) ** -0.75 * reduced_sink


@routine
def kerminen_kulmala_2002(start: float, end: float, scavenged: float, growth: float) -> float:
    """J. Aerosol Sci. 33, 609; `scavenged` is from `scavenging`."""
    if end <= start:
        return 1.0
    return math.exp(scavenged / growth * (1 / end - 1 / start)) if growth > 0.0 else 0.0


@routine
def lehtinen_2007(start: float, end: float, first_sink: float, last_sink: float, growth: float) -> float:
    """J. Aerosol Sci. 38, 988, from the coagulation sinks [s-1] at the two diameters."""
    if end <= start:
        return 1.0
    if growth <= 0.0 or first_sink <= 0.0 or last_sink <= 0.0:
        return 1.0 * (growth > 0.0)
    span = math.log(end / start)
    power = math.log(last_sink / first_sink) / span + 1
    factor = math.expm1(power * span) / power if power != 0.0 else span
    return math.exp(-factor * start * first_sink * HOUR / growth)


@routine
def activation_diameter(temperature: float, saturation_ratio: float) -> float:
    """Where an organic vapour starts to condense; Sotiropoulou et al. (2006), equation 15, with log as ln."""
    log_ratio = math.log(min(max(saturation_ratio, 1e-30), 1e30))
    divisor = 1 - 0.0019969989 * temperature + 0.17369093 * log_ratio
    return (
        (6.4898275 - 0.01555585 * temperature + 0.038826705 * log_ratio) / divisor
        if divisor > 0
        else math.inf
    )


@routine
def nano_koehler(
    start: float, activation: float, end: float, scavenged: float, acid_growth: float, organic_growth: float
) -> float:
    """Sotiropoulou et al. (2006), equations 9 to 11: acid alone up to activation, then organics too."""
    turn = min(max(activation, start), end)
    before = kerminen_kulmala_2002(start, turn, scavenged, acid_growth)
    return before * kerminen_kulmala_2002(turn, end, scavenged, acid_growth + organic_growth)
