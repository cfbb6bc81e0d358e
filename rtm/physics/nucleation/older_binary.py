"""Binary H2SO4-H2O fits from before 2000. Neither gives a cluster size."""

import math

from rtm.compute.jit import routine
from rtm.core.constants import BOLTZMANN, FREEZING_POINT
from rtm.physics.nucleation.fits import LOW_ACID, NO_LIMIT, RATE_CAPPED, Formation, within

_GREATEST_RATE = 1e10  # cm-3 s-1; only keeps an extrapolation finite


@routine
def kulmala_1998(
    temperature: float,
    relative_humidity: float,
    sulfuric_acid: float,
    water_vapour: float,
    relative_acidity: float,
) -> Formation:
    """Kulmala, Laaksonen and Pirjola (1998), JGR 103, 8301.

    The acid and water are in cm-3, and `relative_acidity` is the acid's saturation ratio. Where the last two are
    NaN they follow from the saturation pressures. Inputs are held to 233-298 K and 10-90 %, as in UKCA.
    """
    if sulfuric_acid < 1e4:
        return 0.0, 0.0, LOW_ACID
    water, acidity = water_vapour, relative_acidity
    t, rh, acid, _, outside = within(
        (temperature, 233.0, 298.0), (relative_humidity, 0.1, 0.9), (sulfuric_acid, 1e4, 1e11), NO_LIMIT
    )
    per_pascal = 1e-6 / (BOLTZMANN * t)
    if math.isnan(water):
        water = rh * per_pascal * math.exp(77.34491296 - 7235.4246512 / t - 8.2 * math.log(t) + 0.0057113 * t)
    if math.isnan(acidity):
        acidity = acid / (per_pascal * math.exp(27.78492066 - 10156 / t))
    s, delta = math.log(acid), t / FREEZING_POINT
    excess = s - (-14.5125 + 0.1335 * t - 10.5462 * rh + 1958.4 * rh / t)
    x = 1.2233 - 0.0154 * acidity / (acidity + rh) + 0.0102 * s - 0.0415 * math.log(water) + 0.0016 * t
    log_rate = excess * (25.1289 - 4890.8 / t - 2.2479 * delta * rh) - 1743.3 / t
    return _capped(log_rate + x * (7643.4 / t - 1.9712 * delta / rh), outside)


@routine
def jaecker_voirol_1989(relative_humidity: float, sulfuric_acid: float) -> Formation:
    """Jaecker-Voirol and Mirabel (1989) at 298 K, as fitted by Russell et al. (1994), JGR 99, 20989."""
    if sulfuric_acid < 1e4:
        return 0.0, 0.0, LOW_ACID
    return _capped(
        (6.13 + 1.95 * relative_humidity) * math.log(sulfuric_acid)
        - (64.24 + 4.7 * relative_humidity) * math.log(10.0),
        0,
    )


@routine
def _capped(log_rate: float, outside: int) -> Formation:
    if log_rate > math.log(_GREATEST_RATE):
        return _GREATEST_RATE, 0.0, outside | RATE_CAPPED
    return math.exp(log_rate), 0.0, outside
