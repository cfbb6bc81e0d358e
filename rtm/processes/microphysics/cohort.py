"""The nuclei formed in one sub-step, as it is committed (M5).

Part of them spend the whole sub-step in the bin of their birth, where they grow and collide, and the rest
join at its end. That gives the right totals. The two parts are then pooled, and spread over the sizes that
their ages give them.
"""

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.core.tracers import NUMBER
from rtm.core.vapours import ACID, AMMONIA
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics.seeding import NEUTRALISING, share_at_birth
from rtm.processes.microphysics.tables import COAGULATION, NUCLEATION, Scheme, Work


@inline
def join_early(cell: Array, work: Work) -> None:
    """Add the early nuclei to the cell, and note what shares of their bin the older particles hold."""
    for scheme in work.schemes[: work.air.schemes]:
        if scheme.early + scheme.late > 0.0:
            number, mass = cell[NUMBER, scheme.bin], _dry_mass(cell[:, scheme.bin], work)
            count = scheme.early / work.air.density
            scheme.older_number = number / (number + count) if count > 0.0 else 1.0
            scheme.older_mass = mass / (mass + count * scheme.mass) if count > 0.0 else 1.0
            _add(cell[:, scheme.bin], count, scheme, work)


@inline
def age_survivors(lost: Array, cohorts: Array, work: Work, seconds: float) -> None:
    """Start each cohort with the growth that two times of birth miss, where scavenging leaves only the young.

    It comes from the mass that condensed on the scavenged, in `lost[row, bin]`.
    """
    for place, scheme in enumerate(work.schemes[: work.air.schemes]):
        if scheme.early + scheme.late > 0.0:
            cohort, at = cohorts[place], scheme.bin
            left, mean, late = decay_weights(work.collisions.loss[at] * seconds)
            missed = max(1 - late / mean - late * left / (mean * mean), 0.0)
            missed *= (scheme.early * left + scheme.late) * scheme.mass / work.air.density
            for row in range(len(cohort)):
                cohort[row] = 0.0
            for index, vapour in enumerate(work.vapours):
                gain = vapour.gain[at]
                if index == AMMONIA:
                    gain = min(gain, NEUTRALISING * work.vapours[ACID].gain[at])
                moved = min(missed * max(gain, 0.0), lost[vapour.row, at])
                cohort[vapour.row] += moved
                lost[vapour.row, at] -= moved


@inline
def take_out(kept: Array, cohorts: Array, work: Work) -> None:
    """Move what is left of the early nuclei from `kept[row, bin]` to `cohorts[scheme, row]`."""
    for place in range(work.air.schemes - 1, -1, -1):
        scheme, cohort, tag = work.schemes[place], cohorts[place], work.air.nucleation_tag
        if scheme.early + scheme.late > 0.0:
            mass, at = 0.0, scheme.bin
            for row in range(work.air.first_tag):
                whole = kept[row, at]
                kept[row, at] *= scheme.older_mass if row else scheme.older_number
                cohort[row] += whole - kept[row, at]
                mass += whole - kept[row, at] if row else 0.0
            scheme.grown_mass = mass / cohort[NUMBER] if cohort[NUMBER] > 0.0 else 0.0
            if tag >= 0:
                cohort[tag] = cohort[NUMBER]
                # From the others' total, since a difference would lose a trace of older particles.
                older = kept[NUMBER, at]
                for row in range(work.air.first_tag, len(cohort)):
                    older -= kept[row, at] if row != tag else 0.0
                kept[tag, at] = max(older, 0.0)


@inline
def spread_out(cell: Array, cohorts: Array, work: Work) -> None:
    """Put each cohort, with its late nuclei, in the bins: with a linear density from its first mass up."""
    air = work.air
    for place, scheme in enumerate(work.schemes[: work.air.schemes]):
        if not scheme.early + scheme.late > 0.0:
            continue
        cohort, booked = cohorts[place], work.booked_number[_cause_of_growth(work, scheme.bin)]
        _add(cohort, scheme.late / air.density, scheme, work)
        mean = _dry_mass(cohort, work) / max(cohort[NUMBER], 1e-300)
        youngest, oldest = min(scheme.mass, mean), max(scheme.grown_mass, mean)
        low, high = max(youngest, 3 * mean - 2 * oldest), min(oldest, 3 * mean - 2 * youngest)
        if not high - low > 1e-6 * mean:
            low = high = max(mean, scheme.mass)
        booked[scheme.bin] -= cohort[NUMBER] * air.mass
        at, number_above, mass_above = scheme.bin, 1.0, 1.0
        while number_above > 0.0:
            number, mass = number_above, mass_above
            number_above, mass_above = _shares_above(low, mean, high, work.edges[at + 1])
            if at == air.bins - 1 or not (number_above > 0.0 and mass_above > 0.0):
                number_above = mass_above = 0.0
            number_above, mass_above = min(number_above, number), min(mass_above, mass)
            number, mass = number - number_above, mass - mass_above
            for row in range(air.first_tag):
                cell[row, at] += cohort[row] * (mass if row else number)
            if air.nucleation_tag >= 0:
                cell[air.nucleation_tag, at] += cohort[NUMBER] * number
            booked[at] += cohort[NUMBER] * number * air.mass
            at += 1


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
def _cause_of_growth(work: Work, at: int) -> int:
    """The first, in the order of the causes, that brings mass to a bin."""
    cause = COAGULATION if work.air.coagulating else NUCLEATION
    for vapour in work.vapours:
        cause = min(cause, vapour.cause) if vapour.gain[at] > 0.0 else cause
    return cause


@routine
def _dry_mass(rows: Array, work: Work) -> float:
    mass = 0.0
    for row in range(1, work.air.first_tag):
        mass += rows[row]
    return mass


@routine
def _add(rows: Array, count: float, scheme: Scheme, work: Work) -> None:
    """Add `count` fresh nuclei per kg to one bin's rows."""
    air, mass = work.air, count * scheme.mass
    rows[NUMBER] += count
    work.booked_number[NUCLEATION, scheme.bin] += count * air.mass
    if air.nucleation_tag >= 0:
        rows[air.nucleation_tag] += count
    for index, vapour in enumerate(work.vapours):
        rows[vapour.row] += mass * share_at_birth(scheme, index)
        vapour.booked_nucleated[scheme.bin] += (
            mass * ((1 - scheme.neutralising) * scheme.shares[index]) * air.mass
        )
    work.vapours[AMMONIA].booked_condensed[scheme.bin] += mass * scheme.neutralising * air.mass
