"""Clouds and rain with every other process on: a real rainy episode, and a box that cycles through cloud."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import rtm

CONVERTING = [
    *("chemistry", "nucleation", "condensation", "ammonia_uptake", "coagulation", "partitioning"),
    *("cloud_chemistry", "convection"),
]


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the weather file lacks most surface fields


def run_gulf(shared, directory, overrides):
    """The fields and budgets of three hours over the Gulf of Mexico."""
    variables = ["default", "cloud_ph", "cloud_droplets", "wet_deposition_gas", "dry_deposition_gas"]
    output = {"output.variables": variables, "output.precision": "float64"}
    period = {"start": "2005-08-28T03:00Z", "duration": "3 h"}
    with rtm.run(shared / "cases/gulf.yaml", period | output | overrides, directory) as fields:
        return fields.load(), xr.load_dataset(directory / "budget.nc")


@pytest.fixture(scope="module")
def gulf(shared, tmp_path_factory):
    return run_gulf(shared, tmp_path_factory.mktemp("gulf"), {})


def test_rain_removes_particles_where_it_falls(gulf, shared, tmp_path):
    fields = gulf[0]
    rain, landed = fields.rain.isel(time=1), fields.wet_deposition.sel(dry_species="sulfate").isel(time=-1)
    assert landed.where(fields.rain.max("time") == 0).max() == 0 and landed.where(rain > 0.01).min() > 0
    control = run_gulf(shared, tmp_path, {"processes.wet_deposition": "off", "processes.chemistry": "off"})[0]
    with_rain, without = ((run.N100 * run.cell_volume).isel(time=-1).sum("z") for run in (fields, control))
    lost = 1 - with_rain / without
    assert lost.where(rain > 1).mean() > 0.05 > 0.01 > abs(lost.where(rain == 0).mean())


def test_clouds_make_sulfate_from_so2_and_peroxide(gulf):
    fields, made = gulf[0], gulf[1].budget.sel(process="cloud_chemistry").sum("time")
    sulfate, peroxide = made.sel(quantity="sulfate") / 0.09606, -made.sel(quantity="HO2H")
    assert sulfate > 0 and 0.5 < peroxide / sulfate <= 1
    assert sulfate.item() == pytest.approx(-made.sel(quantity="SO2").item(), rel=1e-9)
    cloudy = fields.where(fields.cloud_droplets > 0)
    assert 3.5 < cloudy.cloud_ph.median() < 6 and 30 < cloudy.cloud_droplets.median() < 500


def test_the_budgets_close_with_every_process_on(gulf):
    fields, books = gulf
    scale = np.maximum(books.burden.max("time"), abs(books.budget).max(("time", "process")))
    assert (abs(books.burden.diff("time") - books.budget.sum("process")) <= 1e-9 * scale).all()
    for kind in ("dry", "wet"):
        lost = -books.budget.sel(process=f"{kind}_deposition").cumsum("time")
        for name, axis in ((f"{kind}_deposition", "dry_species"), (f"{kind}_deposition_gas", "gas")):
            ground = (fields[name] * fields.cell_area).sum(("y", "x")).rename({axis: "quantity"})
            assert ground.max() > 0 and (abs(ground - lost) <= 1e-9 * scale).all()
    converted = books.budget.sel(process=CONVERTING).sum("process")
    for family in (
        {"SO2": 1, "SULF": 1, "sulfate": 1 / 0.09606},
        {"NH3": 1, "ammonium": 1 / 0.01804},
        {"sodium": 1},
    ):
        weights = xr.DataArray(list(family.values()), {"quantity": list(family)})
        assert (abs((converted * weights).sum("quantity")) <= 1e-9 * (scale * weights).sum()).all()


def test_a_box_that_cycles_through_cloud_opens_a_hoppel_minimum(tmp_path):
    """Hoppel et al. (1986) found it near 60 to 110 nm, under marine clouds that do not rain."""
    times = pd.date_range("2008-05-01", periods=49, freq="15min")
    water = 0.3 * (np.arange(49) % 8 == 4)
    pd.DataFrame({"time": times, "water (g m-3)": water}).to_csv(tmp_path / "cloud.csv", index=False)
    case = {
        "start": "2008-05-01T00:00Z",
        "duration": "12 h",
        "location": {"lon": -30, "lat": 40, "land_use": "ocean"},
        "air": {
            "relative_humidity": 0.85,
            "cloud_water": {"file": str(tmp_path / "cloud.csv"), "column": "water"},
        },
        "initial": {
            "gases": {"SO2": "0.1 ppb", "HO2H": "1 ppb", "O3": "30 ppb", "NH3": "0.1 ppb"},
            "particles": [{"number": "400 cm-3", "diameter": "60 nm", "sigma": 1.7}],
        },
    }

    def minima(overrides):
        box = rtm.box(case, overrides).isel(time=-1)
        number, sizes = box.number.values + 1e-9, box.diameter.values
        depth = number / np.minimum(np.maximum.accumulate(number), np.maximum.accumulate(number[::-1])[::-1])
        return sizes[(depth < 0.5) & (sizes > 20) & (sizes < 500)]

    gap = minima({})
    assert gap.size > 0 and 60 < gap.min() <= gap.max() < 130
    assert minima({"processes.cloud_chemistry": "off"}).size == 0
