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
    """What this step has added to the gas of each vapour, in mol kg-1, [y, x, z, vapour].

    A vapour lives for minutes, so the microphysics takes `amount` back out of the gas and releases it across the
    step, at a rate that goes linearly from (`amount` - `rise`) to (`amount` + `rise`) per step.
    """

    def __init__(self, shape: tuple[int, int, int], gases: list[int]) -> None:
        self.gases = gases  # of each vapour, in the state
        self.amount: Array = np.zeros((*shape, len(gases)))
        self.rise: Array = np.zeros((*shape, len(gases)))

    def add(self, gas: int, amount: Array | float, rise: Array | float) -> None:
        """Note what a process has added to a gas."""
        vapour = self.gases.index(gas)
        self.amount[..., vapour] += amount
        self.rise[..., vapour] += rise

    def clear(self) -> None:
        self.amount[:] = self.rise[:] = 0
