"""Synthetic files in the layouts of published inventories, read with no settings but their paths."""

import netCDF4
import pytest

from rtm.core.errors import InputError
from rtm.inputs.emissions import describe
from rtm.inputs.wrf_files import wrf_grid
from tests.inputs.emissions.sources import (
    AREA,
    FLUX,
    KG,
    Run,
    by_record,
    folder,
    saprc99,
    write_cf,
    write_wrfchemi,
)

MONTHS = "days since 2008-01-01", "standard", [14, 45, 74, 105, 135, 166, 196, 227, 258, 288, 319, 349]
CELLS = 16  # of one degree, in the domain
EDGAR = {"source": "https://edgar.jrc.ec.europa.eu/dataset_ap81"}
YEAR, MAY = 366 * 86400, 31 * 86400


def nox(run):
    return (run.moles("NO") + run.moles("NO2")).sum()


@pytest.mark.parametrize(
    "name",
    [
        "CAMS-GLOB-ANT_v6.2_nitrogen-oxides_2008.nc",
        "CAMS-GLOB-ANT_Glb_0.1x0.1_anthro_nox_v6.2_monthly_2008.nc",
    ],
)
@pytest.mark.parametrize("speciation", [None, "edgar-saprc99"])
def test_cams_glob_counts_nox_as_no(tmp_path, name, speciation):
    sectors = {"ene": 1, "dep": 2, "fef": 7, "fef_coal": 3, "fef_gas": 4, "sum": 10}
    write_cf(tmp_path / name, {sector: n * FLUX for sector, n in sectors.items()}, time=MONTHS)
    run = Run(folder(tmp_path, speciation=speciation)).advance()
    assert nox(run) == pytest.approx(10 * KG / 0.030006) and not run.notes.warnings
    assert Run(folder(tmp_path, only_sectors="fugitive")).rates()["a", "NOx"] == pytest.approx(
        7 * FLUX * AREA
    )
    assert describe(tmp_path / name)["lacks"] == ["for a run outside its times: `year` or `cycle`"]


def test_every_download_name_of_cams_glob(tmp_path):
    names = """acetylene acids alcohols ammonia benzene black-carbon butanes carbon-dioxide carbon-monoxide
    carbon-dioxide-excl-short-cycle chlorinated-hydrocarbons esters ethane ethene ethers formaldehyde hexanes isoprene
    ketones methane monoterpenes nitrogen-oxides non-methane-vocs organic-carbon other-aldehydes other-alkenes-alkynes
    other-aromatics other-vocs pentanes propane propene sulphur-dioxide toluene trimethylbenzenes xylenes"""
    for name in names.split():
        write_cf(tmp_path / f"CAMS-GLOB-ANT_v6.2_{name}_2008.nc", {"tro": FLUX, "sum": FLUX}, time=MONTHS)
    run = Run(folder(tmp_path)).advance()
    assert run.moles("NH3").sum() == pytest.approx(KG / 0.017031)
    assert run.binned("poa").sum() == pytest.approx(1.4 * KG)
    assert run.moles("HCHO").sum() == pytest.approx(33.3 * KG)  # none from the total of VOC
    assert not run.notes.warnings


def test_every_download_name_of_cams_glob_bio(tmp_path):
    names = """acetaldehyde acetic-acid acetone butanes-and-higher-alkanes butenes-and-higher-alkenes co ethane ethanol
    ethene formaldehyde formic-acid hydrogen-cyanide isoprene mbo methanol methyl-bromide methyl-chloride methyl-iodide
    other-aldehydes other-ketones other-monoterpenes pinene-a pinene-b propane propene sesquiterpenes toluene"""
    for name in names.split():
        path = tmp_path / f"CAMS-GLOB-BIO_Glb_0.25x0.25_bio_{name}_v3.1_monthly_2008.nc"
        write_cf(path, {"emiss_bio": FLUX}, time=MONTHS)
    run = Run(folder(tmp_path), gases=saprc99()).advance()
    assert run.moles("TRP1").sum() == pytest.approx(3 * KG / 0.13623) and not run.notes.warnings


def test_cams_reg_in_teragrams_a_cell(tmp_path):
    path = tmp_path / "CAMS-REG-ANT_EUR_0.05x0.1_anthro_pm2_5_v6.1-Ref2_yearly_2008.nc"
    values = {"A_PublicPower": 1e-6, "D_Fugitives": 2e-6, "SumAllSectors": 3e-6}
    write_cf(path, values, units="Tg", time=("days since 2008-01-01", "standard", [0]))
    assert Run(folder(tmp_path, heights="gnfr"), layers=8).rates()["a", "PM25"] == pytest.approx(
        CELLS * 3e3 / YEAR
    )


@pytest.mark.parametrize("time, seconds", [(None, YEAR), (MONTHS, MAY)])
def test_edgar_in_tonnes(tmp_path, time, seconds):
    for sector in ("bkl_BUILDINGS", "bkl_IND_COMBUSTION", "bkl_IND_PROCESSES", "bkl_FUEL_EXPLOITATION"):
        path = tmp_path / f"v8.1_FT2022_AP_NOx_2008_{sector}_emi.nc"
        write_cf(
            path, {"emissions": 5.0}, units="Tonnes", time=time, about=EDGAR, substance="NOx", year="2008"
        )
    run = Run(folder(tmp_path, heights="gnfr")).advance()
    assert nox(run) == pytest.approx(4 * CELLS * 5e3 / seconds * 900 / 0.046006)
    for sector, count in (("industry", 2), ("IND_PROCESSES", 1)):
        rates = Run(folder(tmp_path), {"emission_scaling.NOx": {"factor": 0, "sector": sector}}).rates()
        assert rates["a", "NOx"] == pytest.approx((4 - count) * CELLS * 5e3 / seconds)


def test_edgar_by_its_file_names_alone(tmp_path):
    for sector in ("ENE", "FFF"):
        path = tmp_path / f"v8.1_FT2022_AP_NOx_2008_{sector}_emi.nc"
        write_cf(path, {"emissions": 5.0}, units="Tonnes", substance="NOx", year="2008")
    run = Run(folder(tmp_path, heights="gnfr"), layers=8).advance()
    assert nox(run) == pytest.approx(2 * CELLS * 5e3 / YEAR * 900 / 0.046006)


@pytest.mark.parametrize(
    "name, variable, dates",
    [
        ("v50_CO_2008_{}_ENE.0.1x0.1.nc", "emi_co", (4, 5, 12)),
        ("edgar_HTAPv32_{}_CO.nc", "HTAPv3_3_Energy", (2007, 2008, 2009)),
        ("HTAPv3_CO_0.1x0.1_{}.nc", "HTAPv3_3_Energy", (2007, 2008, 2009)),
    ],
)
def test_files_with_no_times_are_told_apart_by_their_names(tmp_path, name, variable, dates):
    paths = [
        write_cf(tmp_path / name.format(date), {variable: (n + 1) * FLUX}, about=EDGAR)
        for n, date in enumerate(dates)
    ]
    run = Run(folder(tmp_path))
    assert run.rates()["a", "CO"] == pytest.approx(2 * FLUX * AREA) and not run.notes.warnings
    lone = Run(folder(paths[0]))
    assert lone.rates()["a", "CO"] == pytest.approx(FLUX * AREA) and "no date" in lone.notes.warnings[0]


def test_htap_and_its_aircraft(tmp_path):
    sectors = [
        "3_Energy",
        "5_2_Brake_and_Tyre_wear",
        "8_3_Agriculture_crops",
        "2_2_3_International_Aviation_CRS",
    ]
    values = {f"HTAPv3_{sector}": 1.0 for sector in sectors}
    write_cf(tmp_path / "edgar_HTAPv3_2008_CO.nc", values, units="ton/month", time=MONTHS)
    each = CELLS * 1e3 / MAY * 900 / 0.02801
    run = Run(folder(tmp_path)).advance()
    assert run.moles("CO")[..., 0].sum() == pytest.approx(4 * each)
    assert "aircraft in flight" in run.notes.warnings[0] and "`heights: gnfr`" in run.notes.warnings[0]
    lifted = Run(folder(tmp_path, heights="gnfr"), thickness=[2000, 7000, 2000, 2000]).advance()
    assert lifted.moles("CO").sum(axis=(0, 1)) / each == pytest.approx([3, 0, 0.5, 0.5])


def gfas(path, values, axis="valid_time", days=(1, 2), **attributes):
    stamps = {axis: (days, {"units": "days since 2008-05-01", "standard_name": "time"})}
    return write_cf(path, values, axes=stamps, **{"units": "kg m**-2 s**-1"} | attributes)


@pytest.mark.parametrize(
    "axis, days, attributes",
    [("valid_time", (1, 2), {}), ("time", (1, 2), {"GRIB_stepType": "avg"}), ("time", (0, 1), {})],
)
def test_gfas_days_and_nox(tmp_path, axis, days, attributes):
    gfas(tmp_path / "fires.nc", {"noxfire": by_record([FLUX, 3 * FLUX])}, axis, days, **attributes)
    for day, times in ((1, 1), (2, 3)):
        run = Run(folder(tmp_path), {"start": f"2008-05-0{day}T00:00Z"}).advance()
        assert nox(run) == pytest.approx(times * KG / 0.030006)


def test_gfas_a_file_a_day_with_its_plumes(tmp_path):
    for day, top in ((1, 200.0), (2, 400.0)):
        gfas(tmp_path / f"co{day}.nc", {"cofire": FLUX}, days=[day])
        gfas(tmp_path / f"top{day}.nc", {"apt": top}, days=[day], units="m")
    given = folder(tmp_path, plume={"top": "apt", "above": "ground"})
    moles = Run(given, {"start": "2008-05-02T00:00Z"}).advance().moles("CO")
    assert moles.sum(axis=(0, 1)) * 0.02801 / KG == pytest.approx([0.5, 0.5, 0, 0])


def test_gfas_lumps_are_not_added_to_their_members(tmp_path):
    names = """co2 co ch4 nmhc h2 nox n2o pm2p5 tpm tc oc bc c cr so2 ch3oh c2h5oh c3h8 c2h4 c3h6 c5h8 terpenes toluene
    hialkenes hialkanes ch2o c2h4o c3h6o nh3 c2h6s c2h6 c7h8 c6h6 c8h10 c4h8 c5h10 c6h12 c8h16 c4h10 c5h12 c6h14
    c7h16"""
    path = gfas(tmp_path / "fires.nc", {f"{name}fire": FLUX for name in names.split()})
    run = Run(folder(tmp_path), gases=saprc99()).advance()
    expected = {"C_O2": 0, "ARO1": 1 / 92.14, "ALK1": 1 / 30.07, "ALK3": 1 / 58.12 + 1 / 46.07, "ALK5": 0}
    assert {gas: run.moles(gas).sum() / KG / 1e3 for gas in expected} == pytest.approx(expected)
    assert "the mechanism has no CH4, DMS" in str(run.notes.warnings)
    assert not [lack for lack in describe(path)["lacks"] if "speciation" in lack]

    gfas(tmp_path / "fires.nc", {"toluenefire": 3 * FLUX, "c6h6fire": FLUX})
    run = Run(folder(tmp_path)).advance()
    assert (run.moles("ARO1").sum(), run.moles("BENZENE").sum()) == pytest.approx((3 * KG / 0.09214, 0))
    assert "`ignore: [toluene_lump]`" in run.notes.warnings[0]
    assert Run(folder(tmp_path, ignore="toluene_lump")).rates() == pytest.approx(
        {("a", "BENZENE"): FLUX * AREA}
    )


def test_a_packed_zero_is_zero(tmp_path):
    path = write_cf(tmp_path / "in.nc", {})
    with netCDF4.Dataset(path, "r+") as dataset:
        packed = dataset.createVariable("cofire", "i2", ("lat", "lon"))
        packed[:] = -32766
        packed.setncatts({"units": "kg m-2 s-1", "scale_factor": 6e-11, "add_offset": 32765.999 * 6e-11})
    assert Run(folder(tmp_path)).rates() == {("a", "CO"): 0}


def test_gridded_finn_counts_particles_as_molecules_of_12_grams(tmp_path):
    days = "days since 2008-05-01", "Gregorian", [0]
    for name in ("CO", "OC", "ISOP", "TOLUENE"):
        path = tmp_path / f"emissions-finnv2.5modvrs_{name}_bb_surface_daily_0.1x0.1.nc"
        write_cf(path, {f"fire_modisviirs_{name}": 6.02214076e10}, units="molecules/cm^2/s", time=days)
    write_cf(
        tmp_path / "emissions_finn251_nrt_NH3_bb_surface_20080501.nc",
        {"fire": 1e-9},
        units="mol/m2/s",
        time=days,
    )
    run, moles = Run(folder(tmp_path, sector="fires")).advance(), 1e-9 * AREA * 900
    for gas in ("CO", "ISOPRENE", "ARO1", "NH3"):
        assert run.moles(gas).sum() == pytest.approx(moles, rel=1e-3)
    assert run.binned("poa").sum() == pytest.approx(1.4 * 0.012 * moles) and not run.notes.warnings


FINN = """DAY,POLYID,FIREID,GENVEG,LATI,LONGI,AREA,BMASS,CO2,CO,NMOC,NOXasNO,OC,NO,NO2,NMHC,TPM, ALK1,HCN,NO
  121,1,1,3,50.1,11.1,1.0E+05,2.0,9e9,9.6E+09,1e3,1e3,1e3,1e3,1e3,1e3,1e3,1e3,1e3,1e3
  122,2,2,3,50.1,11.1,1.0E+05,2.0,9e9,9.6E+04,1e3,1e3,96,192,96,1e3,1e3,480,1e3,96
  123,3,3,3,50.1,11.1,1.0E+05,2.0,9e9,not read,1e3,1e3,1e3,1e3,1e3,1e3,1e3,1e3,1e3,1e3
"""


@pytest.mark.parametrize(
    "name, settings, start",
    [
        ("FINNv2.5_modvrs_SAPRC_2008_c20220714.txt", {}, "2008-05-01"),
        ("GLOB_SAPRC99_2008122.txt", {"year": 2008}, "2011-05-01"),
        ("fires.txt", {"year": 2008}, "2008-05-01"),
    ],
)
def test_finn_text(tmp_path, name, settings, start):
    (tmp_path / name).write_text(FINN)
    run = Run(folder(tmp_path, **settings), {"start": f"{start}T00:00Z"}).advance()  # a 96th of day 122
    expected = {"CO": 1e3, "NO": 3, "NO2": 1, "ALK1": 5, "ALK3": 0}
    assert {gas: run.moles(gas)[4, 2, 0] for gas in expected} == pytest.approx(expected)
    assert run.binned("poa").sum() == pytest.approx(1.4) and not run.notes.warnings
    assert describe(tmp_path / name)["format"] == "FINN text"


@pytest.mark.parametrize(
    "organics",
    [
        "VOC ACET ALK1 ALK2 ALK3 ALK4 ALK5 ARO1 ARO2 BALD CCHO CCO_OH ETHENE HCHO HCN HCOOH HONO ISOPRENE MEK MEOH "
        "METHACRO MGLY MVK OLE1 OLE2 PHEN PROD2 RCHO RNO3 TRP1",
        "NMOC BIGALD BIGALK BIGENE C10H16 C2H4 C2H5OH C2H6 C3H6 C3H8 CH2O CH3CHO CH3COCH3 CH3COCHO CH3COOH CH3OH "
        "CRESOL GLYALD HYAC ISOP MACR MEK MVK HCN CH3CN TOLUENE HCOOH C2H2",
        "NMOC NMHC APIN BENZENE BIGALK BIGENE BPIN BZALD C2H2 C2H4 C2H6 C3H6 C3H8 CH2O CH3CH2OH CH3CHO CH3CN CH3COCH3 "
        "CH3COOH CH3OH CRESOL GLYALD HCN HCOOH HONO HYAC ISOP LIMON MACR MEK MGLY MVK MYRC PHENOL TOLUENE XYLENE XYLOL",
        "NMOC NMHC ACET ALD2 ALK4 BENZ C2H2 C2H4 C2H6 C3H8 CH2O GLYC GLYX HAC MEK MGLY PRPE TOLU XYLE",
    ],
    ids=["1.5 for SAPRC", "1.5 for MOZART", "2.5 for MOZART", "2.5 for GEOS-Chem"],
)
def test_each_speciation_of_finn_keeps_its_moles(tmp_path, organics):
    names = ["CO2", "CO", "H2", *organics.split()]
    (tmp_path / "GLOB_2008122.txt").write_text(
        f"DAY,GENVEG,LATI,LONGI,{','.join(names)}\n122,1,50.1,11.1{',96' * len(names)}\n"
    )
    run = Run(folder(tmp_path), gases=saprc99()).advance()
    emitted = set(names) - {"CO2", "H2", "HCN", "CH3CN", "VOC", "NMOC", "NMHC"}
    assert sum(run.moles(gas.name).sum() for gas in saprc99()) == pytest.approx(len(emitted), rel=1e-4)
    assert not run.notes.warnings


def test_finn_1_5_and_its_faults(tmp_path):
    path, header = tmp_path / "fires.txt", "DAY,TIME,GENVEG,LATI,LONGI,AREA,CO,BIGALK\n"
    path.write_text(
        header + "   122,  1310,     3,  0.5010000000D+02,  0.111D+02, 0.1D+06, 0.96D+02, 0.192D+03,\n"
    )
    with pytest.raises(InputError, match="Give the source `year`"):
        Run(folder(tmp_path))
    run = Run(folder(tmp_path, year=2008)).advance()
    assert (run.moles("CO").sum(), run.moles("ALK4").sum()) == pytest.approx((1, 2))
    for row, message in (
        ("400,0,3,50,11,1,1,1", "line 2.*not a day"),
        ("5,0,3,50,11,1,1,1", "none of its points"),
    ):
        path.write_text(header + row)
        with pytest.raises(InputError, match=message):
            Run(folder(tmp_path, year=2008))


EMEP = """# Synthetic
# Format: ISO2;YEAR;SECTOR;POLLUTANT;LONGITUDE;LATITUDE;UNIT;EMISSION
DE;2008;N14 A_PublicPower;NOx;12.05;50.05;Mg;600
CZ;2008;N14 A_PublicPower;NOx;12.05;50.05;Mg;200
DE;2008;N14 M_Other;NOx;10.45;48.95;Mg;78.4
DE;2008;N14 National Total;NOx;12.05;50.05;Mg;800
DE;2008;N14 National Total;NOx;10.45;48.95;Mg;78.4
DE;2007;N14 A_PublicPower;NOx;12.05;50.05;Mg;1756.8
DE;2008;N14 B_Industry;PM10;12.05;50.05;Mg;3
DE;2008;N14 B_Industry;PM2_5;12.05;50.05;Mg;2
DE;2008;N14 B_Industry;PMcoarse;12.05;50.05;Mg;1
"""


def test_emep_text(tmp_path):
    (tmp_path / "grid.txt").write_text(EMEP)
    (tmp_path / "idle sector.txt").write_text(EMEP.partition("DE;")[0])
    run = Run(folder(tmp_path, heights="gnfr"), layers=8).advance(1, 3600.0)
    assert nox(run) * 0.046006 == pytest.approx(100)
    assert run.moles("NO")[4, 4].sum() / run.moles("NO")[1, 0, 0] == pytest.approx(800 / 78.4)
    assert run.binned("crustal").sum() == pytest.approx(3e3 * 3600 / YEAR) and not run.notes.warnings
    earlier = folder(tmp_path, year=2007, variables={"NOx": "NOx"})
    assert Run(earlier).rates()["a", "NOx"] * 3600 == pytest.approx(200)


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("10.45", "10.4", "line 5.*not the centre"),
        ("Mg;200", "Gg;200", "line 4.*differs from the Mg"),
        ("N14 M_Other", "", "line 5.*needs a name"),
        ("Mg;200", "Mg;-200", "line 4.*negative"),
        ("LONGITUDE;LATITUDE", "i;j", "old 50 km grid"),
    ],
)
def test_bad_emep_text(tmp_path, old, new, message):
    (tmp_path / "grid.txt").write_text(EMEP.replace(old, new))
    with pytest.raises(InputError, match=message):
        Run(folder(tmp_path))


def test_wrfchemi_has_the_units_of_the_registry(tmp_path):
    labels = {
        "E_ECJ": "ug/m3 m/s",
        "E_CO": "ug m^-2 s^-1",
        "E_NH4J": "mol km^-2 hr^-1",
        "E_C2H6": "mol km^-2 hr^-1",
    }
    with netCDF4.Dataset(write_wrfchemi(tmp_path / "wrfchemi", labels)) as dataset:
        grid = wrf_grid(dataset)
    given = folder(tmp_path, speciation="wrfchem-saprc99", cycle=True)
    run, area = Run(given, grid=grid).advance(1, 3600.0), grid.area.sum()
    assert (run.moles("CO").sum(), run.moles("ALK1").sum()) == pytest.approx((area / 1e6,) * 2)
    assert (run.binned("ec").sum(), run.binned("ammonium").sum()) == pytest.approx((3.6e-6 * area,) * 2)
    assert len(run.notes.warnings) == 2 and "`units: {E_CO: ...}`" in run.notes.warnings[0]
    insisted = Run(given | {"units": {"E_CO": "ug m^-2 s^-1"}}, grid=grid)
    assert insisted.rates()["a", "CO"] == pytest.approx(1e-9 * area)


def test_wrfchemi_particle_classes_do_not_include_each_other(tmp_path):
    path = write_wrfchemi(tmp_path / "wrfchemi", dict.fromkeys(["E_PM_25", "E_BC"], "ug/m3 m/s"))
    with netCDF4.Dataset(path) as dataset:
        grid = wrf_grid(dataset)
    assert "`speciation: wrfchem-saprc99`" in Run(folder(path, cycle=True), grid=grid).notes.warnings[0]
    write_wrfchemi(
        path, dict.fromkeys(["E_PM_25", "E_BC", "E_NAAJ"], "ug/m3 m/s") | {"E_CH3CL": "mol/km2/hr"}
    )
    run = Run(folder(path, cycle=True, speciation="wrfchem-saprc99"), grid=grid).advance()
    for species in ("crustal", "ec", "sodium"):
        assert run.binned(species).sum() == pytest.approx(9e-7 * grid.area.sum(), rel=1e-3)


@pytest.mark.parametrize(
    "start, name",
    [
        (b"PK\x03\x04\x14\0[Content_Types].xml", "spreadsheet"),
        (b"#FORMAT=FF10_POINT\n", "SMOKE"),
        (b"\0\0\x010E   M   I   S   S   I   O   N   S", "CAMx"),
        (b"IE;2007;A_PublicPower;NOx;Gg;27.6\n", "EMEP's national totals"),
        (b"em,country,sector,units,X1750\n", "CEDS's national totals"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, start, name):
    (tmp_path / "file").write_bytes(start)
    with pytest.raises(InputError, match=name):
        Run(folder(tmp_path))


@pytest.mark.parametrize("variables, name", [("genveg bmass polyid", "FINN"), ("ebu_in_co", "wrffirechemi")])
def test_a_netcdf_format_that_is_not_read_is_named(tmp_path, variables, name):
    write_cf(tmp_path / "in.nc", dict.fromkeys(variables.split(), 1.0))
    with pytest.raises(InputError, match=f"{name}.*does not read"):
        Run(folder(tmp_path))
