"""What output needs from the size distributions: size classes, CCN and burdens, in one pass over the state."""

import math
from typing import NamedTuple

import numpy as np

from rtm.aerosol import TOTAL_MASS, Sizing, share_of, shares_over, size_cell
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import inline, kernel, routine
from rtm.compute.simd import LANES, LANES32, load, prefetch, spread, store, total
from rtm.compute.threads import in_chunks
from rtm.core.ledger import Entry
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.processes.ccn import Activation, count_ccn, describe_solutes, new_activation
from rtm.processes.setup import Setup

# Dry diameters [m] at which the size distribution is cut.
NUMBER_CUTS = (0.0, 3e-9, 10e-9, 50e-9, 100e-9)
MASS_CUTS = (2.5e-6, 10e-6)
_LEAST_CHUNK = 2000  # cells


class Census(NamedTuple):
    """Per kg of air, but for the amounts that each group of cells holds."""

    number: Array  # [cut, 1 + tag, cell]: above each of NUMBER_CUTS, in all and by tag
    mass: Array  # [cut, cell]: dry, below each of MASS_CUTS
    ccn: Array  # [supersaturation, cell]
    gas_held: Array  # [group, gas], mol
    aerosol_held: Array  # [group, row, bin], particles and kg

    @property
    def held(self) -> Entry:
        return Entry(self.gas_held, self.aerosol_held)


def take_census(setup: Setup, state: State, temperature: Array, cells: Array) -> Census:
    """`cells[group, i]` are indices into the flattened tile. A group is summed by one thread, in order."""
    tracers, bins, settings = setup.tracers, setup.bins, setup.case.output.ccn
    census = Census(
        np.empty((len(NUMBER_CUTS), 1 + len(tracers.tags), cells.size)),
        np.empty((len(MASS_CUTS), cells.size)),
        np.empty((len(settings.supersaturations), cells.size)),
        aligned_zeros((len(cells), tracers.gas_stride)),
        aligned_zeros((len(cells), tracers.rows, bins.stride)),
    )
    fields = (field.reshape(-1, *field.shape[3:]) for field in (state.gas, state.aerosol, state.air_mass))
    air = (*fields, temperature.ravel())
    cuts = _inverse_volumes(NUMBER_CUTS), _inverse_volumes(MASS_CUTS)

    def work(first: int, stop: int) -> None:
        scratch = setup.aerosol.new_sizing(), new_activation(settings, tracers, bins)
        _count(first, stop, cells, air, cuts, *scratch, census)

    in_chunks(work, len(cells), _LEAST_CHUNK // max(cells.shape[1], 1) + 1)
    return census


def _inverse_volumes(diameters: tuple[float, ...]) -> Array:
    return 1 / np.maximum(math.pi / 6 * np.array(diameters) ** 3, 1e-37)  # finite in float32


@kernel
def _count(
    first: int,
    stop: int,
    cells: Array,
    air: tuple,
    cuts: tuple,
    sizing: Sizing,
    activation: Activation,
    census: Census,
) -> None:
    """`cuts` are the inverse volumes of the particles at NUMBER_CUTS and at MASS_CUTS."""
    gas, aerosol, air_mass, temperature = air
    number_cuts, mass_cuts = cuts
    levels = len(census.ccn)
    # The next cell comes from memory a part at a time, while this one is counted.
    part = aerosol[0].size // (LANES * (number_cuts.size + levels)) * LANES + LANES
    for group in range(first, stop):
        for i in range(cells.shape[1]):
            index, place = cells[group, i], group * cells.shape[1] + i
            cell = aerosol[index]
            coming = (index + 1) * cell.size
            _fetch(gas, (index + 1) * gas.shape[1], gas.shape[1])
            size_cell(cell, sizing)
            describe_solutes(cell, sizing, activation)
            for level in range(levels):
                coming = _fetch(aerosol, coming, part)
                census.ccn[level, place] = count_ccn(cell, sizing, activation, level, temperature[index])
            for cut in range(number_cuts.size):
                coming = _fetch(aerosol, coming, part)
                _number_above(cell, sizing, number_cuts[cut], census.number[cut], place)
            for cut in range(mass_cuts.size):
                census.mass[cut, place] = _mass_below(sizing, mass_cuts[cut])
            _add(gas[index], air_mass[index], census.gas_held[group])
            _add(cell, air_mass[index], census.aerosol_held[group])


@inline
def _fetch(field: Array, first: int, count: int) -> int:
    for offset in range(first, first + count, LANES):
        prefetch(field, offset)
    return first + count


@inline
def _add(ratios: Array, air_mass: float, held: Array) -> None:
    for first in range(0, ratios.size, LANES):
        store(held, first, load(held, first) + load(ratios, first) * air_mass)


@routine
def _number_above(cell: Array, sizing: Sizing, per_volume: float, counts: Array, place: int) -> None:
    first_tag, count = 1 + sizing.volumes.size, spread(0.0)
    for tag in range(1, len(counts)):
        counts[tag, place] = 0.0
    for first in range(0, cell.shape[1], LANES32):
        shares = shares_over(sizing, first, load(sizing.largest, first) * per_volume)[0]
        count += share_of(cell, NUMBER, first, shares)
        for tag in range(1, len(counts)):
            counts[tag, place] += total(share_of(cell, first_tag + tag - 1, first, shares))
    counts[0, place] = total(count)


@routine
def _mass_below(sizing: Sizing, per_volume: float) -> float:
    mass = spread(0.0)
    for first in range(0, sizing.largest.size, LANES32):
        shares = shares_over(sizing, first, load(sizing.largest, first) * per_volume)[1]
        mass += share_of(sizing.totals, TOTAL_MASS, first, 1.0 - shares)
    return total(mass)
