"""A run feeds a nest, through the files that it wrote. The weather and the plume are synthetic."""

import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import rtm
from rtm.core.errors import InputError
from rtm.inputs.boundary import describe
from tests.driver import commands
from tests.inputs.boundary.files import GRID, saved, write_ioapi

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DOMAIN = {"projection": "lambert", "centre": {"lon": 10, "lat": 50}, "nx": 20, "ny": 20, "spacing": "36 km"}
DOMAIN["layer_tops"] = ["100 m", "600 m", "1500 m", "3000 m"]
MODE = {"number": "500 cm-3", "diameter": "80 nm", "sigma": 1.5, "composition": {"sulfate": 0.7, "ec": 0.3}}
CASE = {
    "start": "2008-05-01T22:00Z",
    "duration": "4 h",
    "step": "15 min",  # a nest is exact only if its parent wrote every step
    "domain": DOMAIN,
    "meteorology": {"synthetic": True},
    "processes": {"default": "off", "advection": "on", "diffusion": "on"},
    "chemistry": {"mechanism": "sulfur"},
    "aerosol": {"bins": {"lowest_mass": "1e-21 kg", "per_doubling": 0.5, "count": 8}},
    "output": {"variables": ["SO2", "NH3", "number", "mass", "density", "layer_top"], "every": "15 min"},
}
INNER = {"x": slice(6, 14), "y": slice(6, 14)}
WINDOW = {"domain.window": {"x": [6, 14], "y": [6, 14]}}
FIELDS = ("SO2", "NH3", "number", "mass")


def waves_case(folder):
    """Waves of gas and soot some twelve cells long, and a front of ammonia that comes from the boundary."""
    lon, lat = (
        xr.DataArray(np.arange(0, 20, 0.1), dims="lon"),
        xr.DataArray(np.arange(44, 56, 0.1), dims="lat"),
    )
    height = xr.DataArray([0.0, 4000], dims="height", attrs={"units": "m"})
    waves = (2 + np.sin(lon) * np.cos(1.5 * lat) - height / 5000).assign_coords(
        lon=lon, lat=lat, height=height
    )
    fields = xr.Dataset({"SO2": waves.assign_attrs(units="ppb"), "soot": waves.assign_attrs(units="ug m-3")})
    soot = {"mass": {"ec": "soot"}, "diameter": "80 nm", "sigma": 1.5}
    initial = {"files": saved(fields, folder / "waves.nc"), "species": {"modes": {"soot": soot}}}
    boundary = {"gases": {"NH3": "1 ppb", "SO2": "1 ppb"}, "particles": [MODE]}
    return CASE | {"initial": initial, "boundary": boundary}


def outer_run(folder, overrides):
    with rtm.run(waves_case(folder), overrides, folder / "run") as fields:
        return str(folder / "run"), fields.load()


@pytest.fixture(scope="module")
def parent(tmp_path_factory):
    return outer_run(tmp_path_factory.mktemp("parent"), {})


def nest(parent, folder, overrides):
    with rtm.run(CASE | {"initial": parent[0], "boundary": parent[0]}, overrides, folder / "nest") as fields:
        return fields.load()


def assert_reproduces(parent, child, tolerance, names=FIELDS):
    """In every cell and record, as a share of the field's largest value."""
    same = parent[1].sel(time=child.time).sel(x=child.x, y=child.y, method="nearest")
    for name in names:
        assert abs(child[name].values - same[name].values).max() <= tolerance * same[name].values.max(), name
    assert abs(same.SO2[-1] - same.SO2[0]).max() > 0.05 * same.SO2.max()


def stacks(folder, *places):
    rows = "".join(f"{lon},{lat},5\n" for lon, lat in places)
    (folder / "stacks.csv").write_text("lon,lat,SO2 (kg/s)\n" + rows)
    return [{"name": "stacks", "files": str(folder / "stacks.csv")}]


@pytest.mark.parametrize(
    "overrides",
    [
        WINDOW | {"start": "2008-05-01T23:30Z", "duration": "1 h"},  # into the parent's second file
        {"domain.nx": 18, "domain.ny": 18, "duration": "30 min"},  # no window, and a rim of one cell
        {"domain.window": {"x": [0, 7], "y": [11, 18]}, "duration": "30 min"},  # on the parent's edge
        WINDOW | {"start": "2008-05-01T22:45Z", "duration": "30 min"},  # an odd number of steps later
    ],
)
def test_a_nest_on_the_parents_cells_reproduces_it_as_stored(parent, tmp_path, overrides):
    assert_reproduces(parent, nest(parent, tmp_path, overrides), 5e-7)
    with xr.open_dataset(tmp_path / "nest/budget.nc") as budget:
        for burden, booked in ((budget.burden, budget.budget), (budget.number_burden, budget.number_budget)):
            assert (
                abs(burden[-1] - burden[0] - booked.sum(["time", "process"])) <= 1e-12 * burden.max("time")
            ).all()


def test_a_nest_takes_the_sub_steps_that_far_cells_set_for_its_parent(tmp_path):
    """The cells are 30 km wide in the nest, and 9 km at the parent's northern edge."""
    domain = {"projection": "latitude-longitude", "centre": {"lon": 10, "lat": 45}, "nx": 6, "ny": 60}
    domain |= {"spacing": ["0.3 deg", "1 deg"], "layer_tops": ["4 km", "9 km"]}
    air = {"gases": {"SO2": "0.01 ppb"}}
    far = {"domain": domain, "duration": "45 min", "output.precision": "float64"}
    far |= {"processes.emissions": "on", "emissions": stacks(tmp_path, (10.1, 22.5))}
    far |= {"transport.horizontal_diffusivity": "30000 m2 s-1"}
    with rtm.run(CASE | {"initial": air, "boundary": air}, far, tmp_path / "run") as fields:
        outer = str(tmp_path / "run"), fields.load()
    child = nest(outer, tmp_path, far | {"domain.window": {"x": [1, 5], "y": [5, 10]}})
    assert_reproduces(outer, child, 1e-12, ["SO2"])


def test_a_nest_has_only_its_share_of_a_synthetic_total(tmp_path):
    source = {"name": "all", "synthetic": True, "totals": {"SO2": "200 kt/month"}}
    emitting = {"duration": "30 min", "processes.emissions": "on", "emissions": [source]}
    outer = outer_run(tmp_path, emitting)
    child = nest(outer, tmp_path, emitting | {"domain.window": {"x": [8, 12], "y": [2, 10]}})
    assert_reproduces(outer, child, 5e-7)


def test_a_nest_warns_where_it_cannot_repeat_its_parents_transport(parent, tmp_path):
    def warnings(outer, name, overrides):
        nest([str(outer)], tmp_path / name, WINDOW | {"duration": "15 min"} | overrides)
        return " ".join(commands.record(tmp_path / name / "nest")["warnings"])

    assert "nest" not in warnings(parent[0], "alike", {}).replace(str(tmp_path.parent), "")
    assert "300 s and its parent took 900 s" in warnings(parent[0], "often", {"output.every": "5 min"})
    assert "itself a nest" in warnings(tmp_path / "alike/nest", "twice", {})


def test_a_steady_boundary_need_not_be_written_often(tmp_path):
    air = {"gases": {"SO2": "1 ppb"}}
    steady = {"duration": "45 min", "output.every": "45 min", "output.precision": "float64"}
    steady |= {"processes.emissions": "on", "emissions": stacks(tmp_path, (10.1, 50.1))}
    with rtm.run(CASE | {"initial": air, "boundary": air}, steady, tmp_path / "run") as fields:
        outer = str(tmp_path / "run"), fields.load()
    child = nest(outer, tmp_path, steady | {"domain.window": {"x": [3, 18], "y": [3, 18]}})
    assert_reproduces(outer, child, 1e-12, ["SO2"])


def test_a_ring_that_fed_the_parent_feeds_the_nests_top_and_rim(tmp_path):
    ring = np.random.default_rng(0).uniform(1e-3, 3e-3, (1, 3, 2 * (GRID.nx + GRID.ny + 2)))
    air = {"initial": "empty", "boundary": write_ioapi(tmp_path / "bcon", {"SO2": ("ppmV", ring)})}
    domain = {"projection": "latitude-longitude", "centre": {"lon": 0.5, "lat": 44}, "spacing": "1 deg"}
    domain |= {"nx": GRID.nx, "ny": GRID.ny, "layer_tops": ["800 m", "1600 m", "2400 m"]}
    case = CASE | {"domain": domain, "duration": "45 min"}
    with rtm.run(case | air, output=tmp_path / "run") as fields:
        outer = str(tmp_path / "run"), fields.load()
    case |= {"initial": outer[0], "boundary": outer[0]}
    with rtm.run(case, {"domain.window": {"x": [1, 8], "y": [1, 7]}}, tmp_path / "nest") as child:
        assert_reproduces(outer, child, 5e-7, ["SO2"])


def test_every_process_is_reproduced_with_sources_on_both_sides_of_the_edge(parent, tmp_path):
    places = [(float(parent[1].lon[9, x]), float(parent[1].lat[9, x])) for x in (5, 6, 14)]
    whole = {"processes.default": "on", "output.variables": "all", "emissions": stacks(tmp_path, *places)}
    whole |= {"start": "2008-05-01T10:00Z", "duration": "45 min", "domain.ny": 10}
    outer = outer_run(tmp_path, whole)
    child = nest(outer, tmp_path, whole | {"domain.window": {"x": [6, 14], "y": [2, 8]}})
    assert_reproduces(outer, child, 1e-5, (*FIELDS, "N3", "sulfuric_acid"))


def errors_with_fewer_records(parent, folder, steps, hours=4):
    """Of a nest fed every so many steps, and of straight lines between those records in the cells around it."""
    (folder / "outer").mkdir(parents=True)
    shutil.copy(f"{parent[0]}/case.yaml", folder / "outer")
    for path in Path(parent[0]).glob("fields_*.nc"):
        with xr.open_dataset(
            path, decode_times=False
        ) as day:  # a day here begins on a multiple of eight steps
            day.isel(time=slice(0, None, steps)).to_netcdf(folder / "outer" / path.name)
    child = nest([str(folder / "outer")], folder, WINDOW | {"duration": f"{hours} h"})
    truth = parent[1][list(FIELDS)].sel(time=child.time).astype(float)
    missed = truth.isel(time=slice(0, None, steps)).interp(time=truth.time) - truth
    around = np.zeros((20, 20), bool)
    around[5:15, 5:15], around[6:14, 6:14] = True, False
    return {
        name: (child[name].values - truth[name].isel(INNER).values, missed[name].values[..., around])
        for name in FIELDS
    }


def test_the_error_is_that_of_interpolating_in_time(parent, tmp_path):
    errors = [errors_with_fewer_records(parent, tmp_path / str(steps), steps, 2) for steps in (2, 4)]
    for name in FIELDS:
        for found, interpolated in (error[name] for error in errors):
            assert abs(found).max() < abs(interpolated).max() and np.std(found) < np.std(interpolated)
        found, interpolated = np.transpose([[np.std(part) for part in error[name]] for error in errors])
        if name != "NH3":  # the records do not resolve the front
            np.testing.assert_allclose(
                found[1:] / found[:-1], interpolated[1:] / interpolated[:-1], rtol=0.25
            )


def test_ranks_threads_and_a_restart_change_no_bit(parent, tmp_path):
    case = CASE | {"initial": parent[0], "boundary": parent[0], "duration": "30 min", "tags": "source"}
    case |= {"domain": DOMAIN | {"window": {"x": [2, 10], "y": [8, 16]}}}
    case |= {"emissions": [{"name": "plants", "online": "biogenic"}, *stacks(tmp_path, (8.5, 50.5))]}
    case |= {"processes": CASE["processes"] | {"emissions": "on"}, "inert_gases": {"NO": "30 g/mol"}}
    case["output"] = {"variables": "all", "every": "15 min", "precision": "float64"}
    (path := tmp_path / "case.yaml").write_text(json.dumps(case))
    rtm.run(path, output=tmp_path / "whole").close()
    rtm.run(path, {"duration": "15 min"}, tmp_path / "split").close()
    commands.rtm("run", path, "--output", tmp_path / "split", "--resume", ranks=2, threads=2)
    commands.assert_same_run(tmp_path / "split", tmp_path / "whole")


@pytest.mark.parametrize("overrides", [WINDOW, {"domain.spacing": "12 km", "domain.nx": 24, "domain.ny": 24}])
def test_a_fault_in_the_parents_last_record_stops_the_nest_before_it_starts(parent, tmp_path, overrides):
    spoiled = shutil.copytree(parent[0], tmp_path / "outer")
    with netCDF4.Dataset(spoiled / "fields_2008-05-02.nc", "r+") as dataset:
        dataset["NH3"][-1, 2] = np.nan
    with pytest.raises(InputError, match="05-02.nc: NH3 is missing or NaN at 2008-05-02T02:00Z in level 3"):
        nest([str(spoiled)], tmp_path, overrides)
    assert not (tmp_path / "nest").exists()


def test_without_the_parents_case_a_nest_gets_the_values_at_its_faces(parent, tmp_path):
    bare = shutil.copytree(parent[0], tmp_path / "outer", ignore=shutil.ignore_patterns("case.yaml"))
    child = nest([str(bare)], tmp_path, WINDOW | {"duration": "30 min"})
    assert any("only the values at its faces" in note for note in commands.record(tmp_path / "nest")["notes"])
    assert_reproduces(parent, child, 0.03, ["SO2"])


def test_a_finer_nest_with_other_layers_and_bins_starts_from_the_same_air(parent, tmp_path):
    finer = {"domain.spacing": "12 km", "domain.nx": 9, "domain.ny": 9, "duration": "30 min"}
    finer |= {"domain.centre": {"lon": float(parent[1].lon[10, 10]), "lat": float(parent[1].lat[10, 10])}}
    finer |= {"domain.layer_tops": ["100 m", "300 m", "900 m"], "aerosol.bins": "tomas-41"}
    child = nest(parent, tmp_path, finer).isel(time=[0, -1], y=4, x=4, z=0)
    outer = parent[1].sel(time=child.time.values).isel(y=10, x=10, z=0)
    for total in (
        lambda run: run.SO2,
        lambda run: run.number.sum("bin"),
        lambda run: run.mass.sel(species="ec").sum("bin"),
    ):
        np.testing.assert_allclose(total(child)[0], total(outer)[0], rtol=1e-3)
        np.testing.assert_allclose(total(child)[1], total(outer)[1], rtol=0.03)


def test_a_parent_that_wrote_too_little_is_refused(tmp_path):
    lean = {"duration": "15 min", "output.variables": "default", "output.layers": "surface", **WINDOW}
    for layers, cause in (
        ("surface", "holds 1 of the 4 layers"),
        ("all", "did not write `number` and `mass`"),
    ):
        air = {"particles": [MODE]}
        rtm.run(
            CASE | {"initial": air, "boundary": air}, lean | {"output.layers": layers}, tmp_path / layers
        ).close()
        with pytest.raises(InputError, match=cause):
            nest([str(tmp_path / layers)], tmp_path, lean)


def test_a_nest_cannot_outlast_or_outgrow_its_parent(parent, tmp_path):
    with pytest.raises(InputError, match="(?s)cover the whole domain.*but the run needs"):
        nest(parent, tmp_path, {"duration": "5 h", "domain.nx": 24})
    assert describe(f"{parent[0]}/fields_2008-05-02.nc")["format"] == "rtm run"


def test_a_parents_short_last_interval_is_no_gap(tmp_path):
    short, air = {"duration": "45 min", "output.every": "30 min", **WINDOW}, {"gases": {"SO2": "2 ppb"}}
    rtm.run(CASE | {"initial": air, "boundary": air}, short, tmp_path / "outer").close()
    np.testing.assert_allclose(nest([str(tmp_path / "outer")], tmp_path, short).SO2, 2, rtol=1e-6)


def test_a_nest_never_overwrites_its_parent(parent):
    with pytest.raises(InputError, match="would replace"):
        rtm.run(CASE | {"boundary": parent[0]}, WINDOW, parent[0], overwrite=True)
    with rtm.open_run(parent[0]) as fields:
        assert fields.SO2.equals(parent[1].SO2)


@pytest.mark.parametrize("zeroed", ["number", "mass", None])
def test_a_number_that_does_not_fit_its_mass_is_reported(parent, tmp_path, zeroed):
    edited = shutil.copytree(parent[0], tmp_path / "edited")
    if zeroed:
        with netCDF4.Dataset(edited / "fields_2008-05-01.nc", "a") as file:
            file[zeroed][:] = 0
    nest((str(edited),), tmp_path, WINDOW | {"duration": "15 min", "boundary": "empty"})
    warnings = json.loads((tmp_path / "nest/run.json").read_text())["warnings"]
    assert ("does not fit its `mass`" in " ".join(warnings)) == bool(zeroed)


@pytest.mark.parametrize("step", [None, "150 s"])
def test_a_nest_without_a_step_takes_those_of_its_parent(tmp_path, step):
    """Whether the model chose them, from the winds of the whole outer grid, or the case gave them."""
    settings = {"duration": "30 min", "domain.spacing": "12 km"}
    outer = outer_run(tmp_path, settings | {"step": step})
    child = nest(outer, tmp_path, settings | WINDOW | {"step": None})
    assert commands.record(tmp_path / "nest")["steps"] == commands.record(tmp_path / "run")["steps"] > 2
    np.testing.assert_allclose(child.SO2, outer[1].SO2.isel(INNER), rtol=0.01)
