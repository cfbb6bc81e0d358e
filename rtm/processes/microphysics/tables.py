"""What the microphysics knows of the cell in hand. Amounts are per m3 of air, in SI."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from rtm.aerosol import Remap
from rtm.compute.arrays import Array
from rtm.compute.known_shapes import ByBin
from rtm.compute.simd import LANES32
from rtm.compute.table import DoubleRow, Row, Table
from rtm.config.nucleation import MOST_GASES, MOST_SCHEMES
from rtm.config.partitioning import MOST_PRODUCTS
from rtm.physics.nucleation.schemes import INPUTS
from rtm.processes.partitioning.transfer import IONS, Exchange

START, MIDDLE, END = range(3)  # moments of a sub-step
EVERYWHERE, BOUNDARY_LAYER, FREE_TROPOSPHERE = range(3)
BROWNIAN, CONSTANT, ADDITIVE = range(3)
KERMINEN_KULMALA, LEHTINEN, NANO_KOEHLER = range(3)

# What changes the number in a bin. Those before nucleation do so by changing the particles' mass.
CAUSES = ("condensation", "ammonia_uptake", "partitioning", "coagulation", "nucleation", "repair")
CONDENSATION, AMMONIA_UPTAKE, PARTITIONING, COAGULATION, NUCLEATION, REPAIR = range(len(CAUSES))
GROWTH_CAUSES = NUCLEATION


class Options(Table):
    bins: int
    first_tag: int  # rows of the state
    nucleation_tag: int
    terpene_gas: int  # in the state, or -1
    hydroxyl_gas: int
    organic_vapour: int  # the low-volatility one among the vapours, or -1
    schemes: int
    survival: int
    steady_lifetime: float  # s: the acid's longest in steady state
    volatiles: int  # none without partitioning
    organic_kelvin: float  # m K: Kelvin's diameter for semi-volatile organics, times the temperature
    in_equilibrium: bool  # they are, at once
    n2o5_probability: float  # or -1 for that of Riemer et al. (2003)
    coagulating: bool
    kernel: int
    kernel_scale: float
    kernel_coefficient: float  # m3 s-1, of the constant or additive kernel
    step_scale: float  # factor on the length of sub-steps


class Air(Options):
    temperature: float
    humidity: float
    pressure: float
    density: float
    mass: float  # kg in the cell
    viscosity: float
    free_path: float
    diffusivity: float  # of a gas whose `fuller` is 1
    speed: float  # and whose `per_root_mass` is 1
    ionisation: float  # cm-3 s-1
    terpene: float  # cm-3
    hydroxyl: float
    in_boundary_layer: bool
    total_number: float
    steady: bool  # the acid is in steady state
    leftover: float  # kg m-3 s-1: acid from before the steady state, which condenses over the step
    iterating: bool  # false for a first estimate, which holds the nucleation rates as they start


class GasSettings(Table):
    gas: int  # in the state
    row: int
    cause: int  # under which its condensation is booked
    held: bool  # the gas is prescribed
    condensing: bool
    consumed: bool  # by condensation or by nuclei
    per_root_mass: float  # of a mole
    product_molar_mass: float
    moles: float  # that a kg of the product counts for in its solution
    absorbing: float  # mol that a kg of the product adds to the organic solvent
    evaporating: bool
    speed_up: float  # factor on a volatile's mass transfer
    fuller: float  # see `fuller_coefficient`
    accommodation: float
    saturation_scale: float  # the saturation concentration is scale exp(-slope / T) / T
    saturation_slope: float
    kelvin_scale: float  # m K: Kelvin's diameter times the temperature


class Gas(GasSettings):
    """One that reaches the particles. Amounts are in kg of what it becomes there."""

    diffusivity: float
    speed: float
    saturation: float
    amount: float  # in the gas at the start of the sub-step
    production: float  # per second, at the start
    trend: float  # of the production, per second
    nucleated: float  # in the sub-step
    condensed: float
    gain: Row  # of a particle, over its seeded mass
    booked_condensed: DoubleRow  # kg


class Volatile(Gas):
    uptake: Row  # m3 s-1, for one particle as found
    content: Row  # of its product, over the particle's mass as found


class Vapour(Gas):
    level: Annotated[Array, float, 3]  # [moment]: the concentration; in steady state, it is not in the gas
    sufficiency: float  # the share of the nuclei that it suffices for
    uptake: Annotated[Row, 2]  # [moment], m3 s-1 for one particle
    kelvin: Annotated[Row, 2]  # [moment]
    conductance: Row  # the gain is conductance x (exposure - threshold)
    threshold: Row
    booked_nucleated: DoubleRow


class SchemeSettings(Table):
    number: int  # among the shipped schemes
    address: int  # of a user's function, or 0
    region: int
    scale: float
    coefficient: float
    ionisation: float  # cm-3 s-1, or -1 for that of the air
    diameter: float  # of a nucleus, or 0 for the scheme's own
    density: float
    composition: Annotated[Array, float, "vapours"]  # shares of its mass
    gas_count: int  # of the gases that it asks for by name
    gases: Annotated[Array, int, MOST_GASES]  # in the state
    gas_vapours: Annotated[Array, int, MOST_GASES]  # among the vapours, or -1


class Scheme(SchemeSettings):
    """With its nuclei of one sub-step, of which the `early` join at its start, and the `late` at its end."""

    gas_levels: Annotated[Array, float, MOST_GASES]  # cm-3
    on_arrival: Annotated[Array, float, "vapours"]  # the composition on the grid, at the moment in hand
    limits: int  # bits for those that acted
    rate: Annotated[Array, float, 3]  # [moment], m-3 s-1
    flux: Annotated[Array, float, "vapours", 3]  # [moment, vapour], kg m-3 s-1 into nuclei
    early: float
    late: float
    bin: int
    mass: float  # of one
    shares: Annotated[Array, float, "vapours"]  # of that, as formed
    neutralising: float  # the share that is ammonium taken up at birth
    older_number: float  # shares of the bin that other particles hold
    older_mass: float
    grown_mass: float  # of an early nucleus at the end


class Particles(Table):
    number: Row
    mass: Row  # dry, of one particle
    ammonium_deficit: Row  # the ammonium that would neutralise it, over its mass
    content: Annotated[Row, "vapours"]  # each vapour's product, over its mass


class Motion(Table):
    """The terms of `physics.coagulation.Motion` at mid-step."""

    diameter: Row  # as a collector
    collected_diameter: Row
    diffusivity: Row
    speed_squared: Row
    distance_squared: Row


class Jump(Table):
    """Growth by a collision with a partner of like size."""

    chance: Row
    gain: Row  # over the particle's mass
    variance: Row  # of ln(gain)


class Collisions(Table):
    motion: Motion
    mass_offered: Row  # 1e-18 kg m-3: number times mass
    loss: Row  # s-1, of number to larger particles
    growth: Row  # s-1, of mass from smaller ones
    own_loss: Row  # s-1: the part of the loss that is to the bin itself
    loss_slope: Row  # s-1: its derivative with ln(mass) inside the bin
    absorbed: Row  # 1e-26 kg that a survivor gains
    lifetime: Row  # s
    kernel: Annotated[Row, "bins"]  # [smaller, larger]: halved on the diagonal, and zero below it
    diagonals: Annotated[Row, "bins"]  # [offset, larger]: the same, for partners of like size
    partial_loss: Annotated[Array, np.float32, LANES32, "bins"]  # [smaller, lane]
    triangle: Annotated[
        Array, np.float32, LANES32, LANES32 + 1
    ]  # [1 + row, column]: 1 above the diagonal, 1/2 on it
    group_count: int
    groups: Annotated[Array, int, "bins"]  # the bin offset at which each group of partners ends
    jumps: Annotated[Array, Jump, "bins"]  # one for each group


class Survivors(Table):
    """Of scavenging."""

    number: Row
    mass_shift: Row  # the rise of ln(mean mass), since small particles go first
    number_share: DoubleRow
    mass_share: DoubleRow
    gain_share: DoubleRow  # of what condenses on the bin


class Work(Exchange):
    air: Air
    vapours: Annotated[Array, Vapour, "vapours"]
    inputs: Annotated[Array, float, len(INPUTS) + MOST_GASES]  # of a nucleation scheme
    first_sink: float  # s-1: the acid's condensation sink at the start
    mean_sink: float
    edges: Annotated[Array, float, "edges"]  # kg
    upper_edge: Row
    found: Particles  # at the start
    seeded: Particles  # the same, with the early nuclei
    older_share: Row  # of the seeded mass, that is not the nuclei's
    per_mass: Row  # the inverse of the bin's mass as found, per kg of air and times SCALE
    found_sodium: Row  # mol kg-1
    found_absorber: Row  # mol kg-1 of involatile organics
    diameter: Row  # wet, as found
    wet_over_dry: Row  # of mass
    variance: Row  # of ln(mass) in the bin
    mid_mass: Row
    mid_diameter: Row
    mean_survival: Row  # the mean, over the sub-step, of the share that is not scavenged
    mean_number: Row
    growth_power: Row  # of mass, in the rate of condensation
    prompt_gain: Row  # the part of the ammonium's gain that comes at once, to particles that start acidic
    paired_gain: Row  # the part that goes with the acids, or evaporates
    exchanged: Row  # the rise of ln(mass) by partitioning
    limited_gain: Row  # the part of all gains that a shorter sub-step would lessen
    survivors: Survivors
    brought: Annotated[Row, GROWTH_CAUSES]  # the gain by each cause
    number_before_repair: DoubleRow
    booked_number: Annotated[DoubleRow, len(CAUSES)]
    schemes: Annotated[Array, Scheme, MOST_SCHEMES]
    collisions: Collisions
    volatility: Annotated[Array, np.float32, IONS, 2]  # [family, ion]: the constants of P2
    salt_inverse_kelvin: float  # the mean of the inverse Kelvin factor
    organic_inverse_kelvin: float
    settled: bool  # the exchange converged
    booked_paired: DoubleRow  # kg of ammonium
    volatiles: Annotated[Array, Volatile, IONS - 1 + MOST_PRODUCTS]


class Space(NamedTuple):
    """One thread's arrays whose lengths follow the state's rows."""

    size_table: Any
    sizes: ByBin
    absorbers: Array  # [row]: mol that a kg adds to `found_absorber`
    remap: Remap
    movers: ByBin  # [before / after, 1 + cause, bin]: the number that each cause moves
    cohorts: Array  # [scheme, row]: a sub-step's nuclei, per kg of air
    lost: ByBin  # [species, bin], float32: the mass of the scavenged, times their lifetime
    gained: ByBin  # what one collector gets of it
    lost_totals: Array  # [species]
