"""What must hold in any state, however extreme."""

import dataclasses

import numpy as np
import pytest

from rtm.aerosol import REPAIRS
from rtm.compute import threads
from rtm.config.nucleation import SCHEMES
from rtm.core.errors import CellError
from rtm.core.tracers import Gas
from rtm.processes.microphysics import Microphysics
from rtm.processes.microphysics.sub_steps import MOST_SUB_STEPS
from rtm.processes.partitioning import Partitioning
from tests.aerosol.test_remap import assert_sound, random_cell
from tests.processes.microphysics.parcel import FINE, Parcel, daylight, organics
from tests.support import make_setup, make_state, make_step, make_weather

SWITCHES = ("nucleation", "condensation", "ammonia_uptake", "coagulation", "water_uptake", "partitioning")
PAIRS = (("SULF", "sulfate", 0.09606), ("NH3", "ammonium", 0.01804), ("LVOC", "soa_lv", 0.18))
PAIRS += (("HNO3", "nitrate", 0.062), ("HCL", "chloride", 0.03545))


def extreme(seed, bins="tomas-41", shape=(3, 4, 2)):
    random, parts = (
        np.random.default_rng(seed),
        organics(10.0 ** np.random.default_rng(seed).uniform(-16, -11)),
    )
    parts["gases"] += (Gas("TERP", 0.136), Gas("OH", 0.017))
    parts["roles"] |= {"terpene": "TERP", "hydroxyl": "OH"}
    settings = {
        "tags": "on",
        "processes": {name: bool(random.random() < 0.8) for name in SWITCHES},
        "aerosol": {
            "bins": bins,
            "sulfuric_acid": str(random.choice(["steady-state", "time-dependent", "auto"])),
            "survival": str(random.choice(["kerminen-kulmala-2002", "lehtinen-2007", "sotiropoulou-2006"])),
            "nucleation": [
                {"scheme": str(name)} for name in random.choice(list(SCHEMES), random.integers(1, 4))
            ],
        },
    }
    setup = make_setup(settings, shape, **parts)
    weather = make_weather(
        setup,
        temperature=random.uniform(200, 320, shape),
        pressure=random.uniform(5e3, 1.05e5, shape),
        relative_humidity=random.uniform(-0.1, 1.1, shape).clip(0, 1),
    )
    state, first_tag = make_state(setup, weather), setup.tracers.first_tag
    for index in np.ndindex(shape):
        cell = random_cell(setup, random)
        # Up to 1e8 cm-3 and 1 mg per kg of air in a bin; one cell in five is empty.
        cell *= np.minimum(1, 10 ** random.uniform(-14, -6) / np.maximum(cell[1:first_tag].sum(0), 1e-300))
        if random.random() < 0.3:
            cell[[0, *range(first_tag, len(cell))], random.integers(setup.bins.count)] = 0
        state.aerosol[index] = cell * (random.random() < 0.8)
    count = len(setup.tracers.gases)
    state.gas[..., :count] = 10 ** random.uniform(-20, -7, (*shape, count)) * (
        random.random((*shape, count)) < 0.8
    )
    setup.production.begin(state.gas * random.uniform(-0.3, 1.3, state.gas.shape))
    setup.production.rise[:] = setup.production.start * random.uniform(-1.2, 1.2, setup.production.rise.shape)
    return setup, state, make_step(weather)


def totals(setup, state):
    """Of each species with its vapour, per cell."""
    masses = state.aerosol[..., 1 : setup.tracers.first_tag, :].sum(-1)
    for gas, species, molar_mass in PAIRS:
        masses[..., setup.tracers.row(species) - 1] += state.gas[..., setup.tracers.gas(gas)] * molar_mass
    return masses


GRIDS = ["tomas-41"] * 30 + ["tomas-40", "uam-aero-8"] * 5 + ["gaydos-221", FINE]
GRIDS += [{"lowest_mass": "1e-24 kg", "per_doubling": 0.25, "count": 1}, FINE | {"count": 32}]


@pytest.mark.parametrize("seed, bins", list(enumerate(GRIDS)), ids=range(len(GRIDS)))
def test_extreme_states_conserve_mass_stay_sound_and_are_booked(seed, bins):
    setup, state, step = extreme(seed, bins)
    process, start, gas, aerosol = (
        Microphysics(setup),
        totals(setup, state),
        state.gas.copy(),
        state.aerosol.copy(),
    )
    Partitioning(setup)(state, step)
    process(state, step)
    np.testing.assert_allclose(totals(setup, state), start, rtol=1e-12, atol=1e-60)
    assert (state.gas >= 0).all()
    for name in ("sulfuric_acid", "nucleation_rate", "condensation_sink"):
        assert (state.field(name) >= 0).all() and np.isfinite(state.field(name)).all()
    for index in np.ndindex(state.shape):
        assert_sound(setup, state.aerosol[index])
    assert process.sub_steps <= 2 * MOST_SUB_STEPS * state.air_mass.size

    entries, weights = setup.ledger.entries.values(), state.air_mass[..., None]
    for before, after, booked in (
        (gas, state.gas, sum(entry.gas for entry in entries)),
        (aerosol[..., 0, :], state.aerosol[..., 0, :], sum(entry.aerosol[:, 0] for entry in entries)),
    ):
        gross = sum(abs(entry.aerosol[:, 0]) for entry in entries) if booked.shape[1] > 8 else 0
        scale = ((before + after) * weights).sum((1, 2)) + gross
        slack = 1e-11 * scale + 1e-13 * scale.max(1, keepdims=True) * (booked.shape[1] > 8)
        assert (abs(((after - before) * weights).sum((1, 2)) - booked) <= slack).all()


@pytest.mark.parametrize("seed", range(4))
def test_a_cell_does_not_depend_on_its_neighbours_threads_or_tags(seed):
    setup, state, step = extreme(seed, shape=(6, 1, 1))
    first_tag, start = setup.tracers.first_tag, (state.gas.copy(), state.aerosol.copy())
    produced = setup.production.start.copy(), setup.production.rise.copy()
    threads.set_thread_count(2)
    try:
        Partitioning(setup)(state, step)
        Microphysics(setup)(state, step)
    finally:
        threads.set_thread_count(1)

    # The same cells in the other order, without tags.
    plain = dataclasses.replace(setup, tracers=dataclasses.replace(setup.tracers, tags=()))
    flipped = {name: value[::-1].copy() for name, value in vars(step.middle).items() if name != "time"}
    weather = dataclasses.replace(step.start, **flipped)
    other = make_state(plain, weather)
    other.gas[:], other.aerosol[:] = start[0][::-1], start[1][::-1, ..., :first_tag, :]
    plain.production.start[:], plain.production.rise[:] = (part[::-1] for part in produced)
    Partitioning(plain)(other, make_step(weather))
    Microphysics(plain)(other, make_step(weather))
    np.testing.assert_array_equal(other.aerosol[::-1], state.aerosol[..., :first_tag, :])
    np.testing.assert_array_equal(other.gas[::-1], state.gas)
    np.testing.assert_array_equal(other.field("nucleation_rate")[::-1], state.field("nucleation_rate"))


@pytest.mark.parametrize("bins", ["tomas-41", "tomas-40", "uam-aero-8", "gaydos-221"])
def test_an_ordinary_day_needs_no_repair_and_books_each_process_apart(bins):
    parcel = Parcel(
        " ".join(SWITCHES[:-1]), aerosol={"bins": bins, "nucleation": ["kinetic"]}, **organics(1e-14)
    )
    parcel.set_gas("NH3", 8e10)
    parcel.run(14 * 3600, acid=daylight(3e5), organic=daylight(3e5))
    assert not parcel.setup.notes.counts[REPAIRS]
    booked = {name: entry.aerosol[0] for name, entry in parcel.setup.ledger.entries.items()}
    assert booked["nucleation"][0].sum() > 0 > booked["coagulation"][0].sum()
    for name in ("condensation", "ammonia_uptake"):  # these only move particles up
        assert abs(booked[name][0].sum()) < 1e-12 * abs(booked[name][0]).sum()
        assert booked[name][0].cumsum().max() < 1e-12 * abs(booked[name][0]).sum()
    assert booked["ammonia_uptake"][1].sum() == booked["condensation"][2].sum() == 0


def test_the_larger_particle_keeps_its_tag():
    parcel = Parcel("coagulation", [(1e3, 200e-9, 1.2)], settings={"tags": "on"})
    bins, row = parcel.setup.bins, parcel.setup.tracers.tag_row
    number, mass = np.array(bins.lognormal(5e-9, 1.2, 1400)) * 1e4 / parcel.per_cm3
    parcel.cell[[0, row("boundary"), 1], : bins.count] += number, number, mass
    tagged = parcel.run(3600).cell[[row("boundary"), row("initial")]].sum(1) * parcel.per_cm3
    assert tagged[0] < 0.6e4
    assert tagged[1] == pytest.approx(
        1e3 / (1 + 0.5 * 9.5e-10 * 1e3 * 3600), rel=5e-4
    )  # K of two 200 nm spheres
    assert not parcel.cell[row("nucleation")].any()


def test_nuclei_keep_their_tag_as_they_grow():
    on, aerosol = "nucleation condensation", {"nucleation": [{"scheme": "activation", "scale": 0.01}]}
    parcel = Parcel(on, aerosol=aerosol, settings={"tags": "on"}).run(86400, acid=daylight(5e5))
    tags = parcel.cell[parcel.setup.tracers.first_tag :] * parcel.per_cm3
    assert tags.sum(1)[1:] == pytest.approx([2000, 0], rel=1e-9)
    assert tags[0, 12:].sum() > 1e4


def test_a_value_that_is_not_finite_is_named_and_left_in_place():
    parcel = Parcel("coagulation")
    parcel.cell[2, 10] = np.nan
    before = parcel.cell.copy()
    with pytest.raises(CellError, match="ammonium is not finite"):
        parcel.run(900)
    np.testing.assert_array_equal(parcel.cell, before)
