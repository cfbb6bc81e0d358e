"""Ternary H2SO4-NH3-H2O nucleation: Napari, Noppel, Vehkamaki and Kulmala (2002), JGR 107, 4381."""

import math

from rtm.compute.jit import inline, routine
from rtm.physics.nucleation.fits import LOW_ACID, cubic, fit_table, weighted_rows, within

LEAST_AMMONIA = 0.1  # ppt; the fit has no binary limit
GREATEST_RATE = 1e6  # cm-3 s-1

_LOG_RATE = fit_table([
    (-0.355297, -33.8449, 0.34536, -0.000824007),
    (3.13735, -0.772861, 0.00561204, -9.74576e-06),
    (19.0359, -0.170957, 0.000479808, -4.14699e-07),
    (1.07605, 1.48932, -0.00796052, 7.61229e-06),
    (6.0916, -1.25378, 0.00939836, -1.74927e-05),
    (0.31176, 1.64009, -0.00343852, -1.09753e-05),
    (-0.0200738, -0.752115, 0.00525813, -8.98038e-06),
    (0.165536, 3.26623, -0.0489703, 0.000146967),
    (6.52645, -0.258002, 0.00143456, -2.02036e-06),
    (3.68024, -0.204098, 0.00106259, -1.2656e-06),
    (-0.066514, -7.82382, 0.0122938, 6.18554e-05),
    (0.65874, 0.190542, -0.00165718, 3.41744e-06),
    (0.0599321, 5.96475, -0.0362432, 4.93337e-05),
    (-0.732731, -0.0184179, 0.000147186, -2.37711e-07),
    (0.728429, 3.64736, -0.027422, 4.93478e-05),
    (41.3016, -0.35752, 0.000904383, -5.73788e-07),
    (-0.160336, 0.00889881, -5.39514e-05, 8.39522e-08),
    (8.57868, -0.112358, 0.000472626, -6.48365e-07),
    (0.0530167, -1.98815, 0.0157827, -2.93564e-05),
    (-2.32736, 0.0234646, -7.6519e-05, 8.0459e-08),
])  # fmt: skip


@inline
def napari_2002(temperature: float, humidity: float, acid: float, ammonia: float) -> tuple[float, float, int]:
    """Rate [cm-3 s-1] and the limits that acted, with ln(rate) between them; from K, a fraction, cm-3 and ppt.

    Inputs are held to 240-300 K, 5-95 %, 1e9 cm-3 and 0.1-100 ppt. Below 1e4 cm-3 the rate is zero.
    """
    if acid < 1e4:
        return 0.0, 0.0, LOW_ACID
    t, rh, acid, x, outside = within(
        (temperature, 240.0, 300.0), (humidity, 0.05, 0.95), (acid, 1e4, 1e9), (ammonia, LEAST_AMMONIA, 100.0)
    )
    s, a, h = math.log(acid), math.log(x), math.log(rh)
    r, aa = 1 / s, a * a
    terms = (r, s, s * s, a, aa, rh, h, a * r, a * s, rh * s, rh * r, rh * a, h * r, h * a,
             aa * r, aa * s, a * s * s, rh * aa, rh * a * r, aa * s * s)  # fmt: skip
    log_rate = cubic(weighted_rows(_LOG_RATE, terms), t) - 84.7551
    return math.exp(log_rate), log_rate, outside


@routine
def napari_radius(temperature: float, log_rate: float) -> float:
    """Of the critical cluster [nm]. The rate is held to the fit's range, 1e-5 to 1e6 cm-3 s-1."""
    t = min(max(temperature, 240.0), 300.0)
    j = min(max(log_rate, math.log(1e-5)), math.log(GREATEST_RATE))
    return 0.141027 - j * (0.00122625 + 7.82211e-6 * j + 3.076e-5 * t) + t * (1.08375e-5 * t - 0.00156727)
