"""The nuclei formed in one sub-step.

Part of them spend the whole sub-step in the bin of their birth, where they grow and collide, and the rest
join at its end. That gives the right totals. The two parts are then pooled, and spread over the sizes that
their ages give them.
"""

from typing import Any

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.core.tracers import NUMBER
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.birth import shares_of
from rtm.processes.microphysics.layout import Work
from rtm.processes.microphysics.uptake import NEUTRALISING


@inline
def join_early(cell: Array, work: Work, booked: Array) -> None:
    """Add the early nuclei to the cell, and note what shares of their bin the others hold."""
    for scheme in work.schemes:
        if scheme.early + scheme.late > 0.0:
            number, mass = cell[NUMBER, scheme.bin], _dry_mass(cell[:, scheme.bin], work)
            count = scheme.early / work.air.density
            scheme.others_number = number / (number + count) if count > 0.0 else 1.0
            scheme.others_mass = mass / (mass + count * scheme.mass) if count > 0.0 else 1.0
            _add(cell[:, scheme.bin], count, scheme, work, booked)


@inline
def age_survivors(lost: Array, work: Work, seconds: float) -> None:
    """Start each cohort with the growth that two points in time miss, where scavenging leaves only the young.

    It comes from the mass that condensed on the scavenged, in `lost[row, bin]`.
    """
    for index in range(len(work.schemes)):
        scheme, cohort = work.schemes[index], work.cohorts[index]
        if scheme.early + scheme.late > 0.0:
            left, mean, late = decay_weights(work.table[at.LOSS, scheme.bin] * seconds)
            missed = max(1 - late / mean - late * left / (mean * mean), 0.0)
            missed *= (scheme.early * left + scheme.late) * scheme.mass / work.air.density
            for row in range(len(cohort)):
                cohort[row] = 0.0
            for vapour in range(3):
                row, gain = work.vapours[vapour].row, work.table[at.GAIN + vapour, scheme.bin]
                if vapour == at.AMMONIA:
                    gain = min(gain, NEUTRALISING * work.table[at.GAIN + at.ACID, scheme.bin])
                cohort[row] = min(missed * gain, lost[row, scheme.bin])
                lost[row, scheme.bin] -= cohort[row]


@inline
def take_out(kept: Array, work: Work) -> None:
    """Move what is left of the early nuclei from `kept[1 + row, bin]` to `work.cohorts[scheme, row]`."""
    for index in range(len(work.schemes) - 1, -1, -1):
        scheme, cohort, tag = work.schemes[index], work.cohorts[index], work.air.nucleation_tag
        if scheme.early + scheme.late > 0.0:
            mass = 0.0
            for row in range(work.air.first_tag):
                whole = kept[row + 1, scheme.bin]
                kept[row + 1, scheme.bin] *= scheme.others_mass if row else scheme.others_number
                cohort[row] += whole - kept[row + 1, scheme.bin]
                mass += whole - kept[row + 1, scheme.bin] if row else 0.0
            scheme.oldest = mass / cohort[NUMBER] if cohort[NUMBER] > 0.0 else 0.0
            if tag >= 0:
                cohort[tag] = cohort[NUMBER]
                # From the others' total, since a difference would lose a trace of older particles.
                older = kept[NUMBER + 1, scheme.bin]
                for row in range(work.air.first_tag, len(cohort)):
                    older -= kept[row + 1, scheme.bin] if row != tag else 0.0
                kept[tag + 1, scheme.bin] = max(older, 0.0)


@inline
def spread_out(cell: Array, work: Work, booked: Array) -> None:
    """Put each cohort, with its late nuclei, in the bins: with a linear density from its first mass up."""
    air, edges = work.air, work.edges
    for index in range(len(work.schemes)):
        scheme, cohort = work.schemes[index], work.cohorts[index]
        if not scheme.early + scheme.late > 0.0:
            continue
        _add(cohort, scheme.late / air.density, scheme, work, booked)
        mean = _dry_mass(cohort, work) / max(cohort[NUMBER], 1e-300)
        youngest, oldest = min(scheme.mass, mean), max(scheme.oldest, mean)
        low, high = max(youngest, 3 * mean - 2 * oldest), min(oldest, 3 * mean - 2 * youngest)
        if not high - low > 1e-6 * mean:
            low = high = max(mean, scheme.mass)
        process = _cause_of_growth(work, scheme.bin)
        booked[process, scheme.bin] -= cohort[NUMBER] * air.mass
        bin_, number_above, mass_above = scheme.bin, 1.0, 1.0
        while number_above > 0.0:
            number, mass = number_above, mass_above
            number_above, mass_above = _shares_above(low, mean, high, edges[bin_ + 1])
            if bin_ == air.bins - 1 or not (number_above > 0.0 and mass_above > 0.0):
                number_above = mass_above = 0.0
            number_above, mass_above = min(number_above, number), min(mass_above, mass)
            number, mass = number - number_above, mass - mass_above
            for row in range(air.first_tag):
                cell[row, bin_] += cohort[row] * (mass if row else number)
            if air.nucleation_tag >= 0:
                cell[air.nucleation_tag, bin_] += cohort[NUMBER] * number
            booked[process, bin_] += cohort[NUMBER] * number * air.mass
            bin_ += 1


@inline
def _shares_above(low: float, mean: float, high: float, cut: float) -> tuple[float, float]:
    """Of number and mass, for a density that is linear between two masses."""
    if cut <= low or cut >= high:
        return (1.0, 1.0) if cut < high else (0.0, 0.0)
    width = high - low
    slope, rest = min(max(12 * ((mean - low) / width - 0.5), -2.0), 2.0), (high - cut) / width
    number = rest * (1 + 0.5 * slope * (1 - rest))
    shortfall = rest * rest * (0.5 + slope * (0.25 - rest / 3))  # below `high`, in widths
    return number, (high * number - width * shortfall) / mean


@inline
def _cause_of_growth(work: Work, bin_: int) -> int:
    if work.table[at.GAIN + at.ACID, bin_] + work.table[at.GAIN + at.ORGANIC, bin_] > 0.0:
        return at.BY_CONDENSATION
    if work.table[at.GAIN + at.AMMONIA, bin_] > 0.0:
        return at.BY_AMMONIA
    return at.BY_COAGULATION if work.air.coagulating else at.BY_NUCLEATION


@routine
def _dry_mass(rows: Array, work: Work) -> float:
    mass = 0.0
    for row in range(1, work.air.first_tag):
        mass += rows[row]
    return mass


@routine
def _add(rows: Array, count: float, scheme: Any, work: Work, booked: Array) -> None:
    """Add `count` fresh nuclei per kg to one bin's rows."""
    rows[NUMBER] += count
    booked[at.BY_NUCLEATION, scheme.bin] += count * work.air.mass
    if work.air.nucleation_tag >= 0:
        rows[work.air.nucleation_tag] += count
    for index, share in enumerate(shares_of(scheme)):
        rows[work.vapours[index].row] += count * scheme.mass * share
        booked[at.NUCLEATED + index, scheme.bin] += count * scheme.mass * share * work.air.mass
