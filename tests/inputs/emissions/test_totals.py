"""A total or a subset is never added to its parts, and sectors that are no total are never taken for one."""

import numpy as np
import pytest

from rtm.inputs.emissions import tag_names
from tests.inputs.emissions.sources import AREA, FLUX, Run, folder, write_cf

A, B, C, D = FLUX * np.random.default_rng(1).lognormal(size=(4, 10, 15))
SECTORS = {"sector": ([0, 1], {"ids": "0: Energy; 1: Transportation"})}


def emitted(tmp_path, variables, rank=(0, 1), **settings):
    write_cf(tmp_path / "in.nc", variables, time=("days since 2008-05-01", "standard", [0, 1]))
    run = Run(folder(tmp_path, pollutant="CO", **settings), rank=rank)
    return run.rates()["a", "CO"], run.notes.warnings


@pytest.mark.parametrize(
    "name", ["emis_tot", "emiss_sum", "SumAllSectors", "CO_total", "total_CO", "TOTALS", "all"]
)
def test_a_total_by_its_name(tmp_path, name):
    values = {"emis_ene": FLUX, name: 3 * FLUX, "emis_ind": 2 * FLUX}
    assert emitted(tmp_path, values) == (pytest.approx(3 * FLUX * AREA), [])
    assert emitted(tmp_path, values, skip_sectors="power") == (pytest.approx(2 * FLUX * AREA), [])
    assert emitted(tmp_path, {name: FLUX}) == (pytest.approx(FLUX * AREA), [])


def test_a_total_with_too_few_of_its_sectors(tmp_path):
    values = {"ene": FLUX, "sum": 4 * FLUX}
    rate, (warning,) = emitted(tmp_path, values)
    assert rate == pytest.approx(FLUX * AREA) and "only 25% of it" in warning
    assert emitted(tmp_path, values, ignore="ene") == (pytest.approx(4 * FLUX * AREA), [])


@pytest.mark.parametrize(
    "repeats",
    [
        {"gesamt": A + B + C + D},
        {"stationary": A + C},
        {"stationary": A + C, "tra": B + D, "x": A + B + C + D},
    ],
)
def test_totals_and_subtotals_by_their_values(tmp_path, repeats):
    sectors = {"ene": A, "tro": B, "ind": C, "shp": D}
    right = emitted(tmp_path, sectors)[0]
    rounded = {
        name: np.vectorize(lambda value: float(f"{value:.3e}"))(total) for name, total in repeats.items()
    }
    rate, warnings = emitted(tmp_path, rounded | sectors)
    assert rate == pytest.approx(right) and len(warnings) == len(repeats) and "in every cell" in warnings[0]
    assert sum(emitted(tmp_path, rounded | sectors, (rank, 4))[0] for rank in range(4)) == pytest.approx(
        right
    )


def test_what_is_passed_over_can_be_added_as_a_source_of_its_own(tmp_path):
    once = emitted(tmp_path, {"ene": A, "tro": B, "x": A + B})[0]
    sources = [folder(tmp_path, pollutant="CO"), folder(tmp_path, name="b", variables={"x": "CO"})]
    assert sum(Run(sources).rates().values()) == pytest.approx(2 * once)


def test_sectors_that_add_up_by_chance_stay(tmp_path):
    one = emitted(tmp_path, {"ene": A})[0]
    assert emitted(tmp_path, {"ene": A, "ind": A, "tro": 2 * A}) == (pytest.approx(4 * one), [])
    values = {"ene": A, "ind": A, "x": 2 * A}
    rate, warnings = emitted(tmp_path, values)
    assert rate == pytest.approx(4 * one) and "leave it out with `ignore`" in warnings[0]
    assert emitted(tmp_path, values, ignore="x") == (pytest.approx(2 * one), [])


def test_a_sector_with_some_of_its_parts(tmp_path):
    rate, (warning,) = emitted(tmp_path, {"fef": A + B, "fef_coal": A})
    assert rate == pytest.approx(emitted(tmp_path, {"fef": A + B})[0]) and "includes fef_coal" in warning


def test_a_total_along_the_sector_axis_has_no_tag(tmp_path):
    axes = {"sector": ([0, 1, 2], {"ids": "0: Energy; 1: Total; 2: Waste"})}
    write_cf(tmp_path / "in.nc", {"CO": FLUX * np.reshape([1, 3, 2], (3, 1, 1))}, axes=axes)
    run = Run(folder(tmp_path, heights="gnfr"), {"tags": "sector"}, layers=8)
    assert run.rates()["a", "CO"] == pytest.approx(3 * FLUX * AREA)
    assert tag_names(run.setup.case) == ["power", "waste"]


def test_the_total_of_another_inventory_is_added(tmp_path):
    write_cf(tmp_path / "people.nc", {"sum": 5 * FLUX}, molecule="CO")
    write_cf(tmp_path / "fires.nc", {"cofire": FLUX})
    assert Run(folder(tmp_path)).rates()["a", "CO"] == pytest.approx(6 * FLUX * AREA)


def test_edgar_with_its_totals_and_in_both_units(tmp_path):
    about = {"source": "https://edgar.jrc.ec.europa.eu"}
    areas = 6.37e6**2 * np.radians(1) * np.diff(np.sin(np.radians(np.arange(45, 56))))[:, None]
    stated = {"about": about, "substance": "CO", "year": "2008"}
    for sector, flux in (("ENE", A), ("TRO", B), ("TOTALS", A + B)):
        write_cf(tmp_path / f"v8_CO_2008_{sector}_flx.nc", {"fluxes": flux}, **stated)
    tonnes = A * areas * 366 * 86400 / 1e3
    write_cf(tmp_path / "v8_CO_2008_ENE_emi.nc", {"emissions": tonnes}, units="Tonnes", **stated)
    right = Run({"name": "a", "files": str(tmp_path / "*TOTALS*")}).rates()
    assert Run(folder(tmp_path)).rates() == pytest.approx(right)


def test_the_solid_biofuel_of_ceds_is_a_subset(tmp_path):
    write_cf(tmp_path / "fuel.nc", {"BC_em_SOLID_BIOFUEL_anthro": FLUX / 2}, axes=SECTORS)
    assert "is a part of BC_em_anthro" in Run(folder(tmp_path)).notes.warnings[0]
    write_cf(tmp_path / "all.nc", {"BC_em_anthro": FLUX}, axes=SECTORS)
    assert Run(folder(tmp_path)).rates()["a", "BC"] == pytest.approx(2 * FLUX * AREA)


def test_a_subset_by_its_values(tmp_path):
    write_cf(tmp_path / "all.nc", {"CO_em_anthro": np.array([A + C, B + D])}, axes=SECTORS)
    right = Run(folder(tmp_path)).rates()
    write_cf(tmp_path / "coal.nc", {"CO_em_COAL": np.array([A, 0 * B])}, axes=SECTORS)
    assert "`ignore: [CO_em_COAL]`" in str(Run(folder(tmp_path)).notes.warnings)
    assert Run(folder(tmp_path, ignore="CO_em_COAL")).rates() == right


def test_nox_beside_no_and_no2(tmp_path):
    write_cf(tmp_path / "in.nc", {"NOx": 3.0, "NO": 2.0, "NO2": 1.0}, units="mol/s")
    run = Run(folder(tmp_path)).advance(1, 1.0)
    assert (run.moles("NO").sum(), run.moles("NO2").sum()) == pytest.approx((32, 16))
    (tmp_path / "in.nc").unlink()
    (tmp_path / "in.csv").write_text("lon,lat,NOx (mol/s),NO2 (mol/s)\n11,49,1,1\n")
    assert "NOx comes both in parts and as a whole" in str(Run(folder(tmp_path)).notes.warnings)
