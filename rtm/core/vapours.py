"""Gases that condense on the particles at their kinetic rates, and what a step has produced of them."""

from dataclasses import dataclass

import numpy as np

from rtm.compute.arrays import Array

ACID, AMMONIA = range(2)  # their places in every table of vapours


@dataclass(frozen=True)
class Vapour:
    gas: str
    species: str  # what it becomes in the particles
    molar_mass: float  # kg mol-1, of the gas
    product_molar_mass: float  # kg that a mole of it adds to the particles
    process: str = "condensation"  # the switch that lets it condense, and under which that is booked
    saturation: float = 0.0  # kg m-3 over the pure, flat liquid, at `reference_temperature`
    reference_temperature: float = 298.0  # K
    enthalpy: float = 0.0  # J mol-1, of vaporisation
    diffusion_volume: float = 0.0  # Fuller's, if the case gives it


class Production:
    """What this step has added to each gas that reaches the particles, in mol kg-1, [y, x, z, gas].

    Such a gas lives for minutes, so the microphysics takes what has come since `start` back out, and releases it
    across the step: at a rate that goes linearly from that amount less `rise` to that amount plus `rise`, per step.
    """

    def __init__(self, shape: tuple[int, int, int], gases: list[int]) -> None:
        self.gases = gases  # in the state: the vapours, and then the volatiles
        self.start: Array = np.full((*shape, len(gases)), np.inf)
        self.rise: Array = np.zeros((*shape, len(gases)))

    def begin(self, gas: Array) -> None:
        np.take(gas, self.gases, -1, self.start, "clip")
        self.rise[:] = 0

    def add_rise(self, gas: int, rise: Array | float) -> None:
        self.rise[..., self.gases.index(gas)] += rise
