"""Dry deposition against Wesely's table, worked values and conservation."""

import csv
import math
from datetime import datetime

import numpy as np
import pytest

from rtm.compute.jit import kernel
from rtm.compute.simd import lane, spread
from rtm.compute.simd_math import log
from rtm.core.clock import to_seconds
from rtm.core.grid import Grid
from rtm.core.tracers import Gas
from rtm.core.weather import LAND_USES
from rtm.physics import wesely_1989 as wesely
from rtm.physics import zhang_2001
from rtm.physics.particle_motion import brownian_diffusivity, mobility, settling_velocity
from rtm.physics.surface_layer import aerodynamic_resistance
from rtm.processes.surface.dry_deposition import DryDeposition
from rtm.processes.surface.ground_cover import seasons
from rtm.processes.surface_exchange import deposited
from tests.support import add_mode, make_setup, make_state, make_step, make_weather

GASES = (
    Gas("SO2", 0.064, effective_henry=1e5, diffusivity_ratio=1.9),
    Gas("O3", 0.048, effective_henry=0.01, reactivity=1, diffusivity_ratio=1.6),
    Gas("NO", 0.030, effective_henry=0.003, diffusivity_ratio=1.3),
    Gas("CO", 0.028),
)
ROLES = {"sulfur_dioxide": "SO2", "ozone": "O3"}


def read_table(shared, name):
    with open(shared / "formulas" / name) as file:
        return list(csv.DictReader(file))


def velocities(land_use="grass", settings=None, cover=None, **fields):
    """Deposition velocities [cm s-1] by gas name, and of the bins, from the process itself."""
    setup = make_setup(settings, gases=GASES, roles=ROLES, land_use=land_use)
    for name, share in (cover or {}).items():
        setup.surface.land_use[..., LAND_USES.index(name)] = share
    weather = make_weather(setup, **{"thickness": 40.0} | fields)
    DryDeposition(setup)(make_state(setup, weather), make_step(weather))
    gases = dict(zip(setup.tracers.gas_names, 100 * setup.exchange.gas[0, 0], strict=False))
    return gases, 100 * setup.exchange.particle[0, 0, : setup.bins.count]


def test_resistances_match_the_published_table(shared):
    """Walmsley and Wesely (1996): two figures each, without the frost term."""
    species = {row["species"]: row for row in read_table(shared, "wesely1989-species.csv")}
    conditions = {f"rc_G{light}": (light, wesely.DRY) for light in (800, 500, 300, 100, 0)}
    conditions |= {"rc_G0_dew": (0, wesely.DEW), "rc_G0_rain": (0, wesely.RAIN)}
    checked = 0
    for row in read_table(shared, "wesely1989-checks.csv"):
        name, season = row["species"], int(row["season"]) - 1
        ratio, henry, f0 = (
            np.array(float(species[name][key])) for key in ("D_H2O_over_D", "H_eff_M_atm", "f0")
        )
        least, _, canopy = wesely.RESISTANCES[season, :3, wesely.DECIDUOUS]
        for column, (light, wet) in conditions.items():
            paths = wesely.fixed_paths(season, wesely.DECIDUOUS, wet, henry, f0, name == "SO2", name == "O3")
            stomata = wesely.stomatal_resistance(least, float(light), float(row["T_C"]), wet)
            leaf = stomata * ratio + wesely.mesophyll_resistance(henry, f0)
            found = 1 / wesely.canopy_conductance(
                leaf, *paths, wesely.convection_resistance(float(light)), canopy
            )
            assert np.clip(found, 10, 9999) == pytest.approx(float(row[column]), rel=0.1, abs=11), (
                row,
                column,
            )
            checked += 1
    assert checked == 420


def test_tables_are_transcribed(shared):
    for row in read_table(shared, "wesely1989-resistances.csv"):
        listed = [float(value) for value in list(row.values())[3:]]
        assert list(wesely.RESISTANCES[int(row["season"]) - 1, :, int(row["land_use"]) - 1]) == listed
    for use, row in enumerate(read_table(shared, "zhang2001-landuse.csv")):
        assert row["name"] == LAND_USES[use]
        for season, in_leaf in enumerate((True, True, False, False, True), 1):
            alpha, radius, _, gamma = zhang_2001.collector("zhang-2001", use, in_leaf)[:4]
            expected = float(row["alpha"]), float(row[f"A_mm_season{season}"] or 0), float(row["gamma"])
            assert (alpha, 1e3 * radius, gamma) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("gas", "ratio", "weather", "published"),
    [
        ("O3", 1.6, {"shortwave": 800}, 100),
        ("SO2", 1.9, {"shortwave": 100}, 380),
        ("SO2", 1.9, {"shortwave": 0}, 1000),
        ("SO2", 1.9, {"shortwave": 0, "skin_temperature": 275}, 100),  # dew
        ("O3", 1.6, {"shortwave": 0, "rain": 1e-3}, 580),
    ],
)
def test_the_process_gives_published_resistances(gas, ratio, weather, published):
    """Deciduous forest in midsummer at 25 C, in neutral air (Walmsley and Wesely 1996)."""
    found = velocities("deciduous_broadleaf", surface_temperature=298.15, **weather)[0][gas]
    air = math.log(20.1 / 0.1) / (0.4 * 0.4) + 5 * (ratio * 1.5 / 2.3) ** (2 / 3) / 0.4
    assert 100 / found - air == pytest.approx(published, rel=0.1)


@kernel
def particle_velocity(constants, size):
    diameter = spread(size)
    moves = mobility(diameter, 1.81e-5, 6.5e-8)
    settling = settling_velocity(spread(1500 * math.pi / 6 * size**3), moves)
    schmidt = 1.5e-5 / brownian_diffusivity(moves, 293.15)
    surface = zhang_2001.surface_conductance(
        constants, log(diameter), log(schmidt), settling, 0.4, 1.5e-5, False
    )
    return lane(settling + 1.0 / (20.0 + 1.0 / surface), 0)


@pytest.mark.parametrize(
    ("scheme", "worked"),
    [("zhang-2001", [2.512, 0.4048, 0.07573, 1.044]), ("emerson-2020", [0.5113, 0.1349, 0.5943, 2.595])],
)
def test_particle_worked_values(scheme, worked):
    constants = zhang_2001.collector(scheme, 0, True)
    found = [100 * particle_velocity(constants, size) for size in (1e-8, 1e-7, 1e-6, 1e-5)]
    assert found == pytest.approx(worked, rel=1e-3)


@pytest.mark.parametrize("inverse_length", [-1.0, -0.02, 0.0, 0.03])
def test_aerodynamic_resistance_is_the_integral_of_the_gradient(inverse_length):
    heights = np.geomspace(0.5, 20.5, 4000)
    stability = heights * inverse_length
    gradient = np.where(stability < 0, (1 + 16 * abs(stability)) ** -0.5, 1 + 5 * stability)  # Dyer (1974)
    expected = np.trapezoid(gradient / (0.4 * 0.3 * heights), heights)
    assert aerodynamic_resistance(20.0, 0.5, 0.3, inverse_length) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("land_use", ["ocean", "wetland"])
def test_wet_ground_takes_soluble_gases_alone(land_use):
    gases = velocities(land_use)[0]
    assert gases["SO2"] > 0.25 and gases["NO"] < gases["SO2"] / 100 and gases["CO"] == 0


def test_ozone_over_the_sea_and_snow_is_slow_while_nitric_acid_sticks():
    assert 0.03 < velocities("ocean")[0]["O3"] < 0.06  # observed: 0.01 to 0.1 cm s-1
    cold = {"surface_temperature": 260, "skin_temperature": 260, "shortwave": 50}
    for gases in (velocities("crops", snow_cover=1, **cold)[0], velocities("ocean", **cold)[0]):
        assert 0.003 < gases["O3"] < 0.05 and gases["HNO3"] > 1


def test_land_uses_and_snow_count_by_their_shares():
    mixed = velocities("crops", cover={"crops": 0.75, "ocean": 0.25}, snow_cover=0.4)
    parts = velocities("crops"), velocities("crops", snow_cover=1), velocities("ocean")
    shares = [0.45, 0.3, 0.25]
    assert mixed[0]["O3"] == pytest.approx(np.dot(shares, [part[0]["O3"] for part in parts]))
    assert mixed[1] == pytest.approx(np.dot(shares, [part[1] for part in parts]))


def test_seasons_follow_the_hemisphere():
    lat = np.array([50.0, 5.0, -10.0, -45.0])
    summer, winter = wesely.MIDSUMMER, wesely.LATE_AUTUMN
    assert list(seasons(to_seconds(datetime(2008, 7, 15)), lat)) == [summer, summer, summer, winter]
    assert list(seasons(to_seconds(datetime(2008, 1, 15)), lat)) == [winter, summer, summer, summer]
    leafless = velocities("deciduous_broadleaf", {"deposition.season": "late-autumn"})[0]["O3"]
    assert leafless < 0.5 * velocities("deciduous_broadleaf")[0]["O3"]


def test_coarse_particles_deposit_by_their_wet_size():
    humid, dry, drier = (
        velocities("ocean", {"processes.water_uptake": switch}, relative_humidity=humidity)[1][-3]
        for switch, humidity in ((True, 0.9), (False, 0.9), (False, 0.2))
    )
    assert humid > 2 * dry and dry == drier


def filled_state(setup, weather):
    state = make_state(setup, weather)
    add_mode(setup, state, weather, 2000, 40e-9, 1.8)
    add_mode(setup, state, weather, 2, 2e-6, 2.0, sodium=0.4, chloride=0.6)
    state.aerosol *= np.random.default_rng(1).uniform(0.1, 2, (*state.shape, 1, setup.bins.stride))
    state.gas[..., : len(setup.tracers.gases)] = 1e-7
    return state


@pytest.mark.parametrize("bins", ["tomas-41", "tomas-40", "uam-aero-8", "gaydos-221"])
def test_what_leaves_the_air_reaches_the_ground(bins):
    setup = make_setup({"aerosol.bins": bins, "tags": "on"}, (3, 2, 5), GASES, roles=ROLES)
    weather = make_weather(setup, thickness=[20, 40, 80, 300, 900], relative_humidity=0.9)
    state = filled_state(setup, weather)

    def columns():
        amounts = np.concatenate([state.gas, state.aerosol.sum(axis=4)], axis=3)
        return (amounts * state.air_mass[..., None]).sum(axis=2)

    before = columns()
    DryDeposition(setup)(state, make_step(weather, 3600))
    entry, ground = setup.ledger.entry("dry_deposition"), deposited(state, "dry")
    np.testing.assert_allclose(columns() + ground, before, rtol=1e-13)
    np.testing.assert_allclose(
        np.hstack([entry.gas, entry.aerosol.sum(axis=2)]), -ground.sum(axis=1), rtol=1e-13
    )
    np.testing.assert_allclose(
        state.aerosol[..., setup.tracers.tag_row("initial"), :], state.aerosol[..., 0, :]
    )
    assert ground[..., 0].min() > 0 and state.aerosol.min() >= 0


def test_a_box_decays_exponentially_and_held_gases_stay():
    setup = make_setup(gases=GASES, roles=ROLES, held=frozenset({"O3"}))
    weather = make_weather(setup, thickness=500.0)
    state, deposit = filled_state(setup, weather), DryDeposition(setup)
    for index in range(8):
        deposit(state, make_step(weather, 900, index))
    assert state.gas[0, 0, 0, 0] == pytest.approx(1e-7 * math.exp(-setup.exchange.gas[0, 0, 0] * 7200 / 500))
    assert state.gas[0, 0, 0, 0] < 0.96e-7 and state.gas[0, 0, 0, 1] == 1e-7


def test_a_dust_layer_sinks_at_the_stokes_speed():
    grid = Grid("+proj=longlat +R=6370000", 10, 50, 0.1, 0.1, 1, 1)
    setup = make_setup(shape=(1, 1, 30), grid=grid)
    weather = make_weather(setup, thickness=50.0, temperature=293.15, pressure=101325, relative_humidity=0)
    state, deposit = make_state(setup, weather), DryDeposition(setup)
    add_mode(setup, state, weather, 1, 6e-6, 1.001, crustal=1)
    state.aerosol[0, 0, :-1] = 0
    for index in range(40):
        deposit(state, make_step(weather, 900, index))
    profile = state.aerosol[0, 0, :, 0].sum(axis=1)
    fallen = 50 * np.average(np.arange(30)[::-1], weights=profile)
    assert fallen / 36000 == pytest.approx(2600 * 6e-6**2 * 9.81 * 1.027 / (18 * 1.813e-5), rel=2e-3)
    assert setup.exchange.coupled and not deposited(state, "dry").any()
