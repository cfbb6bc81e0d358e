"""Ammonia and the semi-volatile gases over one sub-step: poses the problems that `partitioning` solves."""

import math

import numpy as np

from rtm.aerosol import KAPPA, MOLES_PER_KG
from rtm.compute.arrays import Array
from rtm.compute.blocks import Block
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, minimum, total, where
from rtm.compute.simd_bins import single, spread
from rtm.compute.simd_math import exp
from rtm.compute.table import bins_of
from rtm.core.tracers import AMMONIUM, SODIUM, SULFATE
from rtm.core.vapours import ACID, AMMONIA
from rtm.physics import riemer_2003
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics.condensation import produced, uptake_of
from rtm.processes.microphysics.tables import END, MIDDLE, START, Gas, Work
from rtm.processes.partitioning.inorganic import FEWEST_PROTONS, exchange_ions
from rtm.processes.partitioning.organic import exchange_organics
from rtm.processes.partitioning.process import PLAIN, SALT
from rtm.processes.partitioning.transfer import IONS, ORGANIC_SEED, Transfer

SCALE = 1e20  # brings masses per kg of air into the range of float32
_EQUIVALENTS = 2 * MOLES_PER_KG[SULFATE]  # in a kg of sulfate
_SALT_KELVIN = 6e-9  # m: 4 sigma v / RT for ammonium nitrate, with 0.08 N m-1 and 46 cm3 mol-1
_FITTED_DIAMETER = 50e-9  # m; saturation concentrations are fitted to chamber particles, curvature included
_INVOLATILE = 1e-9  # ammonia's volatility over its concentration, without partitioning


@inline
def describe_solutions(cell: Array, work: Work, absorbers: Array) -> None:
    """What each bin holds of the volatile species and their solvents, and a first guess of the unknowns."""
    transfers, air = work.transfers, work.air
    salts = flat_salts = organics = flat_organics = spread(np.float32(0.0))
    for b in bins_of(work):
        per_mass, absorber = work.per_mass[b], spread(0.0)
        for index, gas in enumerate(work.volatiles[: air.volatiles]):
            gas.content[b] = minimum(single(cell[gas.row, b] * SCALE) * per_mass, 1.0)
            gas.uptake[b] = uptake_of(work, gas, b, START)[0]
            gas.gain[b], transfers[1 + index].level = 0.0, gas.amount * gas.moles
        for row in range(1, air.first_tag):
            if absorbers[row] > 0.0:
                absorber += cell[row, b] * absorbers[row]
        work.found_sodium[b] = single(cell[SODIUM, b] * (SCALE * MOLES_PER_KG[SODIUM])) * per_mass
        work.found_absorber[b] = solvent = single(absorber * SCALE) * per_mass
        for gas in work.volatiles[IONS - 1 : air.volatiles]:
            solvent += gas.content[b] * gas.moles
        work.solvent[b] = solvent = solvent + ORGANIC_SEED
        acidity = work.found.ammonium_deficit[b] * MOLES_PER_KG[AMMONIUM]
        work.protons[b] = where(acidity > -0.01, maximum(abs(acidity), 1e-9), FEWEST_PROTONS)

        load, per_diameter = work.found.number[b] * work.found.mass[b], 1.0 / work.diameter[b]
        salt = load * (work.found.content[AMMONIA, b] + 1e-6)
        salts, flat_salts = salts + salt, flat_salts + salt * exp(-_SALT_KELVIN * per_diameter)
        organics += load * solvent
        flat_organics += load * solvent * exp(per_diameter * (-air.organic_kelvin / air.temperature))
    transfers[0].level = work.vapours[AMMONIA].amount * MOLES_PER_KG[AMMONIUM]
    fitted = math.exp(-air.organic_kelvin / air.temperature / _FITTED_DIAMETER)
    work.salt_inverse_kelvin = (total(flat_salts) + 1e-35) / (total(salts) + 1e-35)
    mean = 0.0 if air.in_equilibrium else total(flat_organics) / (total(organics) + 1e-35)
    work.organic_inverse_kelvin = max(mean, fitted)


@routine
def exchange(work: Work, seconds: float, moment: int) -> None:
    """Each bin's gains, with the uptake coefficients of this moment."""
    acid, ammonia, transfers, air = work.vapours[ACID], work.vapours[AMMONIA], work.transfers, work.air
    for b in bins_of(work):
        work.load[b], per_mass = work.seeded.mass[b] * work.mean_number[b], seconds / work.seeded.mass[b]
        transfers[0].swept[b] = ammonia.uptake[moment, b] * per_mass
        per_mass *= acid.uptake[moment, b] / acid.uptake[START, b]  # all gases' uptake grows alike
        for index, gas in enumerate(work.volatiles[: air.volatiles]):
            transfers[1 + index].swept[b] = gas.uptake[b] * (per_mass * gas.speed_up)
            transfers[1 + index].amount[b] = gas.content[b] * work.older_share[b] * gas.moles
    _pose_gas(work, ammonia, transfers[0], seconds)
    for index, gas in enumerate(work.volatiles[: air.volatiles]):
        _pose_gas(work, gas, transfers[1 + index], seconds)
    for b in bins_of(work):
        for_ions = at_end = 1.0 / work.diameter[b]
        if moment == MIDDLE:
            at_middle = 1.0 / work.mid_diameter[b]
            at_end = work.diameter[b] * at_middle * at_middle
            # Nitrate that comes to equilibrium follows the size at the end, and nitrate that stays that of mid-step.
            kept = minimum(transfers[1].by_gas[b] / (transfers[1].swept[b] + 1e-20), 1.0)
            for_ions = at_middle + (at_end - at_middle) * (1.0 - kept) / (1.0 + kept)
        _pose_ions(work, b, for_ions)
        _pose_organics(work, b, at_end)
    work.settled = exchange_ions(work) & (work.products == 0 or exchange_organics(work))

    for index, gas in enumerate(work.volatiles[: air.volatiles]):
        for b in bins_of(work):
            gas.gain[b] = _gain(work, transfers[1 + index], b) * (1 / gas.moles)
    _finish_ammonia(work, seconds)


@inline
def _pose_gas(work: Work, gas: Gas, transfer: Transfer, seconds: float) -> None:
    """With this theta, the gas's mean is exact if nothing evaporates."""
    lifetimes = spread(np.float32(0.0))
    for b in bins_of(work):
        lifetimes += transfer.swept[b] * work.load[b]
    _, mean, late = decay_weights(np.float64(total(lifetimes)))
    transfer.depletion = 0.0 if gas.held else late / mean
    added = produced(gas, seconds) - gas.nucleated
    transfer.supply = max(gas.amount + transfer.depletion * added, 0.0) * gas.moles


@inline
def _pose_ions(work: Work, b: Block, per_diameter: Vector) -> None:
    ammonia, acid_gain, volatility = work.transfers[0], work.vapours[ACID].gain[b], work.volatility
    work.involatile_anions[b] = sulfate = (work.seeded.content[ACID, b] + acid_gain) * _EQUIVALENTS
    work.acidity[b] = work.seeded.ammonium_deficit[b] * MOLES_PER_KG[AMMONIUM] + acid_gain * _EQUIVALENTS
    sodium = work.found_sodium[b] * work.older_share[b]
    ammonium = work.seeded.content[AMMONIA, b] * MOLES_PER_KG[AMMONIUM]
    if work.air.volatiles == 0:  # nothing evaporates
        work.involatile_cations[b], ammonia.amount[b] = sodium + ammonium, 0.0
        work.involatile_anions[b] = maximum(sodium + ammonium + work.acidity[b], 0.0)
        ammonia.volatility[b] = _INVOLATILE * ammonia.supply + 1e-24
        return
    work.involatile_cations[b], ammonia.amount[b] = sodium, ammonium
    kelvin = exp(minimum(_SALT_KELVIN * per_diameter, 12.0)) * work.salt_inverse_kelvin
    for ion in range(IONS):
        constant = where(sodium > sulfate, volatility[SALT, ion], volatility[PLAIN, ion])
        work.transfers[ion].volatility[b] = constant * kelvin if ion else constant


@inline
def _pose_organics(work: Work, b: Block, per_diameter: Vector) -> None:
    air, absorber = work.air, work.found_absorber[b] * work.older_share[b] + ORGANIC_SEED
    for index, vapour in enumerate(work.vapours):
        if vapour.absorbing > 0.0:
            in_nuclei = work.seeded.content[index, b] - work.found.content[index, b] * work.older_share[b]
            absorber += maximum(in_nuclei + vapour.gain[b], 0.0) * vapour.absorbing
    work.absorber[b], work.solvent[b] = absorber, maximum(work.solvent[b], absorber)
    kelvin = exp(minimum(per_diameter * (air.organic_kelvin / air.temperature), 20.0))
    kelvin = maximum(kelvin * work.organic_inverse_kelvin, 1.0 * air.in_equilibrium)
    for index, gas in enumerate(work.volatiles[IONS - 1 : air.volatiles]):
        work.transfers[IONS + index].volatility[b] = kelvin * (gas.saturation * gas.moles)


@inline
def _gain(work: Work, transfer: Transfer, b: Block) -> Vector:
    return where(work.load[b] > 0.0, maximum(transfer.gain[b], -transfer.amount[b]), 0.0)


@inline
def _finish_ammonia(work: Work, seconds: float) -> None:
    """Its levels for nucleation, and the parts of its gain that come at once, and that go with the acids."""
    ammonia, transfer, taken = work.vapours[AMMONIA], work.transfers[0], spread(np.float32(0.0))
    for b in bins_of(work):
        ammonia.gain[b] = gain = _gain(work, transfer, b) * (1 / ammonia.moles)
        prompt = minimum(maximum(work.seeded.ammonium_deficit[b], 0.0), maximum(gain, 0.0))
        offered = transfer.swept[b] * (transfer.level * (1 / ammonia.moles))
        work.prompt_gain[b] = prompt * maximum(1.0 - prompt / maximum(offered, 1e-30), 0.0)
        acids = _gain(work, work.transfers[1], b) + _gain(work, work.transfers[2], b)
        work.paired_gain[b] = gain - maximum(gain - maximum(acids, 0.0) * (1 / ammonia.moles), 0.0)
        taken += gain * work.load[b]
    ammonia.condensed = total(taken)
    if not ammonia.held:
        added = produced(ammonia, seconds) - ammonia.nucleated
        ammonia.level[END] = max(ammonia.amount + added - ammonia.condensed, 0.0)
        ammonia.level[MIDDLE] = 0.5 * (ammonia.amount + ammonia.level[END])


@inline
def n2o5_uptake(work: Work, sizes: Array) -> float:
    """[s-1], on every bin with any hygroscopic matter."""
    air, uptake = work.air, spread(np.float32(0.0))
    for b in bins_of(work):
        probability = riemer_2003.probability(work.found.content[ACID, b], work.volatiles[0].content[b])
        probability = where(air.n2o5_probability < 0.0, probability, air.n2o5_probability)
        each = riemer_2003.uptake(work.mid_diameter[b], probability, air.temperature, air.pressure)
        uptake += where(sizes[KAPPA, b] > 0.0, each * work.mean_number[b], 0.0)
    return total(uptake)


@inline
def will_degas(work: Work) -> bool:
    """Whether 1 % of the particles are acidic enough to lose 1 % of their mass, as those of an initial state can be."""
    acidic = spread(np.float32(0.0))
    for b in bins_of(work):
        volatile = work.volatiles[0].content[b] + work.volatiles[1].content[b]
        freed = minimum(
            volatile, 3.4 * work.found.ammonium_deficit[b]
        )  # nitrate is 3.4 times as heavy as ammonium
        acidic += where(freed > 0.01, work.found.number[b], 0.0)
    return work.air.volatiles > 0 and total(acidic) > 0.01 * work.air.total_number
