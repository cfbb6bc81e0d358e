"""Units, mass bases, sizes, heights and faults of gridded inventories."""

import math
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from rtm.core import projections
from rtm.core.errors import InputError
from rtm.core.grid import Grid
from rtm.core.shipped import shipped_names
from rtm.core.tracers import Gas
from rtm.inputs.emissions.rate_units import parse_rate_unit
from tests.inputs.emissions.sources import AREA, FLUX, GRID, KG, Run, write_cf

SECTORS = {"sector": ([0, 1], {"ids": "0: Energy; 1: Transportation"})}


def source(tmp_path, variables, settings=None, **file):
    return {"name": "a", "files": write_cf(tmp_path / "in.nc", variables, **file)} | (settings or {})


@pytest.mark.parametrize(
    "text, measure, factor, per_area, basis",
    [
        ("kg m**-2 s**-1", "kg", 1, True, None),
        ("kg/m2/s", "kg", 1, True, None),
        ("kg/(m^2 s)", "kg", 1, True, None),
        ("µg m⁻² h⁻¹", "kg", 1e-9 / 3600, True, None),
        ("mol km^-2 hr^-1", "mol", 1e-6 / 3600, True, None),
        ("molecules/cm2/s", "mol", 1e4 / 6.02214076e23, True, None),
        ("mols/s   ", "mol", 1, False, None),
        ("Mg/yr", "kg", 1e3 / (365 * 86400), False, None),
        ("mg/s", "kg", 1e-6, False, None),
        ("Tonnes per month", "kg", 1e3 / (31 * 86400), False, None),
        ("kg(N) m-2 s-1", "kg", 1, True, "N"),
        ("kgC/m2/s", "kg", 1, True, "C"),
        ("kg NO2/cell/day", "kg", 1 / 86400, False, "NO2"),
        ("ug/m3 m/s", "kg", 1e-9, True, None),
        ("kg/m2 s", "kg", 1, True, None),
        ("KG/HA/DAY", "kg", 1e-4 / 86400, True, None),
        ("tonnes as NO2/h", "kg", 1e3 / 3600, False, "NO2"),
        ("# m-2 h-1", "particles", 1 / 3600, True, None),
    ],
)
def test_units(text, measure, factor, per_area, basis):
    unit = parse_rate_unit(text)
    assert (unit.measure, unit.per_area, unit.basis) == (measure, per_area, basis)
    assert unit.per_second(0) == pytest.approx(factor, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "text", ["", "kg", "tons/yr", "kg m-3 s-1", "kg/m-2/s", "kg ms-1", "ppmV", "MG/s", "kg mol/s"]
)
def test_units_that_are_not_guessed(text):
    with pytest.raises(ValueError):
        parse_rate_unit(text)


def test_amounts_per_cell_and_per_area(tmp_path):
    assert Run(source(tmp_path, {"emi_co": FLUX})).advance().moles("CO").sum() * 0.02801 == pytest.approx(
        KG, rel=1e-10
    )
    assert Run(source(tmp_path, {"CO": 2.0}, units="mol/s")).advance().moles("CO").sum() == pytest.approx(
        2 * 16 * 900
    )


@pytest.mark.parametrize(
    "settings, file, molar_mass",
    [
        ({"mass_basis": {"NOx": "N"}}, {}, 14.007),
        ({"speciation": "edgar-saprc99"}, {}, 46.006),
        ({"speciation": "cams-glob-saprc99"}, {}, 30.006),
        ({"speciation": "cmip6-saprc99"}, {"units": "kg(N) m-2 s-1"}, 14.007),
        ({}, {"long_name": "NOx, reported as NO2"}, 46.006),
        ({}, {"molecular_weight": 30.0}, 30.006),
    ],
)
def test_mass_basis_of_nox(tmp_path, settings, file, molar_mass):
    run = Run(source(tmp_path, {"NOx": FLUX}, settings, **file)).advance()
    assert (run.moles("NO").sum(), run.moles("NO2").sum()) == pytest.approx(
        np.array([950, 50]) * KG / molar_mass
    )


@pytest.mark.parametrize("pollutant", ["NOx", "OC", "SOx"])
def test_a_mass_basis_is_never_guessed(tmp_path, pollutant):
    with pytest.raises(InputError, match=f"in.nc: variable {pollutant} does not say.*mass_basis"):
        Run(source(tmp_path, {pollutant: FLUX}))


def test_sectors_as_variables_are_not_counted_twice(tmp_path):
    given = source(tmp_path, {"ene": FLUX, "tro": 2 * FLUX, "sum": 3 * FLUX}, molecule="CO")
    assert Run(given).rates() == pytest.approx({("a", "CO"): 3 * FLUX * AREA})
    assert Run(given | {"skip_sectors": "power"}).rates() == pytest.approx({("a", "CO"): 2 * FLUX * AREA})


def test_voc_is_split_by_sector(tmp_path):
    run = Run(source(tmp_path, {"VOC": np.reshape([FLUX, 2 * FLUX], (2, 1, 1))}, axes=SECTORS)).advance()
    assert run.moles("HCHO").sum() == pytest.approx((18.61 + 2 * 0.9162) * KG)


@pytest.mark.parametrize("sizes, per_kg", [("dentener-2006", 9.96e18), ("stier-2005", 2.24e18)])
@pytest.mark.parametrize("scale", [1, 0.5])
def test_number_from_mass(tmp_path, sizes, per_kg, scale):
    given = source(tmp_path, {"BC": FLUX}, {"sizes": sizes, "diameter_scale": scale})
    run = Run(given, {"aerosol.density": "1500 kg m-3"}).advance()
    assert run.binned().sum() == pytest.approx(per_kg / scale**3 * KG, rel=3e-3)
    assert run.binned("ec").sum() == pytest.approx(KG, rel=1e-10)


@pytest.mark.parametrize("bins", ["tomas-41", "tomas-40", "uam-aero-8", "gaydos-221"])
@pytest.mark.parametrize("sizes", shipped_names("emissions/sizes"))
def test_mass_is_kept_and_stays_within_its_bins(tmp_path, bins, sizes):
    given = source(
        tmp_path,
        {"BC": FLUX, "OC": FLUX, "PM2.5": 3 * FLUX, "PM10": 5 * FLUX},
        {"speciation": "edgar-saprc99", "sizes": sizes},
    )
    run = Run(given, {"aerosol.bins": bins}, layers=1).advance()
    masses = [run.binned(species) for species in ("ec", "poa", "crustal")]
    assert [mass.sum() for mass in masses] == pytest.approx(np.array([1, 1.4, 2.6]) * KG, rel=1e-10)
    number, edges = run.binned(), run.setup.bins.edges
    assert (sum(masses) >= number * edges[:-1] * (1 - 1e-12)).all() and (
        sum(masses) <= number * edges[1:] * (1 + 1e-12)
    ).all()


def test_a_number_inventory_is_read_as_number(tmp_path):
    classes = {"diameter": ([20, 60], {"units": "nm", "bounds": [[10, 30], [30, 100]]})}
    given = source(tmp_path, {"PN": np.reshape([3e6, 1e6], (2, 1, 1))}, units="m-2 s-1", axes=classes)
    run = Run(given, {"aerosol.density": "1400 kg m-3"}).advance()
    assert run.binned().sum() == pytest.approx(4e6 * AREA * 900, rel=1e-10)
    mean_cubes = (
        np.array([(30**3 - 10**3) / (3 * math.log(3)), (100**3 - 30**3) / (3 * math.log(100 / 30))]) * 1e-27
    )
    assert run.binned("ec").sum() == pytest.approx(
        0.3 * math.pi / 6 * 1400 * mean_cubes @ [3e6, 1e6] * AREA * 900
    )
    halved = Run(given | {"diameter_scale": 0.5}, {"aerosol.density": "1400 kg m-3"}).advance()
    assert (halved.binned().sum(), halved.binned("ec").sum()) == pytest.approx(
        (8 * run.binned().sum(), run.binned("ec").sum())
    )
    assert "outside the size bins" in str(Run(given, {"aerosol.bins": "uam-aero-8"}).notes.warnings)


def test_mass_above_a_diameter(tmp_path):
    median = 60e-9 * math.exp(3 * math.log(1.59) ** 2)
    run = Run(source(tmp_path, {"BC": FLUX}, {"mass_above": f"{median} m"})).advance()
    assert run.binned("ec").sum() == pytest.approx(KG / 2) == run.process.totals()["a", "BC"]


def test_heights_by_sector(tmp_path):
    run = Run(
        source(tmp_path, {"CO": FLUX}, {"heights": "gnfr"}, axes=SECTORS), thickness=[92, 162, 268, 600]
    ).advance()
    expected = [1, 0.0025 + 0.51 / 2, 0.51 / 2 + 0.453, 0.0345]
    assert run.moles("CO").sum(axis=(0, 1)) * 0.02801 / KG == pytest.approx(expected)


def test_layered_files(tmp_path):
    values = {"CO": np.reshape([FLUX, 3 * FLUX], (2, 1, 1))}

    def layers(given):
        return Run(given).advance().moles("CO").sum(axis=(0, 1)) * 0.02801 / KG

    assert layers(source(tmp_path, values, axes={"height": ([0.6, 0.2], {"units": "km"})})) == pytest.approx(
        [1.5, 1.5, 0.5, 0.5]
    )
    unknown = source(tmp_path, values, axes={"level": ([1, 2], {})})
    with pytest.raises(InputError, match="levels: model"):
        Run(unknown)
    assert layers(unknown | {"levels": "model"}) == pytest.approx([1, 3, 0, 0])
    assert layers(unknown | {"levels": ["400 m", "600 m"]}) == pytest.approx([0.5, 0.5, 3, 0])


def test_a_projected_cf_inventory(tmp_path):
    native = Grid.centred(projections.lambert(45, 55, 12, 50), 12, 50, 20e3, 20e3, 4, 3)
    path = tmp_path / "in.nc"
    with netCDF4.Dataset(path, "w") as dataset:
        for name, values in (("y", native.y), ("x", native.x)):
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f8", name)[:] = values / 1e3
            dataset[name].setncatts({"units": "km", "standard_name": f"projection_{name}_coordinate"})
        dataset.createVariable("crs", "i4").setncatts(native.grid_mapping())
        dataset.createVariable("CO", "f8", ("x", "y"))[:] = FLUX
        dataset["CO"].units = "kg m-2 s-1"
    run = Run({"name": "a", "files": str(path)})
    assert run.rates()["a", "CO"] == pytest.approx(FLUX * native.area.sum(), rel=1e-8)
    assert "covers" in str(run.notes.warnings)


def spoilt(value, at=(4, 6)):
    values = np.ma.array(np.full((10, 15), FLUX))
    values[at] = value
    return {"CO": values}


@pytest.mark.parametrize(
    "value, cause",
    [(np.nan, "NaN"), (np.inf, "impossible"), (1e20, "impossible"), (-FLUX, "negative"), (-9999, "negative")],
)
def test_impossible_values_are_refused_where_they_are_needed(tmp_path, value, cause):
    with pytest.raises(InputError, match=f"in.nc: variable CO holds .*{cause}"):
        Run(source(tmp_path, spoilt(value)))
    assert Run(source(tmp_path, spoilt(value, at=(0, 0)))).rates()["a", "CO"] == pytest.approx(FLUX * AREA)


def test_missing_values_and_rounding(tmp_path):
    rest = Run(source(tmp_path, spoilt(0.0))).rates()
    assert Run(source(tmp_path, spoilt(-1e-20))).rates() == rest
    assert Run(source(tmp_path, spoilt(np.nan), {"missing_values": "zero"})).rates() == rest
    declared = source(tmp_path, spoilt(np.ma.masked), fill=1e20)
    run = Run(declared)
    assert run.rates() == rest and "taken as zero" in str(run.notes.warnings)
    with pytest.raises(InputError, match="missing in parts"):
        Run(declared | {"missing_values": "refuse"})
    with pytest.raises(InputError, match="missing throughout"):
        Run(source(tmp_path, spoilt(np.ma.masked, at=...)))
    southern_half = source(tmp_path, spoilt(np.ma.masked, at=slice(0, 5)))
    assert (
        Run(southern_half, rank=(0, 4)).rates()["a", "CO"] == 0
    )  # a tile is not refused where the whole is not


@pytest.mark.parametrize("keep, cause", [(0, "empty"), (0.5, "truncated")])
def test_damaged_files(tmp_path, keep, cause):
    given = source(tmp_path, {"CO": FLUX})
    content = Path(given["files"]).read_bytes()
    Path(given["files"]).write_bytes(content[: int(keep * len(content))])
    with pytest.raises(InputError, match=f"in.nc.*{cause}"):
        Run(given)


def test_a_file_of_another_kind(tmp_path):
    with pytest.raises(InputError, match=r"in.nc: holds no emission rates, but t2m \(K\)"):
        Run(source(tmp_path, {"t2m": 280.0}, units="K"))


def test_every_fault_is_listed_at_once(tmp_path):
    write_cf(tmp_path / "1.nc", {"NOx": FLUX})
    write_cf(tmp_path / "2.nc", spoilt(np.nan))
    write_cf(tmp_path / "3.nc", {"NH3": FLUX}, units="tons/yr")
    write_cf(tmp_path / "4.nc", {"SO2": FLUX}, time=("days since 1999-01-15", "standard", [0, 31]))
    write_cf(tmp_path / "5.nc", {"BC": FLUX}, lon=np.arange(100.0, 110))
    (tmp_path / "6.nc").write_text("<html>")
    sources = [
        {"name": "a", "files": str(tmp_path / "*.nc")},
        {"name": "b", "files": str(tmp_path / "absent.nc")},
    ]
    with pytest.raises(InputError) as raised:
        Run(sources, {"emission_scaling.S02": 0.5})
    assert len(raised.value.problems) == 8
    for name in (*(f"{index}.nc" for index in range(1, 7)), "absent.nc", "S02"):
        assert name in str(raised.value)


def test_gases_that_the_mechanism_lacks(tmp_path):
    sulfur = (Gas("SO2", 0.064066),)
    run = Run(source(tmp_path, {"SO2": FLUX, "CO": FLUX}), gases=sulfur)
    assert "the mechanism has no CO" in str(run.notes.warnings) and ("a", "CO") not in run.rates()
    own = {"speciation": {"pollutants": {"CO": {"gases": {"C0": 1}}}}}
    with pytest.raises(InputError, match="'C0', which is not a gas of this case"):
        Run(source(tmp_path, {"CO": 1e-9}, own, units="mol m-2 s-1"))


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"only_sectors": "raod"}, "no sector 'raod'"),
        ({"variables": {"NO": "NO"}}, "no variable 'NO'"),
        ({"chlorophyll": "1 mg m-3"}, "has no effect"),
        ({"online": "dust"}, "exactly one of"),
        ({"ignore": "CO"}, "is left out"),
        ({"heights": {"tops": ["50 m"], "sectors": {"default": [0.5]}}}, "add up to 0.5"),
    ],
)
def test_settings_that_would_do_nothing(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        Run(source(tmp_path, {"CO": FLUX}, settings), grid=GRID)


def test_a_gas_of_another_mechanism_stands_for_itself(tmp_path):
    run = Run(source(tmp_path, {"ACETONE": 1.0}, units="mol/s"), gases=(Gas("ACETONE", 0.058),)).advance()
    assert run.moles("ACETONE").sum() == pytest.approx(16 * 900)


def test_edgar_files_by_sector_and_year(tmp_path):
    for sector in ("ENE", "REF_TRF", "IND"):
        path = write_cf(
            tmp_path / f"v8_CO_2015_{sector}_flx.nc", {"fluxes": FLUX}, substance="CO", year="2015"
        )
        with netCDF4.Dataset(path, "r+") as dataset:
            dataset.source = "https://edgar.jrc.ec.europa.eu"
    given = {"name": "a", "files": str(tmp_path), "only_sectors": "industry"}
    with pytest.raises(InputError, match="`year: 2015`"):
        Run(given)
    assert Run(given | {"year": 2015}).rates()["a", "CO"] == pytest.approx(2 * FLUX * AREA)


def test_a_file_that_lost_its_variable(tmp_path):
    write_cf(tmp_path / "a.nc", {"CO": FLUX})
    write_cf(tmp_path / "areas.nc", {"gridcell_area": 1e9}, units="m2")
    assert "areas.nc: holds no emissions" in str(Run({"name": "a", "files": str(tmp_path)}).notes.remarks)
    write_cf(tmp_path / "b.nc", {})
    with pytest.raises(InputError, match="b.nc: has coordinates, but no variable"):
        Run({"name": "a", "files": str(tmp_path)})


def test_gridded_fires_with_their_own_heights(tmp_path):
    burning = np.arange(15) == 5
    write_cf(tmp_path / "heights.nc", {"apb": 300.0 * burning, "apt": 700.0 * burning}, units="m")
    write_cf(tmp_path / "fires.nc", {"cofire": FLUX * burning}, units="kg m**-2 s**-1")
    given = {"name": "a", "files": str(tmp_path), "plume": {"top": "apt", "bottom": "apb", "above": "ground"}}
    wide = Grid(projections.LATITUDE_LONGITUDE, 10.0, 48.0, 2.0, 2.0, 2, 2)
    moles = Run(given, grid=wide).advance().moles("CO").sum(axis=(0, 1))
    assert moles * 0.02801 / KG == pytest.approx(np.array([0, 0.25, 0.5, 0.25]) / 4)
