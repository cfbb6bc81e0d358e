import csv

import numpy as np
import pytest
import xarray as xr

import rtm
from rtm.analysis.events import EventOptions, analyse_days, event_table
from rtm.analysis.events.sinks import Air
from rtm.inputs.observations import read_observations
from tests.analysis.synthetic_days import as_sizes, background, lognormal, random_day, synthetic_day

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HOURS, D = np.arange(144) / 6, np.geomspace(3, 800, 45)


def first_day(data):
    return event_table(analyse_days(data)).iloc[0]


def with_mode(number, median, seed=0):
    new = lognormal(D, np.reshape(number, (-1, 1)), np.reshape(median, (-1, 1)), 1.3)
    return as_sizes(
        HOURS, D, (new + background(D)) * np.random.default_rng(seed).lognormal(0, 0.15, (144, 45))
    )


@pytest.mark.parametrize("seed", range(24))
def test_known_rates_are_recovered(seed):
    data, (rate, growth, start, length) = random_day(seed)
    day = first_day(data)
    assert (day["class"], day.events) == ("event", 1)
    assert day.formation_rate == pytest.approx(rate, rel=0.15)
    assert day["J3"] == pytest.approx(rate * length / 24, rel=0.15)
    assert day.growth_rate_max_concentration == pytest.approx(growth, rel=0.15)
    assert day.growth_rate_mode_fit == pytest.approx(growth, rel=0.15)
    assert int(day.start[11:13]) + int(day.start[14:16]) / 60 == pytest.approx(start, abs=0.35)


def test_survival_is_that_of_the_growth_equation():
    data, survived = synthetic_day(rate=0.08, growth=4)  # too few to scavenge each other
    day = first_day(data)
    assert day.survival_50 == pytest.approx(survived, rel=0.15)
    assert day["J50"] == pytest.approx(day["J3"] * day.survival_50)
    assert (day.survival_100 < day.survival_50, day.extrapolated) == (True, "J100")


@pytest.mark.parametrize(("rate", "strength"), [(0.8, "weak"), (3, "moderate"), (9, "strong")])
def test_strength_follows_gaydos(rate, strength):
    assert first_day(synthetic_day(rate=rate)[0]).strength == strength


def test_days_that_are_no_events():
    between = (HOURS > 9) & (HOURS < 15)
    assert first_day(with_mode(0, 10))["class"] == "non-event"
    assert first_day(with_mode(3000, 15 + HOURS))["class"] == "non-event"  # yesterday's mode grows on
    assert first_day(with_mode(3000 * between, 12))["class"] == "undefined"  # no growth
    assert first_day(with_mode(9000 * (np.abs(HOURS - 8) < 0.6), 10))["class"] == "undefined"  # traffic
    assert first_day(with_mode(0, 10).isel(time=~between))["class"] == "too little data"
    assert first_day(synthetic_day()[0].sel(diameter=slice(20, None)))["class"] == "too little data"


def test_an_event_belongs_to_the_local_day_on_which_it_starts():
    data, _ = synthetic_day(start=22, hours=48)
    assert [day.kind for day in analyse_days(data)] == ["event", "non-event"]
    table = event_table(analyse_days(data, EventOptions(utc_offset=10)))
    assert table.start[1].startswith("2020-05-02T08:0") and table.start[1].endswith("+10:00")


def test_damaged_records_never_crash():
    rng = np.random.default_rng(0)
    data, _ = synthetic_day(hours=30)
    for _ in range(40):
        values = data.dndlogd * rng.choice([0, 1, 1, 1e6]) + rng.normal(
            0, rng.choice([0, 3000]), data.dndlogd.shape
        )
        holed = data.assign(dndlogd=values.where(rng.random(values.shape) > rng.choice([0, 0.3, 0.9])))
        first = rng.integers(170)
        cut = holed.isel(
            time=slice(first, first + rng.integers(1, 180), rng.integers(1, 9)),
            diameter=slice(rng.integers(15), rng.integers(16, 41)),
        )
        assert not (event_table(analyse_days(cut)).formation_rate <= 0).any()


def test_coagulation_has_the_kinetic_and_the_continuum_limit():
    thermal, mass = 1.380649e-23 * 300, 1500 * np.pi / 6 * 2e-9**3
    kinetic = np.pi * 2e-9**2 * np.sqrt(16 * thermal / (np.pi * mass))
    smoluchowski = 8 * thermal / (3 * 1.846e-5)
    sizes = np.array([2.0, 5e4])
    found = np.diag(Air(300, 101325).coagulation(sizes, sizes))
    np.testing.assert_allclose(found * 1e-6, [kinetic, smoluchowski], rtol=0.01)


def test_days_labelled_by_su_et_al_2022(shared):
    folder = shared / "data" / "observations" / "smear-csv"
    found = event_table(analyse_days(rtm.read_sizes(folder / "hyytiala_events.csv"))).set_index("date")[
        "class"
    ]
    classes = {"Ia": "event", "Ib": "event", "II": "event", "bad-data": "too little data"}
    with (folder / "labels.csv").open() as file:
        assert found.to_dict() == {
            row["date"]: classes.get(row["label"], row["label"]) for row in csv.DictReader(file)
        }
    for name in ("hyytiala_gr.csv", "varrio_gr.csv"):
        assert {day.kind for day in analyse_days(rtm.read_sizes(folder / name))} == {"event"}


def test_hyytiala_day(shared):
    folder = shared / "data" / "observations" / "hyytiala-2018-04-11"
    sizes = rtm.read_sizes(folder / "dm180411.sum", time_zone="UTC+2")
    day = first_day(sizes)
    assert "09:00" < day.start[11:16] < "11:30"
    assert 1.5 < day.growth_rate < 3.6
    assert day.peak_number == pytest.approx(11000, rel=0.02)
    widths = np.log10(sizes.diameter_bounds[:, 1] / sizes.diameter_bounds[:, 0])
    sink = sizes.dndlogd @ xr.DataArray(widths * Air(276.5, 100880).acid_uptake(sizes.diameter.values))
    assert sink.mean() == pytest.approx(0.00385, rel=0.03)  # computed apart, with the same formula
    station = read_observations(folder / "env180411.csv")["SMEAR_CS.dat"][:144]
    assert np.corrcoef(sink, station)[0, 1] > 0.97


def test_a_mode_whose_peak_stays_at_the_smallest_size_is_followed_by_its_edge():
    """Particles formed all day grow at 1 nm/h, but are lost within the hour."""
    hours, diameter = np.arange(0, 24, 1 / 6), np.geomspace(3.1, 800, 60)
    age = (diameter - 3) / 1.0
    new = 4e4 * np.exp(-age) * ((hours[:, None] - age > 8) & (hours[:, None] - age < 22))
    day = event_table(analyse_days(as_sizes(hours, diameter, new + background(diameter)))).iloc[0]
    assert day["class"] == "event" and day.growth_rate_appearance == pytest.approx(1.0, rel=0.15)
    together = 4e4 * np.exp(-age) * ((hours[:, None] > 8) & (hours[:, None] < 22))
    assert analyse_days(as_sizes(hours, diameter, together + background(diameter)))[0].kind == "undefined"
