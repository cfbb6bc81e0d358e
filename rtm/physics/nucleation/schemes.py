"""One entry point for every built-in scheme, in the units that they were published in."""

import math

from rtm.compute.arrays import Array
from rtm.compute.jit import apart, routine
from rtm.core.constants import BOLTZMANN
from rtm.physics.nucleation.cloud_chamber import COLDEST, WARMEST, dunne_2016, kirkby_2016, riccobono_2014
from rtm.physics.nucleation.fits import BINARY, ODD_TEMPERATURE, RATE_CAPPED
from rtm.physics.nucleation.ions import steady_ions, turco_1998
from rtm.physics.nucleation.merikanto_2007 import merikanto_2007
from rtm.physics.nucleation.napari_2002 import GREATEST_RATE, LEAST_AMMONIA, napari_2002, napari_radius
from rtm.physics.nucleation.older_binary import jaecker_voirol_1989, kulmala_1998
from rtm.physics.nucleation.vehkamaki_2002 import vehkamaki_2002

NAPARI, VEHKAMAKI, MERIKANTO, KULMALA, JAECKER_VOIROL, ACTIVATION, KINETIC, TURCO = range(8)
DUNNE, KIRKBY, RICCOBONO = range(8, 11)
CODES = {
    "napari-2002": NAPARI,
    "vehkamaki-2002": VEHKAMAKI,
    "merikanto-2007": MERIKANTO,
    "kulmala-1998": KULMALA,
    "jaecker-voirol-1989": JAECKER_VOIROL,
    "activation": ACTIVATION,
    "kinetic": KINETIC,
    "eisele-mcmurry-1997": KINETIC,
    "turco-1998": TURCO,
    "dunne-2016": DUNNE,
    "kirkby-2016": KIRKBY,
    "riccobono-2014": RICCOBONO,
}

# What a scheme may depend on, in the order of the array that holds it. Users' functions ask by these names.
CONDITIONS = (
    *("temperature", "relative_humidity", "pressure"),  # K, fraction, Pa
    *("sulfuric_acid", "ammonia"),  # cm-3, ppt
    *("organics", "oxidised_organics"),  # cm-3: the low-volatility vapour, and BioOxOrg
    *("condensation_sink", "ion_sink", "ionisation"),  # s-1, s-1, ion pairs cm-3 s-1
)
# Each of these follows from the conditions unless it is given, that is, not NaN.
OVERRIDES = ("ions", "water_vapour", "relative_acidity")  # cm-3 of each sign, cm-3, fraction
TEMPERATURE, HUMIDITY, PRESSURE, ACID, AMMONIA, ORGANICS, OXIDISED, SINK, ION_SINK, IONISATION = range(10)
IONS, WATER, ACIDITY = range(10, 13)

_LEAST_RADIUS = 0.405  # nm; the fits give clusters of less than two molecules, and PMCAMx-UF this floor


@apart
def formation_rate(
    code: int, air: Array, coefficient: float, scale: float, capped: bool
) -> tuple[float, float, int]:
    """The rate [cm-3 s-1], the cluster's diameter [nm] if the scheme has one, and the limits that acted.

    `air` holds the CONDITIONS, then the OVERRIDES. `coefficient` is that of a power law, in s-1 or cm3 s-1.
    """
    temperature, humidity, acid, ammonia = air[TEMPERATURE], air[HUMIDITY], air[ACID], air[AMMONIA]
    radius, outside = 0.0, 0
    if (code == NAPARI or code == MERIKANTO) and ammonia < LEAST_AMMONIA:  # noqa: SIM109
        # The scale corrects the ternary fit, so the binary rate goes without it.
        code, scale, outside = VEHKAMAKI, 1.0 * (scale > 0.0), BINARY
    if code == NAPARI:
        rate, log_rate, outside = napari_2002(temperature, humidity, acid, ammonia)
        radius = napari_radius(temperature, log_rate)
        if capped and scale * rate > GREATEST_RATE:
            rate, outside = GREATEST_RATE / scale, outside | RATE_CAPPED
    elif code == VEHKAMAKI:
        rate, radius, limits = vehkamaki_2002(temperature, humidity, acid)
        outside |= limits
    elif code == MERIKANTO:
        rate, radius, outside = merikanto_2007(temperature, humidity, acid, ammonia)
    elif code == KULMALA:
        rate, outside = kulmala_1998(temperature, humidity, acid, air[WATER], air[ACIDITY])
    elif code == JAECKER_VOIROL:
        rate, outside = jaecker_voirol_1989(humidity, acid)
    elif code == ACTIVATION:
        rate = coefficient * acid
    elif code == KINETIC:
        rate = coefficient * acid * acid
    elif code == TURCO:
        rate = turco_1998(acid, air[IONISATION])
    elif code == RICCOBONO:
        rate = riccobono_2014(acid, air[OXIDISED])
    else:
        rate, outside = _with_ions(code, air)
    return scale * rate, 2 * max(radius, _LEAST_RADIUS), outside


@routine
def _with_ions(code: int, air: Array) -> tuple[float, int]:
    """Nucleation is itself a sink of ions, which keeps the ion-induced rate below their production."""
    temperature = air[TEMPERATURE]
    molecules = 1e-6 * air[PRESSURE] / (BOLTZMANN * temperature)
    if code == DUNNE:
        rates = dunne_2016(temperature, air[ACID], 1e-12 * air[AMMONIA] * molecules)
        neutral, induced, signs = rates[0] + rates[1], rates[2] + rates[3], 1.0
        outside = 0 if COLDEST <= temperature <= WARMEST else ODD_TEMPERATURE
    else:
        (neutral, induced), signs, outside = kirkby_2016(air[ORGANICS]), 2.0, 0
    ions = air[IONS]
    if math.isnan(ions):
        ions = steady_ions(air[IONISATION], air[ION_SINK] + induced, temperature, molecules)
    return neutral + signs * induced * ions, outside
