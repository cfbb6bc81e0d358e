"""The three formats, on listings written for these tests."""

import math
import re

import numpy as np
import pytest

from rtm.core.errors import InputError
from rtm.core.expression import evaluate
from rtm.core.tracers import Gas
from tests.processes.chemistry.boxes import Box, mechanism_of

T, M = 280.0, 2.2e19
AIR = {"T": T, "M": M, "H2O": 2e17, "O2": 0.2 * M}

SPECIES = """#include atoms
#DEFVAR
  A = IGNORE; B = 2C + 6H;
  D3O2 = IGNORE;  { a name that looks like an exponent }
  SO2 = S + 2O;
#DEFFIX
  O2 = 2O; AIR = IGNORE;
"""

CMAQ = """! A comment
TRIAL
SPECIAL =
  RY = 0.5*K<R1>*C<B> + 2.0*K<R1>;
END SPECIAL
ELIMINATE =
  CO2;
END ELIMINATE
REACTIONS[CM] =
<R1> A + B = 0.5*C + CO2
           - 1.5*B {a comment} # 2.0E-12^1.5@-300;
<R2> C = A + B # 3.0E-27@-1000*E<R1>;
<R3> A + O2 = B %1 # 1.5-13;
<R4> A + B =  %3 # 1.0E-13@10 & 2.0E-33^-1@20 & 3.0E-13@30;
<R5> A + C = B # 1.0E-30^-2 & 1.0E-11 & 0.5 & 1.2;
<R6> C = # 2.0?RY;
<R7> A = B # 0.5/<NO2_IUPAC10>;
<R8> B = A # 1.0~<HETERO_B>;
END MECH
CONSTANTS
<C1> ATM_O2 = 0.2E+06
END CONSTANTS
"""


def load(tmp_path, text, name="trial.eqn", **chemistry):
    (tmp_path / "trial.spc").write_text(SPECIES)
    (tmp_path / name).write_text(text)
    return mechanism_of({"mechanism": str(tmp_path / name), **chemistry})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.5d-12*EXP(-300._dp/TEMP)", 1.5e-12 * math.exp(-300 / T)),
        ("2 - -2**2*3 / 4", 5),
        ("2**3**-1 + (temp/300)**(-2.5)", 2 ** (1 / 3) + (T / 300) ** -2.5),
        ("LOG10(TEMP/1000)**2", math.log10(T / 1000) ** 2),
        ("max(1, sqrt(TEMP)) + abs(1 - TEMP) + min(TEMP, 3)", math.sqrt(T) + T + 2),
        ("1e-6 * C(ind_O2) / (CFACTOR * 1e6) * H2O / M", 1e-6 * 0.2 * 2e17 / M),
        ("ARR(2., 100., -1.5)", 2 * math.exp(-100 / T) * (T / 300) ** -1.5),
        ("k_arr(2., 100., TEMP)", 2 * math.exp(100 * (1 / T - 3.354e-3))),
        ("k_3rd(TEMP, C_M, 1e-30, 0, 2.2e-11, 0, 0.6)", 0.6 * 1.1e-11),
    ],
)
def test_expressions_in_python_and_in_the_solver(tmp_path, text, expected):
    mechanism = load(tmp_path, f"#EQUATIONS\nA = B : {text};", fixed={"O2": 0.2})
    assert evaluate(mechanism.reactions[0].rate, AIR) == pytest.approx(expected, rel=1e-12)
    air = {"temperature": T, "pressure": M * 1e6 * 1.380649e-23 * T, "water": 2e17 / M}
    box = Box({}, {"A": 1}, mechanism=mechanism, held={"A"}, **air).advance(1.0)
    assert box.ppb("B") == pytest.approx(expected, rel=1e-6)


def test_kpp_equations(tmp_path):
    text = """#EQUATIONS { a title
      over two lines }
    // <0> A = B : 1;
    {1.} a + HV = 2B + .5 d3o2 - 0.1D3O2 : 1e-3*SUN**2 + j(NO2_SAPRC99);
    <two> 2 A + o2 = PROD : 1e-30;"""
    mechanism = load(tmp_path, text)
    first, second, third = mechanism.reactions
    assert first.products == pytest.approx({"B": 2, "D3O2": 0.4})
    assert (first.light, second.light) == (("SUN", "SUN"), ("NO2_SAPRC99",))
    assert (third.label, third.reactants, third.products) == ("two", ("A", "A", "O2"), {})
    _, ethane, unknown, sulfur_dioxide = mechanism.gases
    assert ethane.molar_mass == pytest.approx(30.07e-3, rel=1e-3) and math.isnan(unknown.molar_mass)
    assert sulfur_dioxide.effective_henry == 1e5 and mechanism.roles == {"sulfur_dioxide": "SO2"}
    assert len(mechanism.warnings) == 5  # recognised, unknown, no acid, other roles, and assumed O2


def test_kpp_definition_file_with_rates_in_fortran(tmp_path):
    text = """#INCLUDE trial.spc
#LOOKATALL
#MONITOR A; B;
#INITVALUES
  CFACTOR = 2.5e13; ALL_SPEC = 0; AIR = 1e6; O2 = 2.1e5;
#INLINE F90_RCONST
  K0 = 2.0D-12   ! it's {not} a KPP comment
  KRO2 = K0*EXP(100/TEMP)
  RO2 = C(ind_A) + &
      & C(ind_D3O2)
#ENDINLINE
#EQUATIONS
  A = B : KRO2*RO2;
"""
    mechanism = load(tmp_path, text, "trial.def")
    assert mechanism.fixed == {"O2": 0.21}
    assert [r.reactants for r in mechanism.reactions] == [("A", "A"), ("A", "D3O2")]
    for reaction in mechanism.reactions:
        assert reaction.net_change() == {"A": -1, "B": 1}
        assert evaluate(reaction.rate, AIR) == pytest.approx(2e-12 * math.exp(100 / T))
    with pytest.raises(InputError, match="K0 is set more than once"):
        load(
            tmp_path,
            text.replace("  KRO2 =", "  IF (TEMP > 300) K0 = 1\n  KRO2 =").replace("KRO2*RO2", "K0"),
            "trial.def",
        )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("A = B : 1e-3", "expected ';'"),
        ("A = B 1e-3;", "expected '\\+', or ':'"),
        ("A = X : 1;", "species X is not declared"),
        ("A + = B : 1;", "expected a species"),
        ("0.5 A = B : 1;", "whole coefficient"),
        ("A = B : (1 + 2;", "expected '\\)'"),
        ("A = B : ARR_ab(1);", "takes \\(a, b\\)"),
        ("A = B : KMT01;", "KMT01 is not known"),
        ("A = B : exp(SUN);", "SUN may only be"),
        ("A = B : 1 / 0;", "not a number"),
        ("A = B : log(250 - TEMP);", "not a number"),
        ("A = B : -1e-3;", "negative"),
        ("A = B : 9**9**9**9;", "not a number"),
        ("A = B : __import__('os').getcwd();", "expected a number"),
        ("A = B : open('file');", "function open is not known"),
        ("A = B : " + "(" * 2000 + "1" + ")" * 2000 + ";", "nested too deeply"),
        ("A = B : " + "+".join(["TEMP"] * 3000) + ";", "nested too deeply"),
        ("A = B : " + "(" * 12 + "SUN + 1" + ")**8" * 12 + ";", "too many"),
        ("A = B : 1; { unclosed", "expected a reactant"),
        ("?? = B : 1;", "expected a reactant"),
        ("#EQUATION", "not a KPP command"),
        ("#INCLUDE absent.eqn", "does not exist"),
        ("#INLINE F90_INIT", "no #ENDINLINE"),
    ],
    ids=lambda text: text[:24],
)
def test_kpp_errors_give_their_line(tmp_path, line, message):
    with pytest.raises(InputError, match=f"trial.eqn, line 4: .*{message}"):
        load(tmp_path, f"#EQUATIONS\n\nB = A : 1;\n{line}\n<next> B = A : 2;\n")


def test_mcm_export_with_its_module_and_a_sum_of_radicals(tmp_path):
    (tmp_path / "constants.f90").write_text(
        "MODULE constants\nCONTAINS\nSUBROUTINE define()\n  KRO2 = 1.E-13\n"
    )
    text = """#INLINE F90_RCONST
  USE constants
  RO2 = C(ind_A) + C(ind_B) + C(ind_D3O2)
#ENDINLINE
#EQUATIONS
  A = SO2 : KRO2*RO2;  B = SO2 : KRO2*RO2;  SO2 + hv = SO2 : J(J_NO2);
"""
    mechanism = load(tmp_path, text)
    assert len(mechanism.reactions) == 3 and mechanism.spectra == {"J_NO2": {"NO2_SAPRC99": 1}}
    box = Box({"relative_tolerance": 1e-3}, {"A": 1, "B": 3}, mechanism=mechanism).advance()
    left = 1 / (1 + 1e-13 * 4e-9 * 2.547e19 * 900)
    assert [box.ppb(name) for name in ("A", "B", "RO2")] == pytest.approx(
        [left, 3 * left, 4 * left], rel=1e-3
    )
    assert box.setup.ledger.entry("chemistry").gas[0, 4] == pytest.approx(
        (box.state.gas[..., 4] * box.state.air_mass).item()
    )


def test_a_species_bare_name_is_its_concentration(tmp_path):
    bare, indexed = (load(tmp_path, f"#EQUATIONS\nA = SO2 : 1e-12*{name};") for name in ("b", "C(ind_B)"))
    assert bare.reactions == indexed.reactions and bare.reactions[0].reactants == ("A", "B")
    with pytest.raises(InputError, match="B may only be added, multiplied"):
        load(tmp_path, "#EQUATIONS\nA = SO2 : 1e-12 / (1 + B);")


def test_a_comment_that_swallows_reactions_is_reported(tmp_path):
    mechanism = load(tmp_path, "#EQUATIONS\n{1. A = B : 1;\n{2.} B = A : 1;")
    assert "line 2: this comment runs into another" in mechanism.warnings[0]


def test_cmaq_forms(tmp_path):
    (tmp_path / "GC_trial.nml").write_text("&GC_nml\n'A'  , 58.1 ,'', -1\n'B:72.0:B:1.0',\n/")
    mechanism = load(tmp_path, CMAQ, "mech.def")
    k1 = 2e-12 * (T / 300) ** 1.5 * math.exp(300 / T)
    low = 1e-30 * (T / 300) ** -2 * M
    expected = [
        k1,
        k1 * math.exp(-1000 / T) / 3e-27,
        1.5e-13 * (1 + 0.6 * M * 1e6 * 1.380649e-23 * T / 101325),
        1e-13 * math.exp(-10 / T) + 2e-33 * 300 / T * math.exp(-20 / T) * M + 3e-13 * math.exp(-30 / T),
        low / (1 + low / 1e-11) * 0.5 ** (1 / (1 + (math.log10(low / 1e-11) / 1.2) ** 2)),
        *(k1, 4 * k1, 0.5, 0),
    ]
    np.testing.assert_allclose([evaluate(r.rate, AIR) for r in mechanism.reactions], expected, rtol=1e-12)
    assert mechanism.reactions[0].net_change() == {"A": -1, "B": -2.5, "C": 0.5}
    assert mechanism.reactions[5].reactants == ("C", "B")
    assert [gas.molar_mass for gas in mechanism.gases[:2]] == pytest.approx([72e-3, 58.1e-3])
    assert mechanism.fixed == pytest.approx({"O2": 0.2})
    assert mechanism.spectra == {"NO2_IUPAC10": {"NO2_SAPRC99": 1}}
    assert any("R8" in warning for warning in mechanism.warnings)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.5-13;", "1.5-13", "line 13: expected ';'"),
        ("@-300", "@", "line 11: expected a number"),
        ("*E<R1>", "*E<R9>", "line 12: R9 is not defined"),
        ("*E<R1>", "*K<R2>", "line 12: this rate is defined by itself"),
        ("<R3>", "<R2>", "line 13: the label <R2> is used twice"),
        ("%3", "%2 %2", "line 14: expected"),
        ("%1", "%2", "line 13: this form of rate cannot have 1 parts"),
        ("[CM]", "[PPM]", "line 9: rates in ppm"),
        ("END CONSTANTS", "", "line 21: expected END"),
    ],
)
def test_cmaq_errors_give_their_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(f"mech.def, {message}")):
        load(tmp_path, CMAQ.replace(old, new), "mech.def")


def test_damaged_listings_raise_only_input_errors(tmp_path):
    random = np.random.default_rng(5)
    kpp = "#EQUATIONS\n<1> A + hv = 2B : ARR_ab(1e-3, 2.) * SUN;\nA + B = .5 SO2 : 2d-12*(TEMP/300)**2;\n"
    refused = 0
    for text, name in [(CMAQ, "mech.def"), (kpp, "trial.eqn")] * 100:
        place = random.integers(len(text))
        try:
            load(
                tmp_path,
                text[:place]
                + random.choice(list("<>=#;:*&@^(){}+-. 9eA\n"))
                + text[place + random.integers(3) :],
                name,
            )
        except InputError:
            refused += 1
    assert refused > 80


def test_the_case_names_roles_and_properties(tmp_path):
    settings = {"roles": {"sulfuric_acid": "B", "terpene_reacted": "A", "sulfur_dioxide": None}}
    settings["gases"] = {"A": {"molar_mass": "72 g/mol", "henry": "20 mol/L/atm"}}
    mechanism = load(tmp_path, "#EQUATIONS\n2 A = B : 1e-12;", **settings)
    assert mechanism.roles == {"sulfuric_acid": "B", "terpene_reacted": "A"}
    assert (mechanism.gases[0].effective_henry, mechanism.gases[1].effective_henry) == (20, 1e14)
    assert mechanism.gases[0].diffusivity_ratio == pytest.approx(2, rel=1e-3)
    extended = mechanism.with_products(
        [Gas("V", 0.2)], {"terpene_reacted": {"V": 0.1}, "alkane_reacted": {"V": 1}}
    )
    assert extended.reactions[0].products == {"B": 1, "V": 0.2}
    assert "alkane_reacted" in extended.warnings[-1]


@pytest.mark.parametrize(
    ("chemistry", "message"),
    [
        ({"mechanism": "saprc-99"}, "Did you mean 'saprc99'"),
        ({"roles": {"sulphuric_acid": "SULF"}}, "Did you mean 'sulfuric_acid'"),
        ({"roles": {"ozone": "o3"}}, "Did you mean 'O3'"),
        ({"roles": {"ozone": "SO2"}}, "SO2 cannot be both"),
        ({"fixed": {"NO2": "1 ppb"}}, "is not a fixed gas"),
        ({"fixed": {"H2O": "1 %"}}, "humidity"),
        ({"gases": {"XYZ": {}}}, "chemistry.gases.XYZ"),
        ({"gases": {"MEK": {"like": "aceton"}}}, "Did you mean 'ACETONE'"),
        ({"photolysis": {"rates": {"NO2_SAPRC99": "NO2_SAPRC"}}}, "Did you mean 'NO2_SAPRC99'"),
        ({"photolysis": {"rates": {"NO2_SAPRC99": 1e-2}}}, "sum of spectra"),
        ({"mechanism": {"gases": {"A": None}, "reactions": {"R1": "A = A ; 1"}}}, "reactions.R1: expected"),
    ],
)
def test_bad_settings(chemistry, message):
    with pytest.raises(InputError, match=message):
        mechanism_of(chemistry)


FUNCTIONS = """#include atoms_red
#include trial.spc
#WRFCONFORM
#INLINE F90_RATES
REAL(KIND=dp) FUNCTION twice( x, &
     temp )  ! the arguments hide the names outside
   REAL(KIND=dp), INTENT(IN) :: x, temp
   REAL(KIND=dp), PARAMETER :: two = 2._dp, none = 0
   REAL(KIND=dp) :: k
   k = x * temp;  k = k * two + none
   twice = k
END FUNCTION twice
FUNCTION wet(water) RESULT(k)
   IF (water > 0._dp) THEN
      k = twice(1., 3.) / water
   ELSE
      k = 0
   END IF
END FUNCTION
FUNCTION warm(temp)
   IF (temp .GT. 273) THEN
      warm = 1
   ENDIF
END
FUNCTION looped(x)
   DO i = 1, 2
END FUNCTION
FUNCTION endless(x)
   endless = endless(x) + endless(x)
END FUNCTION
#ENDINLINE
#EQUATIONS
"""
LOW, HIGH = 2e-30 * (300 / T) ** 3 * M, 2.5e-11 * (300 / T) ** 0.5
TROE = LOW / (1 + LOW / HIGH) * 0.6 ** (1 / (1 + math.log10(LOW / HIGH) ** 2))


@pytest.mark.parametrize(
    ("text", "expected"),
    [  # WRF's WRFUserRateLaws.f90, and KPP's UserRateLaws.f90 for ARR2 with two values
        ("ARR2(2., 100., TEMP)", 2 * math.exp(-100 / T)),
        ("ARR2(2., 100.)", 2 * math.exp(100 / T)),
        ("ARR(2., 100., 2., TEMP)", 2 * math.exp(-100 / T) * (T / 300) ** 2),
        ("THERMAL_T2(2., 100., TEMP)", 2 * T**2 * math.exp(-100 / T)),
        ("TROE(2d-30, 3., 2.5d-11, .5, TEMP, C_M)", TROE),
        ("TROEE(3d26, 1d4, 2d-30, 3., 2.5d-11, .5, TEMP, C_M)", 3e26 * math.exp(-1e4 / T) * TROE),
        ("FALL(2d-30, 0, -3., 2.5d-11, 0, -.5, .6, TEMP, C_M)", TROE),
        ("F2(4d-30, 0, -3., 2.5d-11, 0, -.5, .6, 1, TEMP, C_M / 2)", TROE),
        ("EP2(1, 0, 4, 0, 4 / C_M, 0, TEMP, C_M) + EP3(1, 0, 1, 0, TEMP, 5)", 9),
        ("twice(TEMP, 5)", 10 * T),
        ("wet(C_H2O)", 6 / 2e17),
        ("rc_n2o5", 0),
    ],
)
def test_wrf_chem_rate_functions(tmp_path, text, expected):
    mechanism = load(tmp_path, f"{FUNCTIONS} A = B : {text}; A + hv = B : j(Pj_o31d);", "trial.def")
    assert evaluate(mechanism.reactions[0].rate, AIR) == pytest.approx(expected, rel=1e-12, abs=0)
    assert mechanism.spectra == {"Pj_o31d": {"O3O1D_SAPRC99": 1}}
    assert any("from its particles" in warning for warning in mechanism.warnings) == (expected == 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("warm(TEMP)", "line 21: this branch depends on the air"),
        ("looped(1)", "line 26: the function looped has more than plain assignments"),
        ("endless(1)", "calls itself|defined by itself"),
        ("twice(1)", "twice takes \\(x, temp\\)"),
    ],
)
def test_fortran_beyond_plain_functions_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, f"{FUNCTIONS} A = B : {text};", "trial.def")
