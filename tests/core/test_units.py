import pint
import pytest

from rtm.core.errors import InputError
from rtm.core.units import convert, split_quantity


@pytest.mark.parametrize(
    ("ours", "theirs", "target"),
    [
        ("µg m⁻³", "ug/m**3", "kg/m**3"),
        ("kg/m^2/s", "kg/m**2/s", "g/cm**2/hour"),
        ("mol km^-2 hr^-1", "mol/km**2/hour", "mol/m**2/s"),
        ("cm3 s-1", "cm**3/s", "m**3/s"),
        ("1/(cm3 s)", "1/cm**3/s", "1/m**3/s"),
        ("#/cc", "1/cm**3", "1/m**3"),
        ("hPa", "hPa", "atm"),
        ("kt/yr", "kilotonne/year", "kg/s"),
        ("mph", "mph", "m/s"),
        ("W m-2", "W/m**2", "J/cm**2/min"),
    ],
)
def test_conversions_agree_with_pint(ours, theirs, target):
    assert convert(3.0, ours, target) == pytest.approx(pint.Quantity(3.0, theirs).m_as(target), rel=1e-12)


def test_temperatures_and_mixing_ratios():
    assert convert(10, "degC", "K") == 283.15
    assert convert(212, "°F", "degC") == pytest.approx(100)
    assert convert(3000, "ppt", "ppb") == pytest.approx(3)


@pytest.mark.parametrize("text", ["1,5 h", "h", "1e999 s", "1 000 s"])
def test_unclear_quantities_are_refused(text):
    with pytest.raises(InputError):
        split_quantity(text)


@pytest.mark.parametrize("unit", ["tons/yr", "furlongz", "m"])
def test_unclear_or_wrong_units_are_refused(unit):
    with pytest.raises(InputError, match=unit):
        convert(1, unit, "kg s-1")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("PPB", "ppb"),
        ("Parts per million", "ppm"),
        ("UG/M3", "ug m-3"),
        ("ug/M3", "ug m-3"),
        ("MG/M3", "mg m-3"),
        ("ugm-3", "ug m-3"),
        ("Micrograms/cubic meter", "ug m-3"),
        ("particle/litre", "dm-3"),
        ("particles per liter", "dm-3"),
        ("#/L", "dm-3"),
        ("1/CM3", "cm-3"),
        ("HPA", "hPa"),
        ("pa", "Pa"),
        ("KG/S", "kg s-1"),
        ("T/YR", "t/yr"),
        ("M/S", "m s-1"),
        ("Pg", "Tg kg/g"),
        ("uM", "umol/L"),
    ],
)
def test_letter_case_and_words(written, meant):
    assert convert(1.0, written, meant) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize(("unit", "like"), [("MG/YR", "kg/s"), ("MT/yr", "kg/s"), ("UG/NM3", "ug m-3")])
def test_capitals_that_hide_a_prefix_are_refused(unit, like):
    with pytest.raises(InputError, match=unit):
        convert(1, unit, like)
