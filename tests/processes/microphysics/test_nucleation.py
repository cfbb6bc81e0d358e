"""The schemes against published code, and their use in the model."""

import csv
import math

import numpy as np
import pytest

import rtm
from rtm.config.loading import load_case
from rtm.core.constants import BOLTZMANN
from rtm.core.errors import CellError, InputError
from rtm.core.tracers import Gas
from rtm.physics.nucleation import survival
from rtm.physics.nucleation.cloud_chamber import dunne_2016, kirkby_2016
from rtm.physics.nucleation.ions import steady_ions
from rtm.physics.nucleation.merikanto_2007 import merikanto_2007
from rtm.physics.nucleation.napari_2002 import napari_2002, napari_radius
from rtm.physics.nucleation.vehkamaki_2002 import vehkamaki_2002
from tests.processes.microphysics.parcel import Parcel, organics
from tests.support import make_setup

NAMES = {"russell1994": "jaecker-voirol-1989"} | {
    name.replace("-", ""): name
    for name in ("napari-2002", "vehkamaki-2002", "merikanto-2007", "kulmala-1998", "riccobono-2014")
}
KEYWORDS = {
    "T_K": "temperature",
    "RH": "relative_humidity",
    "h2so4_cm3": "sulfuric_acid",
    "nh3_ppt": "ammonia",
    "h2o_cm3": "water_vapour",
    "relative_acidity": "relative_acidity",
    "biooxorg_cm3": "oxidised_organics",
    "ion_pairs_cm3_s": "ionisation",
    "ion_sink_s": "ion_sink",
    "hom_cm3": "organics",
}


def check_rows(shared):
    with open(shared / "formulas/nucleation-checks.csv") as file:
        for row in csv.DictReader(file):
            scheme = row.pop("scheme")
            pairs = (
                pair.split("=")
                for key in ("other_inputs", "other_outputs")
                for pair in row.pop(key).split(";")
            )
            row |= dict(pair for pair in pairs if len(pair) == 2)
            yield (
                scheme,
                {key: float(text) for key, text in row.items() if text[:1].isdigit() or text[:1] == "-"},
            )


def rate_of(scheme, row):
    given = {keyword: row[key] for key, keyword in KEYWORDS.items() if key in row}
    if scheme in NAMES:
        return rtm.nucleation_rate(NAMES[scheme], **given)
    if scheme == "dunne2016_total":
        return rtm.nucleation_rate(
            "dunne-2016", pressure=row["air_cm3"] * 1e6 * BOLTZMANN * row["T_K"], **given
        )
    if scheme.startswith("dunne"):
        ammonia = 1e-12 * row.get("nh3_ppt", 0) * row.get("air_cm3", 0)
        channel = ("bn", "tn", "bi", "ti").index(scheme[-2:])
        return dunne_2016(row["T_K"], row["h2so4_cm3"], ammonia)[channel] * row.get("ions_cm3", 1)
    if scheme.startswith("kirkby"):
        rate = rtm.nucleation_rate("kirkby-2016", ions=row.get("ions_total_cm3", 0) / 2, **given)
        return rate - kirkby_2016(row["hom_cm3"])[0] * scheme.endswith("ion")
    start, end, growth = row["d1_nm"], row["d2_nm"], row["GR_nm_h"]
    if scheme == "lehtinen2007":
        sink = row["CoagS_d1_s"]
        return survival.lehtinen_2007(start, end, sink, sink * (end / start) ** row["m"], growth)
    air = row["CSprime_m2"], row["d_mean_nm"], row["density_kg_m3"], row["T_K"]
    return survival.kerminen_kulmala_2002(start, end, survival.scavenging(start, end, *air), growth)


def test_every_check_value(shared):
    rows = list(check_rows(shared))
    assert len(rows) == 180
    for scheme, row in rows:
        assert rate_of(scheme, row) == pytest.approx(row["J_cm3_s"], rel=row["rtol"], abs=0), (scheme, row)
        air = [row[key] for key in ("T_K", "RH", "h2so4_cm3", "nh3_ppt") if key in row]
        if scheme == "napari2002":
            assert napari_radius(air[0], napari_2002(*air)[1]) == pytest.approx(row["radius_nm"], rel=1e-5)
        elif scheme in ("vehkamaki2002", "merikanto2007") and "radius_nm" in row:
            radius = (vehkamaki_2002 if len(air) == 3 else merikanto_2007)(*air)[1]
            assert radius == pytest.approx(row["radius_nm"], rel=1e-5)


@pytest.mark.parametrize(
    "scheme, air, rate",
    [
        ("napari-2002", (282, 0.64, 8.4e6, 0.56), 0.01414628),  # WRF-Chem's MOSAIC
        ("vehkamaki-2002", (295, 0.59, 5.6e9), 116.6669),  # UKCA
        ("merikanto-2007", (250, 0.41, 2.2e7, 27), 37.71251),  # WRF-Chem's MAM
        ("jaecker-voirol-1989", (298, 0.75, 9.7e8), 2.931328),  # PMCAMx-UF
        ("activation", (280, 0.5, 1e7), 20),
        ("kinetic", (280, 0.5, 1e7), 26),
        ("eisele-mcmurry-1997", (280, 0.5, 1e7), 0.35),
        ("turco-1998", (280, 0.5, 1e7), 0.016),
        ("turco-1998", (280, 0.5, 1e9), 2),  # no more than the ions made
    ],
)
def test_published_rates(scheme, air, rate):
    assert rtm.nucleation_rate(scheme, *air) == pytest.approx(rate, rel=1e-5)


def test_arrays_broadcast_and_gaps_stay_gaps():
    rates = rtm.nucleation_rate("napari-2002", [[270], [280]], 0.5, [0, 1e7, np.nan], 10)
    assert rates.shape == (2, 3) and not rates[:, 0].any() and np.isnan(rates[:, 2]).all()
    assert rates[1, 1] == rtm.nucleation_rate("napari-2002", 280, 0.5, 1e7, 10)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (("napari2002", 280, 0.5, 1e7, 10), "Did you mean 'napari-2002'"),
        (("napari-2002", 280, 50, 1e7, 10), "relative_humidity is 50"),
        (("napari-2002", 10, 0.5, 1e7, 10), "temperature is 10"),
        (("napari-2002", 280, 0.5, 1e7, 10, 1013), "pressure is 1013"),
        (("napari-2002", 280, 0.5, 1e7), "needs ammonia"),
        (("kirkby-2016", 280, 0.5, 1e7), "needs organics"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        rtm.nucleation_rate(*arguments)


@pytest.mark.parametrize(
    "scheme, message",
    [
        ({"scheme": "kinetik"}, "Did you mean 'kinetic'"),
        ({"scheme": "kinetic", "coefficient": "2e-6 s-1"}, "wrong kind of unit"),
        ({"scheme": "napari-2002", "coefficient": "2e-6 s-1"}, "has no coefficient"),
        ({"scheme": "activation", "ionisation": "2 cm-3 s-1"}, "does not depend"),
        ({"scheme": "mine", "file": "absent.py"}, "no file"),
    ],
)
def test_bad_settings_are_named(scheme, message):
    with pytest.raises(InputError, match=message):
        load_case({"start": "2008-05-01T00:00Z", "duration": "1 h", "aerosol": {"nucleation": [scheme]}})


def held(schemes, acid=1e7, ammonia=0.0, on="nucleation", aerosol=None, **more):
    """A parcel whose vapours [cm-3] stay as they are."""
    gases = frozenset({"SULF", "NH3", "LVOC"})
    parcel = Parcel(on, aerosol={"nucleation": schemes} | (aerosol or {}), held=gases, **more)
    parcel.set_gas("SULF", acid)
    parcel.set_gas("NH3", ammonia)
    return parcel


def formed(parcel):
    """The mean rate over a step [cm-3 s-1], for each row of cells."""
    before = parcel.state.aerosol[..., 0, :].sum(-1)
    return (parcel.run(900).state.aerosol[..., 0, :].sum(-1) - before) * parcel.weather.density / 9e8


def test_rates_add_each_in_its_region():
    schemes = [
        {"scheme": "activation", "region": "boundary-layer", "scale": 0.5},
        {"scheme": "kinetic", "region": "free-troposphere"},
        "eisele-mcmurry-1997",
    ]
    parcel = held(schemes, shape=(1, 1, 2), air={"boundary_layer_height": 250.0})
    np.testing.assert_allclose(formed(parcel).ravel(), [10.35, 26.35], rtol=1e-9)
    np.testing.assert_allclose(parcel.state.field("nucleation_rate").ravel(), [10.35e6, 26.35e6], rtol=1e-9)


def test_the_default_is_scaled_napari_and_unscaled_vehkamaki_without_ammonia():
    default, air = [{"scheme": "napari-2002", "scale": 1e-6}], {"temperature": 235.0}
    ternary, binary = held(default, 1e5, 1e11, air=air), held(default, 1e8, air=air)
    assert formed(ternary).item() == pytest.approx(
        1e-6 * rtm.nucleation_rate("napari-2002", 240, 0.45, 1e5, 100)
    )
    assert formed(binary).item() == pytest.approx(rtm.nucleation_rate("vehkamaki-2002", 235, 0.45, 1e8))
    assert (
        ternary.setup.notes.counts["nucleation, napari-2002: cell-steps with temperature outside its range"]
        == 1
    )
    assert any("vehkamaki-2002 in its place" in event for event in binary.setup.notes.counts)


def test_a_batch_sweeps_numeric_settings():
    cases = [
        make_setup(
            {"processes.default": False, "processes.nucleation": True, "aerosol.nucleation": [scheme]}
        ).case
        for scheme in ({"scheme": "activation", "coefficient": f"{value} s-1"} for value in (1e-6, 3e-6))
    ]
    parcel = held(["activation"], shape=(2, 1, 1), members=tuple(cases))
    np.testing.assert_allclose(formed(parcel).ravel(), [10, 30], rtol=1e-9)


def test_particles_are_a_sink_of_ions():
    parcel = held([{"scheme": "dunne-2016", "ionisation": "5 cm-3 s-1"}], 1e7, 1e10)
    parcel.process.diagnose(parcel.state, parcel.weather)
    diameters = 1e6 * (
        1500 * 50e-9 * math.exp(0.5 * math.log(1.7) ** 2) + 80e-6 * math.exp(0.5 * math.log(1.6) ** 2)
    )
    sink = 2 * math.pi * BOLTZMANN * 283 * 1.2e-4 / 1.602e-19 * diameters
    rates = dunne_2016(283.0, 1e7, 1e10)
    ions = steady_ions(5.0, sink + rates[2] + rates[3], 283.0, 101325 / BOLTZMANN / 283e6)
    assert parcel.field("nucleation_rate") / 1e6 == pytest.approx(
        sum(rates[:2]) + sum(rates[2:]) * ions, rel=0.01
    )


def test_organic_schemes_take_their_vapours():
    parts = organics()
    parts["gases"] += (Gas("TERP", 0.136), Gas("OH", 0.017))
    parts["roles"] |= {"terpene": "TERP", "hydroxyl": "OH"}
    pure, mixed = (
        held([{"scheme": "kirkby-2016", "ionisation": 0}], **parts),
        held(["riccobono-2014"], **parts),
    )
    pure.set_gas("LVOC", 2.5e7)
    assert formed(pure).item() == pytest.approx(0.232979, rel=1e-5)
    assert pure.mass("soa_lv") == pytest.approx(
        0.232979 * 900 * math.pi / 6 * 1400 * 1.7e-9**3 * 1e15, rel=1e-5
    )
    mixed.set_gas("TERP", 2.5e9)
    mixed.set_gas("OH", 2e6)
    rate = formed(mixed).item()
    oxidised = 1.2e-11 * math.exp(440 / 283) * 2.5e9 * 2e6 / mixed.field("condensation_sink")
    assert rate == pytest.approx(3.27e-21 * 1e14 * oxidised, rel=0.01)
    with pytest.raises(InputError, match="needs the low-volatility"):
        held(["kirkby-2016"])


@pytest.mark.parametrize("method", ["kerminen-kulmala-2002", "lehtinen-2007", "sotiropoulou-2006"])
def test_survival_factors_agree_with_resolved_growth(method):
    """The flux through 3 nm, on a grid that starts there and on one that holds the clusters."""
    edge, schemes = (
        math.pi / 6 * 1400 * 3e-9**3,
        [{"scheme": "activation", "scale": 1e-3, "diameter": "1.5 nm"}],
    )
    on, fluxes = "nucleation condensation coagulation", []
    for doublings in (0, 4):
        bins = {"lowest_mass": f"{edge / 2**doublings} kg", "per_doubling": 2, "count": 64}
        parcel = held(schemes, 6e7, on=on, aerosol={"bins": bins, "survival": method}).run(7200)
        parcel.setup.ledger.clear()
        entries = parcel.run(900).setup.ledger.entries
        fluxes.append(sum(entries[name].aerosol[0, 0, 2 * doublings :].sum() for name in on.split()[:2]))
    # Kerminen and Kulmala take the sink to fall as the diameter squared, which understates the loss.
    born = 0.12e6 * 900 * parcel.state.air_mass.item() / parcel.weather.density.item()
    ratio = math.log(fluxes[0] / born) / math.log(fluxes[1] / born)
    assert ratio == pytest.approx(1, abs=0.04) if method == "lehtinen-2007" else 0.5 < ratio < 1


def test_nano_koehler_growth_starts_at_the_activation_diameter():
    assert survival.activation_diameter(290.0, 1.0) == pytest.approx(1.978631 / 0.4208703)
    exponent = (
        2 / 10 + (6 - 2) / 3 - 6 / 1
    )  # equation 9, with eta of 6 nm for acid alone and 2 nm with organics
    assert survival.nano_koehler(1.0, 3.0, 10.0, 12.0, 2.0, 4.0) == pytest.approx(math.exp(exponent))


SOURCE = """
import decimal

def simple(sulfuric_acid, temperature, power=1):
    return 1e-6 * sulfuric_acid**power * temperature / 283

def unusual(**air):
    return float(decimal.Decimal("1e-6")) * air["sulfuric_acid"]

def failing(sulfuric_acid):
    if sulfuric_acid > 2e7:
        raise ValueError("too much")
    return 1.0

def mistyped(sulphuric_acid):
    return 1.0
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    return lambda name: [{"scheme": name, "file": str(tmp_path / "mine.py"), "scale": 2}]


@pytest.mark.parametrize("rows", [1, 30])  # the larger run has its schemes compiled
def test_a_users_own_scheme(own, rows):
    for name in ("simple", "unusual"):
        parcel = held(own(name), shape=(rows, 1, 1))
        np.testing.assert_allclose(formed(parcel), 20, rtol=1e-9)
        assert bool(parcel.setup.notes.warnings) == (name == "unusual" and rows > 1)
    with pytest.raises(CellError, match="'failing' of .*mine.py"):
        held(own("failing"), 3e7, shape=(rows, 1, 1)).run(900)


@pytest.mark.parametrize("name, message", [("mistyped", "'sulfuric_acid'"), ("simpel", "'simple'")])
def test_mistakes_in_a_users_scheme_are_found_before_the_run(own, name, message):
    with pytest.raises(InputError, match=f"Did you mean {message}"):
        held(own(name))
