"""Mechanisms that extend others, use the case's vapours, or belong to a family with names of its own."""

import math

import pytest

from rtm.config.chemistry import ChemistrySettings
from rtm.config.loading import load_case
from rtm.core.errors import InputError
from rtm.core.tracers import Gas
from rtm.driver.contents import load_contents
from rtm.inputs.mechanisms import family_of, fixed_gases, load_mechanism
from rtm.inputs.mechanisms.substances import name_among
from tests.processes.chemistry.boxes import Box, mechanism_of

XA = Gas("XA", 0.15, henry=1e9, effective_henry=1e9, diffusivity_ratio=2.9)


def extended(declared=(), **mechanism):
    return load_mechanism(ChemistrySettings(mechanism={"extends": "saprc99", **mechanism}), (), declared)


def kpp(tmp_path, gases, equations, **chemistry):
    path = tmp_path / "trial.eqn"
    path.write_text(
        "#DEFVAR\n" + "".join(f"{name} = IGNORE;\n" for name in gases.split()) + f"#EQUATIONS\n{equations}"
    )
    return mechanism_of({"mechanism": str(path), **chemistry})


def test_an_added_gas_decays_at_its_rate_and_the_rest_is_inherited():
    base = mechanism_of({})
    gases = {"DMA": {"molar_mass": "45.08 g/mol"}}
    mechanism = extended(gases=gases, reactions={"D1": "DMA + O3 -> O3 ; 1e-15"})
    assert mechanism.gases[:-1] == base.gases and mechanism.reactions[:-1] == base.reactions
    assert (mechanism.roles, mechanism.fixed, mechanism.family) == (base.roles, base.fixed, "saprc")
    assert not mechanism.warnings
    box = Box({"relative_tolerance": 1e-4}, {"DMA": 1, "O3": 40}, mechanism=mechanism, held={"O3"}).advance()
    assert box.ppb("DMA") == pytest.approx(math.exp(-1e-15 * 40e-9 * 2.547e19 * 900), rel=1e-3)


def test_a_label_replaces_or_removes_a_reaction():
    mechanism = extended(reactions={"8": "NO + O3 -> NO2 ; 2 * K(3)", "9": None})
    by_label = {reaction.label: reaction for reaction in mechanism.reactions}
    assert len(mechanism.reactions) == len(mechanism_of({}).reactions) - 1 and "9" not in by_label
    assert by_label["8"].rate.left == 2 * by_label["3"].rate.left


@pytest.mark.parametrize(
    ("mechanism", "message"),
    [
        ({"reactions": {"1": "SO2 -> SULF ; 1e-6"}}, "this label is the reaction of NO2"),
        ({"reactions": {"S2O": None}}, "no such reaction to remove. Did you mean 'S2OH'"),
        ({"gases": {"CH4": None}}, "both `gases` and `fixed`, counting those of saprc99"),
        ({"gases": {"XA": {"molar_mass": "200 g/mol"}}}, "weighs 200 g/mol in the mechanism"),
        ({"fixed": {"XA": "1 ppb"}}, "XA is fixed, but is also a vapour"),
        ({"reactions": {"X": "XB -> XA ; 1"}}, "XB is not declared"),
    ],
)
def test_mistakes_in_an_extension(mechanism, message):
    with pytest.raises(InputError, match=message):
        extended([XA], **mechanism)


@pytest.mark.parametrize("gases", [{}, {"XA": None}, {"XA": {"molar_mass": "150.2 g/mol"}}])
def test_a_declared_vapour_need_not_be_listed_and_keeps_its_properties(gases):
    mechanism = extended([XA], gases=gases, reactions={"X": "TRP1 + O3 -> TRP1 + O3 + XA ; 1e-18"})
    assert [gas for gas in mechanism.gases if gas.name == "XA"] == [XA]
    assert extended([XA], gases={"XA": {"henry": "5 mol/L/atm"}}).gases[-1].effective_henry == 5


@pytest.mark.parametrize("is_listed", [False, True])
def test_organic_vapours_age_down_a_volatility_basis_set(is_listed):
    products = {
        f"v{n}": {
            "vapour": f"G{n}",
            "molar_mass": "200 g/mol",
            "saturation": f"1e{n} ug m-3",
            "enthalpy": "90 kJ/mol",
        }
        for n in range(3)
    }
    terpene = {"counters": ["terpene_reacted"], "molar_mass": "136 g/mol", "mass_yields": {"v2": 0.4}}
    scheme = {
        "organics.scheme": {"solution": "mass", "products": products, "precursors": {"terpene": terpene}}
    }
    mechanism = {
        "extends": "saprc99",
        "gases": {f"G{n}": {"molar_mass": "200 g/mol"} for n in range(3) if is_listed},
        "reactions": {f"A{n}": f"G{n} + HO -> 1.075 G{n - 1} + HO ; 1e-11" for n in (1, 2)},
    }
    contents = load_contents(load_case("box-day", scheme | {"chemistry.mechanism": mechanism}))
    assert set(contents.tracers.gases) == set(load_contents(load_case("box-day", scheme)).tracers.gases)
    ppb = {"G2": 1, "HO": 0.004}
    box = Box({"relative_tolerance": 1e-4}, ppb, mechanism=contents.mechanism, held={"HO"}).advance()
    exposure = 1e-11 * 0.004e-9 * 2.547e19 * 900
    left = math.exp(-exposure)
    expected = [1.075**2 * (1 - left - exposure * left), 1.075 * exposure * left, left]
    assert [box.ppb(f"G{n}") for n in range(3)] == pytest.approx(expected, rel=2e-3)


def test_files_extend_files_of_any_format(tmp_path):
    (tmp_path / "base.eqn").write_text(
        "#DEFVAR\nA = IGNORE; B = IGNORE; C = IGNORE; SO2 = IGNORE;\n#DEFFIX\nCH4 = IGNORE;\n"
        "#INLINE F90_RCONST\nRO2 = C(ind_A) + C(ind_B) + C(ind_C)\n#ENDINLINE\n#EQUATIONS\nA = SO2 : 1e-13*RO2;"
    )
    (tmp_path / "more.yaml").write_text("extends: base.eqn\nfixed: {F: 1 ppb}\nreactions: {N: B -> XA ; 1}")
    settings = ChemistrySettings(mechanism={"extends": str(tmp_path / "more.yaml")})
    mechanism = load_mechanism(settings, (), [XA])
    changes = [reaction.net_change() for reaction in mechanism.reactions]
    assert changes == [{"A": -1, "SO2": 1, "RO2": -1}, {"B": -1, "XA": 1, "RO2": -1}]
    assert mechanism.roles == {"sulfur_dioxide": "SO2"} and fixed_gases(settings) == {"M", "H2O", "CH4", "F"}
    (tmp_path / "more.yaml").write_text("extends: more.yaml")
    with pytest.raises(InputError, match="goes round in a circle"):
        load_mechanism(settings)


def test_names_mean_what_their_family_means_by_them(tmp_path):
    racm = kpp(tmp_path, "ISOP ISO ETH ETE API HO", "ISO + HO = ISOP : 1e-10;")
    assert (racm.family, racm.roles["isoprene"], racm.roles["terpene"]) == ("racm", "ISO", "API")
    assert [round(gas.molar_mass * 1e3) for gas in racm.gases[:4]] == [117, 68, 30, 28]
    assert name_among("ISOPRENE", racm.gas_names) == "ISO"
    carbon_bond = kpp(tmp_path, "ISOP ETH PAR OLE OH", "ISOP + OH = PAR : 1e-10;")
    assert (carbon_bond.family, carbon_bond.roles["isoprene"]) == ("carbon-bond", "ISOP")
    assert round(carbon_bond.gases[1].molar_mass * 1e3) == 28
    mcm = kpp(tmp_path, "SO2 SO3 SA OH", "OH + SO2 = SO3 : 9e-13; SO3 = SA : 1e3;")
    assert (mcm.family, mcm.roles["sulfuric_acid"]) == ("mcm", "SA")
    assert family_of(["O3", "NO", "ETH"]) is None


def test_a_role_that_nothing_fills_is_reported_and_the_advice_fills_it(tmp_path):
    listing = "SO2 OH HO2 X ACID", "OH + SO2 = X + HO2 : 9e-13; X = ACID : 1e3;"
    warnings = " ".join(kpp(tmp_path, *listing).warnings)
    assert (
        "`chemistry.roles: {sulfuric_acid: ACID}`" in warnings and "ozone (for cloud chemistry)" in warnings
    )
    for acid in ("ACID", None):
        mechanism = kpp(tmp_path, *listing, roles={"sulfuric_acid": acid})
        assert mechanism.roles.get("sulfuric_acid") == acid and "no acid" not in " ".join(mechanism.warnings)
    assert "sulfuric_acid: H2SO4" in mechanism_of({"mechanism": {"gases": {"H2SO4": None}}}).warnings[0]
    assert not mechanism_of({"mechanism": "sulfur"}).warnings
