import numpy as np
import pytest

from rtm.config.aerosol import AerosolSettings
from rtm.config.loading import load_case
from rtm.core.bins import lognormal_mean_mass
from rtm.core.errors import InputError
from rtm.core.tracers import NUMBER, SULFATE
from rtm.inputs.boundary import describe
from rtm.inputs.boundary.modes import spread_over_bins, width_from_moments
from tests.inputs.boundary.files import PPB, inflow, initial, ppb

CSV = """# synthetic
VNAME,UNITS,LAYER01,LAYER02
"ZH","m",0,4000
"O3","ppmV",2.0E-02,6.0E-02
"H2O2","ppmV",1E-3,1E-3
"ASO4J","ug m-3",2,2
"NUMACC","m-3",5E8,5E8
"""
TABLE = " synthetic\n b\n c\n    2  1   1.00  0.5  0.00\n 2011-08-10\n" + "".join(
    f'  {side}\n"O3              " {value}.0E-02 {value}.0E-02\n'
    for value, side in enumerate(("North", "East", "South", "West"), 1)
)


def written(folder, text, encoding="utf-8"):
    (folder / "profile").write_bytes(text.encode(encoding))
    return str(folder / "profile")


@pytest.mark.parametrize(
    "text, encoding",
    [
        (CSV, "utf-8"),
        (CSV, "utf-8-sig"),
        (CSV.replace("\n", "\r\n"), "utf-16"),
        (CSV.replace(",", ";").replace(".", ","), "cp1252"),
    ],
)
def test_a_csv_profile_is_linear_in_height(tmp_path, text, encoding):
    _, weather, state = initial(written(tmp_path, text, encoding))
    np.testing.assert_allclose(state.gas[2, 3, :, 0] * PPB, [24, 32, 40])
    np.testing.assert_allclose(state.gas[..., 2] * PPB, 1)
    totals = state.aerosol[2, 3, :, [NUMBER, SULFATE]].sum(axis=-1) * weather.density[2, 3]
    np.testing.assert_allclose(totals, [[5e8] * 3, [2e-9] * 3])


def test_each_side_of_a_boundary_table_has_its_own_profile(tmp_path):
    _, _, air = inflow(written(tmp_path, TABLE))
    for side, value in ((air.north, 10), (air.east, 20), (air.south, 30), (air.west, 40), (air.top, 25)):
        np.testing.assert_allclose(ppb(side), value)


@pytest.mark.parametrize(
    "text, cause",
    [
        (CSV[:-5], "line 7: NUMACC has 1 values"),
        (CSV.replace("6.0E-02", "NaN"), "O3 is missing"),
        (CSV.replace("6.0E-02", "-1"), "O3 is impossible"),
        (CSV.replace("6.0E-02", "six"), "line 4.*not a number"),
        (CSV.replace("H2O2", "O3"), "given twice"),
        (CSV.replace('"ZH"', '"ZF"'), "cannot be placed"),
        (CSV.replace("ppmV", "K"), "not a unit of concentration"),
        (TABLE[: TABLE.index("  West")], "0 species for the west side"),
        ("time,O3\n2008-05-01,3\n", "not a CMAQ profile"),
        ("", "is empty"),
    ],
)
def test_bad_profiles_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"profile.*{cause}"):
        inflow(written(tmp_path, text))


def test_cmaqs_own_profiles_give_their_published_values(shared):
    path = next(shared.glob("data/boundary/cmaq-profiles/*.csv"))
    setup, weather, state = initial(str(path), thickness=20.37)
    assert state.gas[0, 0, 0, :2] * PPB == pytest.approx([29.161, 75.943], rel=1e-4)
    totals = state.aerosol[0, 0, 0].sum(axis=-1) * weather.density[0, 0, 0]
    assert totals[NUMBER] == pytest.approx(1.8779e8 + 4.3419e8 + 2.765e6, rel=1e-4)
    assert totals[SULFATE] == pytest.approx((1.14 + 0.01154 + 2.4427) * 1e-9, rel=1e-4)
    assert describe(path)["layers"] == 44 and len(describe(path)["variables"]) == 248

    folder = shared / "data/chemistry/cmaq-saprc99"
    assert initial(str(folder / "ic_profile_SAPRC99.dat"), thickness=50.0)[2].gas[
        0, 0, 0, 0
    ] * PPB == pytest.approx(35)
    assert ppb(inflow(str(folder / "bc_profile_SAPRC99.dat"), thickness=50.0)[2].north, 1)[
        0, 0
    ] == pytest.approx(80)


@pytest.mark.parametrize("name", ["tomas-41", "tomas-40", "gaydos-221"])
def test_modes_keep_mass_and_number_with_every_mean_mass_in_its_bin(name):
    rng, edges = np.random.default_rng(0), AerosolSettings(bins=name).size_bins().edges
    diameter, width, number = (
        10 ** rng.uniform(-8.3, -5.8, 200),
        rng.uniform(0.05, 0.9, 200),
        10 ** rng.uniform(0, 12, 200),
    )
    mass = number * np.pi / 6 * 1500 * diameter**3 * np.exp(4.5 * width**2)
    numbers, shares = spread_over_bins(number, mass, width, edges)
    np.testing.assert_allclose(shares.sum(axis=1), 1, rtol=1e-13)
    fits = diameter * np.exp(3 * width**2) < 5e-6  # the mass median is well inside the bins
    np.testing.assert_allclose(numbers.sum(axis=1)[fits], number[fits], rtol=1e-12)
    assert np.all(numbers * edges[:-1] <= mass[:, None] * shares) and np.all(
        mass[:, None] * shares <= numbers * edges[1:]
    )


def test_a_mode_inside_the_bins_is_the_lognormal_of_its_three_moments():
    bins, diameter, sigma = AerosolSettings().size_bins(), 80e-9, 1.6
    mass, surface = (
        lognormal_mean_mass(diameter, sigma, 1500),
        np.pi * diameter**2 * np.exp(2 * np.log(sigma) ** 2),
    )
    width = width_from_moments(np.ones(1), np.array([surface]), np.array([mass / 1500]))
    assert np.exp(width) == pytest.approx(sigma)
    numbers, shares = spread_over_bins(np.ones(1), np.array([mass]), width, bins.edges)
    exact = bins.lognormal(diameter, sigma, 1500)
    np.testing.assert_allclose([numbers[0], shares[0]], [exact[0], exact[1] / mass], atol=1e-12)


def test_inline_values_and_levels(tmp_path):
    levels = [{"height": "0 km", "gases": {"O3": "20 ppb"}}, {"height": "4 km", "gases": {"O3": "60 ppb"}}]
    _, _, state = initial({"gases": {"CO": "0.1 ppm"}, "levels": levels})
    np.testing.assert_allclose(state.gas[1, 1, :, :2].T * PPB, [[24, 32, 40], [100] * 3])
    _, _, from_file = initial(written(tmp_path, "gases: {CO: 100 ppb}\n"))
    np.testing.assert_allclose(from_file.gas[..., 1], state.gas[..., 1])


def test_a_resolved_case_reads_the_same_files(tmp_path):
    boundary = {
        "files": written(tmp_path, CSV),
        "species": "cmaq",
        "background": "marine-background",
        "year": 2008,
    }
    case = load_case({"start": "2008-05-01T00:00Z", "duration": "1 h", "boundary": boundary})
    assert load_case(case.model_dump(mode="json")).boundary == case.boundary


@pytest.mark.parametrize("given, own", [("o3", "O3"), ("H2O2", "HO2H")])
def test_an_override_under_another_name_is_not_added_to_a_profiles_gas(given, own):
    def start(name):
        return load_case("box-day", {f"initial.gases.{name}": "50 ppb"}).initial.model_dump(mode="json")

    with pytest.raises(InputError, match=f"Write '{own}'"):
        initial(start(given))
    setup, _, state = initial(start(own))
    np.testing.assert_allclose(state.gas[..., setup.tracers.gas(own)] * PPB, 50)
