"""Fits to the CLOUD chamber's rates at 1.7 nm. Concentrations are in cm-3, and rates in cm-3 s-1."""

import math

from rtm.compute.jit import routine
from rtm.core.constants import BOLTZMANN
from rtm.physics.nucleation.fits import ODD_TEMPERATURE, Formation
from rtm.physics.nucleation.ions import steady_ions

# Dunne et al. (2016): p, u, v, w, and for ternary channels pA and a. Every digit matters.
_BINARY_NEUTRAL = (3.95451, 9.702973, 12.62259, -0.007066146)
_BINARY_ION = (3.373738, -11.48166, 25.49469, 0.1810722)
_TERNARY_NEUTRAL = (2.891024, 182.4495, 1.203451, -4.188065), (8.003471, 1.5703478e-06)
_TERNARY_ION = (3.138719, -23.8002, 37.03029, 0.227413), (3.071246, 0.0048314)

COLDEST, WARMEST = 208.0, 292.0  # K, the range of the inorganic data


@routine
def dunne_2016(temperature: float, acid: float, ammonia: float) -> tuple[float, float, float, float]:
    """Dunne et al. (2016), Science 354, 1119, at their humidity of 38 %.

    Returns the binary and ternary neutral rates, then the binary and ternary rates per negative ion [s-1].
    Colder air than 208 K counts as that; warmer air than 292 K is extrapolated.
    """
    if acid <= 0.0:
        return 0.0, 0.0, 0.0, 0.0
    t, s, a = max(temperature, COLDEST), math.log(1e-6 * acid), 1e-6 * ammonia
    return (
        _channel(_BINARY_NEUTRAL, t, s),
        _channel(_TERNARY_NEUTRAL[0], t, s) * _ammonia_factor(_TERNARY_NEUTRAL, s, a),
        _channel(_BINARY_ION, t, s),
        _channel(_TERNARY_ION[0], t, s) * _ammonia_factor(_TERNARY_ION, s, a),
    )


@routine
def _channel(fit: tuple[float, ...], temperature: float, log_acid: float) -> float:
    p, u, v, w = fit
    return math.exp(u - math.exp(v * (temperature / 1000 - w)) + p * log_acid)


@routine
def _ammonia_factor(fit: tuple[tuple[float, ...], ...], log_acid: float, ammonia: float) -> float:
    if ammonia <= 0.0:
        return 0.0
    (p, _, _, _), (power, saturation) = fit
    return ammonia / (saturation + math.exp(min(p * log_acid - power * math.log(ammonia), 700.0)))


@routine
def kirkby_2016(organics: float) -> tuple[float, float]:
    """Kirkby et al. (2016), Nature 533, 521, at 278 K: the neutral rate, and that per ion of either sign [s-1].

    `organics` are highly oxygenated molecules.
    """
    h = 1e-7 * organics
    if h < 1e-3:  # the rates are below 1e-500
        return 0.0, 0.0
    log_h, bend = math.log(h), 0.186303 / h
    return 0.0400097 * math.exp((1.84826 + bend) * log_h), 0.00136641 * math.exp((1.56588 + bend) * log_h)


@routine
def dunne_with_ions(
    temperature: float,
    pressure: float,
    sulfuric_acid: float,
    ammonia: float,
    ionisation: float,
    ion_sink: float,
    ions: float,
) -> Formation:
    """Ammonia is in ppt. Nucleation is itself a sink of ions, which keeps the induced rate below their production."""
    molecules = 1e-6 * pressure / (BOLTZMANN * temperature)
    rates = dunne_2016(temperature, sulfuric_acid, 1e-12 * ammonia * molecules)
    induced = rates[2] + rates[3]
    if math.isnan(ions):
        ions = steady_ions(ionisation, ion_sink + induced, temperature, molecules)
    return (
        rates[0] + rates[1] + induced * ions,
        0.0,
        0 if COLDEST <= temperature <= WARMEST else ODD_TEMPERATURE,
    )


@routine
def kirkby_with_ions(
    temperature: float, pressure: float, organics: float, ionisation: float, ion_sink: float, ions: float
) -> float:
    neutral, induced = kirkby_2016(organics)
    if math.isnan(ions):
        ions = steady_ions(
            ionisation, ion_sink + induced, temperature, 1e-6 * pressure / (BOLTZMANN * temperature)
        )
    return neutral + 2.0 * induced * ions


@routine
def riccobono_2014(sulfuric_acid: float, oxidised_organics: float) -> float:
    """Riccobono et al. (2014), Science 344, 717, at 278 K; `oxidised_organics` is their BioOxOrg."""
    return 3.27e-21 * sulfuric_acid * sulfuric_acid * oxidised_organics


@routine
def oxidised_terpenes(temperature: float, terpene: float, hydroxyl: float, sink: float) -> float:
    """BioOxOrg in steady state against the condensation sink [s-1]."""
    return 1.2e-11 * math.exp(440.0 / temperature) * terpene * hydroxyl / sink
