"""The two ternary fits as schemes. Neither has a binary limit, so Vehkamaki's fit serves where ammonia is scarce.

`scale` corrects the ternary fit, so the binary rate goes without it.
"""

from rtm.compute.jit import inline, routine
from rtm.physics.nucleation.fits import BINARY, RATE_CAPPED, Formation
from rtm.physics.nucleation.merikanto_2007 import merikanto_2007
from rtm.physics.nucleation.napari_2002 import GREATEST_RATE, LEAST_AMMONIA, napari_2002, napari_radius
from rtm.physics.nucleation.vehkamaki_2002 import vehkamaki_2002


@inline
def napari(
    temperature: float,
    relative_humidity: float,
    sulfuric_acid: float,
    ammonia: float,
    scale: float,
    capped: float,
) -> Formation:
    if ammonia < LEAST_AMMONIA:
        return _binary(temperature, relative_humidity, sulfuric_acid, scale)
    rate, log_rate, limits = napari_2002(temperature, relative_humidity, sulfuric_acid, ammonia)
    if capped and scale * rate > GREATEST_RATE:
        rate, limits = GREATEST_RATE / scale, limits | RATE_CAPPED
    return scale * rate, napari_radius(temperature, log_rate), limits


@inline
def merikanto(
    temperature: float, relative_humidity: float, sulfuric_acid: float, ammonia: float, scale: float
) -> Formation:
    if ammonia < LEAST_AMMONIA:
        return _binary(temperature, relative_humidity, sulfuric_acid, scale)
    rate, radius, limits = merikanto_2007(temperature, relative_humidity, sulfuric_acid, ammonia)
    return scale * rate, radius, limits


@routine
def _binary(temperature: float, relative_humidity: float, sulfuric_acid: float, scale: float) -> Formation:
    rate, radius, limits = vehkamaki_2002(temperature, relative_humidity, sulfuric_acid)
    return rate * (scale > 0.0), radius, limits | BINARY
