"""Which gas a name in a file means, and where the advice of a refusal leads."""

import re

import numpy as np
import pytest

from rtm.config.yaml_files import read_yaml
from rtm.core.errors import InputError
from rtm.core.tracers import Gas
from tests.inputs.emissions.sources import (
    AREA,
    FLUX,
    GASES,
    KG,
    Run,
    folder,
    saprc99,
    write_cf,
    write_wrfchemi,
)

RACM = "ISO ISOP ETH ETE HC3 HC5 OLT ACD"
CARBON_BOND = "ISOP ETH ETHA PAR OLE IOLE FORM"


def gases(names):
    return tuple(Gas(name, 0.05) for name in names.split())


def moles_of(run, names):
    return {name: total for name in names.split() if (total := round(run.moles(name).sum(), 6))}


@pytest.mark.parametrize(
    "mechanism, columns, expected",
    [
        (RACM, "ISOP C2H6 C2H4 CH3CHO", "ISO ETH ETE ACD"),
        (RACM, "ETH HC3 HC5", "ETH HC3 HC5"),
        (CARBON_BOND, "ISOP C2H6 C2H4 CH2O", "ISOP ETHA ETH FORM"),
        (CARBON_BOND, "ETH PAR OLE", "ETH PAR OLE"),
        ("C3H6 OLE1 ALK1 VOC2", "PRPE C2H6 VOC2", "C3H6 ALK1 VOC2"),
    ],
)
def test_a_name_keeps_its_meaning_in_another_mechanism(tmp_path, mechanism, columns, expected):
    write_cf(tmp_path / "in.nc", {name: n + 1.0 for n, name in enumerate(columns.split())}, units="mol/s")
    run = Run(folder(tmp_path), gases=gases(mechanism)).advance(1, 1 / 16)
    assert moles_of(run, mechanism) == {name: n + 1 for n, name in enumerate(expected.split())}


def test_ethane_and_ethene_are_not_exchanged(tmp_path):
    write_wrfchemi(tmp_path / "in.nc", {"E_ETH": "mol km^-2 hr^-1"})
    run = Run(folder(tmp_path, speciation="wrfchem-saprc99", cycle=True), gases=gases(CARBON_BOND)).advance()
    assert list(moles_of(run, CARBON_BOND)) == ["ETHA"]
    write_cf(tmp_path / "in.nc", {"ETH": 1.0, "PAR": 1.0, "OLE": 1.0}, units="mol/s")
    run = Run(folder(tmp_path, ignore=["PAR", "OLE"]), gases=gases(RACM)).advance()
    assert list(moles_of(run, RACM)) == ["ETE"]
    with pytest.raises(InputError, match="Carbon Bond, for which no speciation"):
        Run(folder(tmp_path))


@pytest.mark.parametrize(
    "name", ["XA", "A", "ENE", "CO_ff", "CO_ship", "Co", "OM", "DMA_flux", "campfire", "TOT"]
)
def test_any_gas_of_the_case_is_emitted_under_its_name(tmp_path, name):
    write_cf(tmp_path / "in.nc", {name: FLUX, "CO": 2 * FLUX})
    (tmp_path / "in.csv").write_text(f"lon,lat,{name} (g/s),co (mol/s)\n11,49,150,5\n")
    run = Run(
        folder(tmp_path), {"inert_gases": {name: "150 g/mol"}}, gases=(*GASES, Gas(name, 0.15))
    ).advance()
    assert run.moles(name).sum() == pytest.approx(KG / 0.15 + 900, rel=1e-10)
    assert run.moles("CO").sum() == pytest.approx(2 * KG / 0.02801 + 4500, rel=1e-10)


def test_a_gas_with_no_molar_mass(tmp_path):
    write_cf(tmp_path / "in.nc", {"XA": FLUX})
    with pytest.raises(InputError, match="chemistry.gases.XA.molar_mass"):
        Run(folder(tmp_path), gases=(Gas("XA", np.nan),))


@pytest.mark.parametrize(
    "attributes",
    [
        {"molecular_mass": 30},
        {"Molar_Mass": "30 g/mol"},
        {"molar_mass": 0.03},
        {"about": {"MW": "30.0"}},
        {"long_name": "NOx as nitric oxide"},
    ],
)
def test_a_molar_mass_under_any_name(tmp_path, attributes):
    write_cf(tmp_path / "in.nc", {"emi_nox_energy": FLUX}, **attributes)
    run = Run(folder(tmp_path, speciation="cmip6-saprc99")).advance()
    assert run.moles("NO").sum() == pytest.approx(0.95 * KG / 0.030006)


def test_a_molar_mass_that_is_no_basis_is_told(tmp_path):
    write_cf(tmp_path / "in.nc", {"NOx": FLUX}, molecular_weight=33)
    assert "though its file says 33" in str(Run(folder(tmp_path, speciation="cmip6-saprc99")).notes.warnings)
    entry = {"bases": {"mixed": "33 g/mol"}, "gases": {"NO": 1}}
    run = Run(folder(tmp_path, speciation={"pollutants": {"NOx": entry}})).advance()
    assert run.moles("NO").sum() == pytest.approx(KG / 0.033)


def advice(tmp_path):
    """The settings that a refusal offers, in its order."""
    with pytest.raises(InputError) as raised:
        Run(folder(tmp_path))
    offered = re.findall(r"`(\w+: [^`]+)`", str(raised.value))
    (path := tmp_path.with_suffix(".yaml")).write_text("".join(f"- {text}\n" for text in offered))
    return read_yaml(path)


def test_each_mass_basis_that_is_offered_gives_its_moles(tmp_path):
    write_cf(tmp_path / "in.nc", {"NOx": FLUX})
    moles = [Run(folder(tmp_path, **offer)).advance().moles("NO").sum() for offer in advice(tmp_path)]
    assert moles == pytest.approx(0.95 * KG / np.array([0.046006, 0.030006, 0.014007]))


@pytest.mark.parametrize(
    "unit, kg_a_second",
    [("tons/day", [1e3 / 86400, 907.18474 / 86400]), ("Gg", [1e6 / (366 * 86400), 1e6 / (31 * 86400)])],
)
def test_each_unit_that_is_offered_gives_its_rate(tmp_path, unit, kg_a_second):
    write_cf(tmp_path / "in.nc", {"CO": 1.0}, units=unit)
    rates = [Run(folder(tmp_path, **offer)).rates()["a", "CO"] for offer in advice(tmp_path)]
    assert rates == pytest.approx(16 * np.array(kg_a_second))


def test_the_year_and_the_cycle_that_are_offered_keep_the_month(tmp_path):
    months = "months since 2005-01-15", "standard", range(12)
    write_cf(tmp_path / "in.nc", {"CO": FLUX * np.arange(1, 13).reshape(12, 1, 1)}, time=months)
    rates = [Run(folder(tmp_path, **offer)).rates()["a", "CO"] for offer in advice(tmp_path)]
    assert rates == pytest.approx([5 * FLUX * AREA] * 2)


def test_moles_of_particles_need_a_molar_mass(tmp_path):
    write_cf(tmp_path / "in.nc", {"BC": FLUX}, units="mol m-2 s-1")
    with pytest.raises(InputError, match="the attribute `molar_mass`"):
        Run(folder(tmp_path))
    write_cf(tmp_path / "in.nc", {"BC": FLUX}, units="mol m-2 s-1", molar_mass=12)
    assert Run(folder(tmp_path)).advance().binned("ec").sum() == pytest.approx(0.012 * KG)


def test_settings_that_overrule_the_files_are_told(tmp_path):
    write_cf(tmp_path / "in.nc", {"CHE": FLUX, "IRO": 2 * FLUX}, molecule="CO")
    for settings, told in (
        ({"units": "g m-2 s-1"}, "replaces the files' 'kg m-2 s-1'"),
        ({"sector": "road"}, "replaces the files' own (industry)"),
        ({"only_sectors": "CHE"}, "stands for all of industry"),
    ):
        assert told in Run(folder(tmp_path, **settings)).notes.warnings[0]
    apart = folder(tmp_path, sectors={"CHE": "chemicals"}, only_sectors="chemicals")
    assert Run(apart).rates()["a", "CO"] == pytest.approx(FLUX * AREA)


@pytest.mark.parametrize("name", ["CO2", "co2", "emi_co2", "co2fire"])
@pytest.mark.parametrize("order", [1, -1])
def test_carbon_dioxide_is_not_the_methyl_peroxy_radical(tmp_path, name, order):
    write_cf(tmp_path / "in.nc", {name: FLUX, "CO": FLUX})
    assert list(moles_of(Run(folder(tmp_path), gases=saprc99()).advance(), "CO C_O2")) == ["CO"]
    run = Run(folder(tmp_path), gases=(*saprc99(), Gas("CO2", 0.044))[::order]).advance()
    assert (run.moles("CO2").sum(), run.moles("C_O2").sum()) == pytest.approx((KG / 0.044, 0))


def test_a_radical_is_not_emitted_silently(tmp_path):
    write_cf(tmp_path / "in.nc", {"Cl": FLUX, "CO": FLUX})
    with_chlorine = (*GASES, Gas("CL", 0.0355, transported=False))
    assert "emits CL, which in this mechanism is a radical" in str(
        Run(folder(tmp_path), gases=with_chlorine).notes.warnings
    )


def test_the_ignore_that_is_offered_keeps_the_sectors_of_other_pollutants(tmp_path):
    for name in ("co", "mercury", "lead"):
        write_cf(tmp_path / f"CAMS-GLOB-ANT_v6.2_{name}_2008.nc", {"ene": FLUX, "tro": 2 * FLUX})
    with pytest.raises(InputError) as refusal:
        Run(folder(tmp_path))
    (tmp_path / "advice.yaml").write_text(re.search("`(ignore: .*?)`", str(refusal.value))[1])
    advised = folder(tmp_path / "*.nc", **read_yaml(tmp_path / "advice.yaml"))
    assert Run(advised).rates() == pytest.approx({("a", "CO"): 3 * FLUX * AREA})


@pytest.mark.parametrize("stated, pollutant", [("oxides_of_nitrogen", "NOx"), ("CO", "CO")])
def test_a_known_attribute_comes_before_the_name_of_the_file(tmp_path, stated, pollutant):
    write_cf(tmp_path / "CAMS-GLOB-ANT_v6.2_nitrogen-oxides_2008.nc", {"ene": FLUX}, molecule=stated)
    assert Run(folder(tmp_path)).rates() == pytest.approx({("a", pollutant): FLUX * AREA})
