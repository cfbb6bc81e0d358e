import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

from rtm.core.constants import AIR_MOLAR_MASS, GRAVITY
from rtm.core.errors import InputError
from rtm.core.tracers import CRUSTAL, NUMBER, SULFATE
from rtm.inputs.boundary import describe
from tests.inputs.boundary.files import (
    GRID,
    LEVELS,
    PPB,
    global_fields,
    inflow,
    initial,
    plane,
    ppb,
    saved,
    write_ioapi,
)

RING = 2 * (GRID.nx + GRID.ny + 2)


def hybrid(data, terms):
    surface = xr.full_like(data.O3.isel(level=0, drop=True), 980.0).assign_attrs(units="hPa")
    data = data.assign(PS=surface, hybm=("level", LEVELS / 2000), P0=((), 1e5, {"units": "Pa"}))
    data["hyam"] = ("level", LEVELS / 1000 - 0.98 * LEVELS / 2000)
    data["level"] = ("level", np.arange(6.0), {"formula_terms": terms} if terms else {})
    return data


def by_mass(data):
    return data.assign(go3=(data.O3 * 48e-12 / AIR_MOLAR_MASS).assign_attrs(units="kg kg**-1")).drop_vars(
        "O3"
    )


def by_standard_name(data):
    ozone = (data.O3 * 1e-9).assign_attrs(units="1", standard_name="mole_fraction_of_ozone_in_air")
    return data.assign(x=ozone).drop_vars("O3")


def with_pressure_field(data):
    pressure = (data.level + 0 * data.O3).assign_attrs(units="hPa", standard_name="air_pressure")
    return data.assign(p=pressure).drop_vars("level")


LAYOUTS = {
    "plain": lambda data: data,
    "reversed": lambda data: data.isel({name: slice(None, None, -1) for name in data.dims}),
    "transposed": lambda data: data.transpose("latitude", "longitude", "time", "level"),
    "from -180": lambda _: global_fields(np.arange(-180, 180, 6.0), np.array([30, 39, 42, 50, 51.0])),
    "cut across 0": lambda _: global_fields(np.array([348, 354, 0, 6, 12.0])),
    "hybrid by terms": lambda data: hybrid(data, "a: hyam b: hybm p0: P0 ps: PS"),
    "hybrid by names": lambda data: hybrid(data, None),
    "by mass": by_mass,
    "standard name": by_standard_name,
    "pressure field": with_pressure_field,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_cf_fields_land_on_the_right_cells_faces_and_times(tmp_path, layout):
    path = saved(LAYOUTS[layout](global_fields()), tmp_path / "global")
    _, weather, state = initial(path)
    lon, lat = (part[..., None] for part in GRID.lonlat)
    exact = plane(lon, lat, weather.pressure, 0)
    np.testing.assert_allclose(state.gas[..., 0] * PPB, exact, rtol=1e-9)

    _, _, air = inflow(path, hours=7.5)
    for side, expected in (
        (air.west, exact[:, 0] - 0.25),
        (air.east, exact[:, -1] + 0.25),
        (air.south, exact[0] - 0.15),
        (air.north, exact[-1] + 0.15),
    ):
        np.testing.assert_allclose(ppb(side), expected + 7.5, rtol=1e-9)
    lid = weather.pressure[..., -1] - GRAVITY * 400 * weather.density[..., -1]
    assert abs(np.mean(ppb(air.top) - plane(lon[..., 0], lat[..., 0], lid, 7.5))) < 0.5  # the nearest column
    assert describe(path)["times"]["count"] == 5


def test_files_split_by_time_and_variable_join_up(tmp_path):
    data = hybrid(global_fields(), None)
    for name, part in {"a": data.isel(time=slice(3)), "b": data.isel(time=slice(2, None))}.items():
        saved(part.drop_vars("PS"), tmp_path / f"{name}.nc")
    saved(data[["PS"]], tmp_path / "surface.nc")
    whole = saved(data, tmp_path / "whole")
    np.testing.assert_array_equal(
        *(ppb(inflow(files, 14)[2].west) for files in (str(tmp_path / "*.nc"), whole))
    )


def test_a_species_map_adds_scales_and_bins(tmp_path):
    data = global_fields()
    for name, value, units in (
        ("ethane", 2, "ppbv"),
        ("propane", 1e3, "ppt"),
        ("dust", 5, "ug/m3"),
        ("H2O2", 1.4, "ug m-3"),
    ):
        data[name] = xr.full_like(data.O3, value).assign_attrs(units=units)
    dust = {"mass": {"crustal": "dust"}, "diameter": "1 um", "sigma": 2}
    species = {"gases": {"ALK1": {"ethane": 1, "prop*": 0.5}}, "modes": {"dust": dust}}
    given = {
        "files": saved(data, tmp_path / "a.nc"),
        "species": species,
        "background": {"gases": {"CO": "70 ppb", "O3": "1 ppb"}},
    }
    setup, weather, state = initial(given, {"tags": "on"})
    np.testing.assert_allclose(state.gas[..., [1, 3]] * PPB, np.broadcast_to([70, 2.5], (*state.shape, 2)))
    np.testing.assert_allclose(state.gas[..., 2] * 34e-3 * weather.density, 1.4e-9)
    np.testing.assert_allclose(state.aerosol[..., CRUSTAL, :].sum(-1) * weather.density, 5e-9)
    assert np.array_equal(
        state.aerosol[..., setup.tracers.tag_row("initial"), :], state.aerosol[..., NUMBER, :]
    )
    assert state.gas[..., 0].min() * PPB > 50 and not setup.notes.warnings

    _, _, air = inflow(given, 1)
    for side, cells in ((air.east, np.s_[:, -1]), (air.top, np.s_[:, :, -1])):
        np.testing.assert_allclose(side.gas[side.entry][..., 1:4], state.gas[cells][..., 1:4])
        np.testing.assert_allclose(
            side.aerosol[side.entry, CRUSTAL] * side.aerosol_scale[..., None],
            state.aerosol[cells][..., CRUSTAL, :],
        )


@pytest.mark.parametrize(
    "variables, kept",
    [
        ({"aermr02": 4.3e-9, "aermr03": 1e-7, "aermr11": 1e-9}, 2e-9),
        ({"aermr07": 1e-9, "aermr19": 2e-9, "aermr20": 4e-9}, 7e-9),
        ({"so4_a1": 1e-9, "ncl_a3": 1e-9, "soa3_a2": 1e-9}, 2.9912e-9),
    ],
)
def test_shipped_maps_are_found_and_keep_the_dry_mass(tmp_path, variables, kept):
    data = global_fields()
    data = data.assign(
        {name: xr.full_like(data.O3, value).assign_attrs(units="kg/kg") for name, value in variables.items()}
    )
    _, _, state = initial(saved(data, tmp_path / "a.nc"))
    np.testing.assert_allclose(state.aerosol[..., 1:, :].sum(axis=(-1, -2)), kept, rtol=1e-4)


def test_what_is_left_out_or_lacking_is_said(tmp_path):
    data = global_fields()
    setup, _, _ = initial(saved(data.assign(radon=data.O3), tmp_path / "a.nc"))
    unused, lacking = setup.notes.warnings
    assert "radon" in unused and "particles, CO" in lacking and " O3" not in lacking


def test_time_and_year_choose_other_records(tmp_path):
    path, later = saved(global_fields(), tmp_path / "a.nc"), {"start": "2011-05-01T00:00Z"}
    expected = ppb(inflow(path, 9)[2].north)
    np.testing.assert_array_equal(ppb(inflow({"files": path, "year": 2008}, 9, later)[2].north), expected)
    np.testing.assert_array_equal(
        ppb(inflow({"files": path, "time": "2008-05-01T09:00Z"}, 2, later)[2].north), expected
    )


def test_a_monthly_climatology_runs_through_new_year(tmp_path):
    months = np.array([f"2001-{month:02}-16" for month in range(1, 13)], "datetime64[ns]")
    data = global_fields().isel(time=[0] * 12).assign_coords(time=months)
    data["O3"][:] = np.arange(1, 13)[:, None, None, None]
    given = {"files": saved(data, tmp_path / "a.nc"), "year": 2001}
    np.testing.assert_allclose(ppb(inflow(given, 12, {"start": "2015-12-31T00:00Z"})[2].west), 6.5)


def test_gaps_under_the_ground_and_above_the_run_and_rounding_negatives_pass(tmp_path):
    data = global_fields()
    data["O3"][:, [0, -1]] = np.nan
    data["O3"][:, 2, 0] = -1e-6
    data["CO"] = xr.full_like(data.O3, -1e-9)
    _, weather, state = initial(saved(data, tmp_path / "a.nc"))
    np.testing.assert_allclose(state.gas[..., 0, 0] * PPB, plane(*GRID.lonlat, 950e2, 0))
    assert state.gas.min() == 0


def spoiled(value):
    def spoil(data):
        data["O3"][3, 3, 4, 0] = value
        return data

    return spoil


@pytest.mark.parametrize(
    "spoil, cause",
    [
        (spoiled(np.nan), "O3 is missing or NaN at 2008-05-01T18:00Z"),
        (spoiled(-5), "O3 is impossible"),
        (spoiled(1e20), "O3 is impossible"),
        (lambda data: data.isel(time=[0, 1, 2, 3]), "but the run needs"),
        (lambda data: data.isel(time=[0, 1, 4]), "gap from 2008-05-01T06:00Z"),
        (lambda data: data.isel(time=[]), "no records"),
        (
            lambda data: xr.concat(
                [data, data.isel(time=[1]).assign(O3=lambda d: (2 * d.O3).assign_attrs(units="ppb"))], "time"
            ),
            "conflict",
        ),
        (lambda data: data.isel(latitude=[0, 1, 2]), "cover the whole domain"),
        (lambda data: data.assign(O3=data.O3.assign_attrs(units="1")), "by mole or by mass"),
        (
            lambda data: data.assign(O3=data.O3.assign_attrs(units="kg m-2 s-1")),
            "not a unit of concentration",
        ),
        (lambda data: data.drop_vars("level"), "cannot be placed"),
        (lambda data: data.isel(level=[0, 2, 1, 3]), "out of order"),
        (lambda data: data.isel(level=0), "no field with levels"),
        (lambda data: data.isel(longitude=0), "no axes of longitude"),
    ],
)
def test_bad_fields_are_refused_with_the_file_and_the_cause(tmp_path, spoil, cause):
    with pytest.raises(InputError, match=f"bad.nc.*{cause}"):
        inflow(saved(spoil(global_fields()), tmp_path / "bad.nc"))


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("share, cause", [(0, "empty"), (0.7, "truncated")])
def test_damaged_files_are_refused(tmp_path, form, share, cause):
    path = tmp_path / "bad.nc"
    saved(global_fields(), path, format=form)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=f"bad.nc.*{cause}"):
        inflow(str(path))


def test_a_mistyped_map_lists_every_fault(tmp_path):
    species = {
        "gases": {"O3": "O33", "C0": "O3"},
        "modes": {"a": {"mass": {"sulphate": "O3"}, "diameter": "1 um", "sigma": 2}},
    }
    with pytest.raises(InputError) as error:
        initial({"files": saved(global_fields(), tmp_path / "a.nc"), "species": species})
    assert len(error.value.problems) == 3 and "Did you mean 'sulfate'" in str(error.value)


def test_the_ring_of_a_bcon_file_is_in_cmaqs_order(tmp_path):
    nx, ny = GRID.nx, GRID.ny
    # Columns and rows from 1, as BCON's m3_bcout.F lists them.
    cells = [(c, 0) for c in range(1, nx + 2)] + [(nx + 1, r) for r in range(1, ny + 2)]
    cells += [(c, ny + 1) for c in range(nx + 1)] + [(0, r) for r in range(ny + 1)]
    ring = np.array([100 * row + column for column, row in cells])
    values = ring + 2000 * np.arange(3)[:, None] + np.array([0, 24])[:, None, None]
    path = write_ioapi(tmp_path / "bcon", {"O3": ("ppmV", values / 1e3)}, hours=[0, 24])
    write_ioapi(tmp_path / "icon", {"O3": ("ppmV", np.ones((1, 3, ny, nx)))})
    _, _, air = inflow(str(tmp_path), hours=5)
    rows, columns, rest = (
        100 * np.arange(1, ny + 1)[:, None],
        np.arange(1, nx + 1)[:, None],
        2000 * np.arange(3) + 5,
    )
    sides = (
        (air.west, rows),
        (air.east, rows + nx + 1),
        (air.south, columns),
        (air.north, columns + 100 * (ny + 1)),
    )
    for side, expected in sides:
        np.testing.assert_allclose(ppb(side), expected + rest, rtol=1e-6)
    np.testing.assert_allclose(ppb(air.top), ring.mean() + 4005, rtol=1e-6)
    np.testing.assert_allclose(initial(str(tmp_path))[2].gas[..., 0] * PPB, 1000)
    with pytest.raises(InputError, match="bcon.*ICON"):
        initial(path)
    with pytest.raises(InputError, match="bcon: surrounds"):
        inflow(path, grid=dataclasses.replace(GRID, x0=-3.0))


def test_an_icon_files_modes_keep_their_mass_and_number_cell_by_cell(tmp_path):
    mass, number = np.random.default_rng(0).uniform(1, 9, (2, 1, 3, GRID.ny, GRID.nx)).astype("f4")
    variables = {
        "ASO4J": ("micrograms/m**3", mass),
        "NUMACC": ("number/m**3", 1e8 * number),
        "FORM": ("ppmV", mass),
    }
    _, weather, state = initial(write_ioapi(tmp_path / "icon", variables))
    per_volume = np.moveaxis(state.aerosol.sum(axis=-1) * weather.density[..., None], 2, 0)
    np.testing.assert_allclose(per_volume[..., SULFATE], 1e-9 * mass[0], rtol=1e-6)
    np.testing.assert_allclose(per_volume[..., NUMBER], 1e8 * number[0], rtol=1e-6)


def test_real_ioapi_files_are_described(shared):
    for name, form in (("icon", "ICON"), ("bcon", "BCON")):
        found = describe(shared / f"data/boundary/ioapi-queensland/template_{name}_profile_CH4only_d01.nc")
        assert form in found["format"] and found["times"] is None and list(found["variables"]) == ["CH4"]
        assert (found["grid"]["nx"], found["grid"]["ny"], found["layers"]) == (10, 10, 32)


def test_weather_and_emissions_are_not_taken_for_boundaries(shared):
    paths = [
        *shared.glob("data/emissions/*/*"),
        *(next(folder.iterdir()) for folder in shared.glob("data/met/*/")),
    ]
    assert len(paths) > 15 and [path for path in paths if describe(path)] == []


@pytest.mark.parametrize("rank", range(4))
def test_a_tile_gets_the_same_bits_as_the_whole_grid(tmp_path, rank):
    data, rng = hybrid(global_fields(), None), np.random.default_rng(0)
    data["PS"] += 20 * rng.random(data.PS.shape)
    for name in ("so4_a1", *(f"soa{index}_a1" for index in range(9))):
        data[name] = (data.O3.dims, 1e-9 * rng.random(data.O3.shape), {"units": "kg/kg"})
    data["num_a1"] = (data.O3.dims, 1e9 * (1 + rng.random(data.O3.shape)), {"units": "1/kg"})
    given = {"files": saved(data, tmp_path / "a.nc"), "background": {"gases": {"CO": "1 ppb"}}}
    world = SimpleNamespace(rank=rank, size=4)
    (_, _, whole), (setup, _, part) = initial(given), initial(given, world=world)
    rows, columns = window = setup.tile.window
    assert np.array_equal(whole.gas[window], part.gas) and np.array_equal(whole.aerosol[window], part.aerosol)
    whole, part = inflow(given, 2)[2], inflow(given, 2, world=world)[2]
    sides = {"top": window, ("west", "east")[rank % 2]: rows, ("south", "north")[rank // 2]: columns}
    for side, cells in sides.items():
        expected, result = getattr(whole, side), getattr(part, side)
        assert np.array_equal(expected.gas[expected.entry[cells]], result.gas[result.entry])
        assert np.array_equal(expected.aerosol[expected.entry[cells]], result.aerosol[result.entry])
