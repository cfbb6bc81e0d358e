"""Seeded properties: any legal spelling gives the same values, and any damage gives values or an InputError."""

import random
import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.observations import ReadOptions, describe, read_observations
from rtm.inputs.tables import read_table
from tests.inputs.observations.samples import CPC, NETWORKS, SIZERS

ZONES = {"UTC": 0, "GMT": 0, "UTC+2": 2, "UTC-05:00": -5, "CEST": 2, "UTC+5:30": 5.5, "Asia/Tokyo": 9}
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%d %B %Y", "%d-%m-%Y"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%H:%M:%S.000"]


class Spelling:
    """One way to save a table, drawn at random."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.separator = self.pick([",", ";", "\t", "|", ", "])
        self.decimal = "." if "," in self.separator else self.pick(".,")
        self.form = self.pick(["{:.3f}", "{:.8e}", "{:.8E}", "{:+.4f}", "{:.10g}"])
        if self.decimal == "," and self.separator != ";":
            self.form = "{:.4f}"  # 1,234 throughout is ambiguous, and refused
        self.quoted, self.missing = (
            self.pick([False, False, True]),
            self.pick(["", "NaN", "NA", "n/a", "#N/A"]),
        )
        self.case = self.pick([str, str.lower, str.upper])
        first = datetime(
            self.random.randint(1995, 2030), self.random.randint(1, 12), self.random.randint(13, 27)
        )
        self.times = [first + timedelta(minutes=90 * k) for k in range(self.random.randint(3, 20))]
        self.zone, self.style = self.pick(list(ZONES)), self.pick(["offset", "one", "two", "parts", "since"])
        self.date, self.clock = self.pick(DATES), self.pick(CLOCKS)

    def number(self, value):
        return self.missing if np.isnan(value) else self.form.format(value).replace(".", self.decimal)

    def heading(self, name, unit):
        return self.pick(["{} ({})", "{} [{}]", "{}({})"]).format(name, unit)

    def values(self, *shape):
        values = np.random.default_rng(self.random.getrandbits(32)).uniform(0, 900, shape).round(3)
        values[1:].flat[self.random.randrange(values[1:].size)] = np.nan
        return values

    def time_headings(self):
        time, date = self.case("Time"), self.case("Date")
        return {
            "offset": [time],
            "one": [self.heading(time, self.zone)],
            "two": [date, self.heading(time, self.zone)],
            "parts": [*map(self.case, ("Year", "Month", "Day")), self.heading("Hour", self.zone), "Minute"],
            "since": ["time (minutes since 1990-01-01 00:00 UTC)"],
        }[self.style]

    def time_cells(self, time):
        hours = ZONES[self.zone]
        local = time + timedelta(hours=hours)
        return {
            "offset": [
                f"{local:%Y-%m-%dT%H:%M:%S}{'+-'[hours < 0]}{int(abs(hours)):02}:{int(hours % 1 * 60):02}"
            ],
            "one": [local.strftime(f"{self.date} {self.clock}")],
            "two": [local.strftime(self.date), local.strftime(self.clock)],
            "parts": [str(part) for part in local.timetuple()[:5]],
            "since": [str((time - datetime(1990, 1, 1)) // timedelta(minutes=1))],
        }[self.style]

    def save(self, path, rows):
        tail = self.pick(["", "", self.separator.strip(" ")])
        lines = [self.separator.join(f'"{c}"' if self.quoted else c for c in row) + tail for row in rows]
        if self.pick([False, True]):
            lines.insert(self.random.randint(2, len(lines)), self.pick(["", "# a remark"]))
        lines[:0] = self.pick([[], [], ["Synthetic data", ""], ["# Synthetic", "# version 2"]])
        end = self.pick(["\n", "\r\n", "\r"])
        encoding = self.pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        path.write_bytes((end.join(lines) + self.pick(["", end, 2 * end])).encode(encoding))
        return path

    def check_times(self, found):
        assert found.astype("datetime64[s]").tolist() == self.times


@pytest.mark.parametrize("seed", range(60))
def test_a_table_of_series(tmp_path, seed):
    way = Spelling(seed)
    units = {"SO2": "µg/m³", "T": "°C", "O3": "ppb"}
    values = way.values(len(way.times), 3)
    rows = [[*way.time_headings(), *(way.heading(way.case(name), unit) for name, unit in units.items())]]
    rows += [
        [*way.time_cells(time), *map(way.number, row)] for time, row in zip(way.times, values, strict=True)
    ]
    table = read_table(way.save(tmp_path / "a.csv", rows), Notes())
    way.check_times(table.times())
    np.testing.assert_array_equal(table.matrix(list(units), missing=True), values)
    assert [table.unit(name) for name in units] == list(units.values())


@pytest.mark.parametrize("seed", range(100, 130))
def test_a_size_distribution(tmp_path, seed):
    way, diameters = Spelling(seed), [3.5, 7, 14, 28, 56, 112.5]
    form, scale = way.pick(
        [("{:g}", 1), ("{:g} nm", 1), ("Dp_{:g}nm", 1), ("{:g} µm", 1e-3), ("{:.4e}", 1e-9)]
    )
    values = way.values(len(way.times), 6)
    rows = [[*way.time_headings(), *(form.format(d * scale).replace(".", way.decimal) for d in diameters)]]
    rows += [
        [*way.time_cells(time), *map(way.number, row)] for time, row in zip(way.times, values, strict=True)
    ]
    data = read_observations(
        way.save(tmp_path / "a.csv", rows), ReadOptions(quantity="dN/dlogD", notes=Notes())
    )
    way.check_times(data.time.values)
    np.testing.assert_allclose(data.diameter, diameters)
    np.testing.assert_allclose(data.dndlogd, values)


@pytest.mark.parametrize("seed", range(200, 230))
def test_a_network_long_or_wide(tmp_path, seed):
    way = Spelling(seed)
    codes = way.pick([["007", "060371103"], ["Väst", "Öst 2"], ["1e3", "2.50"], ["DE0044R", "FI0050R"]])
    lons, values = [-3.25, 24.5], way.values(len(way.times), 2, 2)
    west, long = way.pick([False, True]), way.pick([False, True])
    head = [
        way.pick(["station", "Site", "site_id", "Station Code"]),
        "lon (deg W)" if west else "Longitude",
        "lat",
    ]
    head += [way.pick(["parameter", "Pollutant"]), "value", "unit"] if long else ["O3 (ppb)", "NO2 [ppb]"]
    rows = []
    for t, s in np.ndindex(values.shape[:2]):
        about = [
            *way.time_cells(way.times[t]),
            codes[s],
            way.number(lons[s] * (1 - 2 * west)),
            way.number(50.5),
        ]
        o3, no2 = map(way.number, values[t, s])
        rows += [[*about, "O3", o3, "ppb"], [*about, "NO2", no2, "ppb"]] if long else [[*about, o3, no2]]
    way.random.shuffle(rows)
    path = way.save(tmp_path / "a.csv", [way.time_headings() + head, *rows])
    data = read_observations(path, ReadOptions(notes=Notes())).sel(station=codes)
    way.check_times(data.time.values)
    assert data.lon.values.tolist() == lons and data.O3.units == "ppb"
    np.testing.assert_allclose(np.stack([data.O3.T, data.NO2.T], axis=2), values)


SAMPLES = {name: "\n".join(text.split("\n")[:40]) for name, text in NETWORKS.items()}
SAMPLES |= {name: text for name, (text, *_) in SIZERS.items()} | {"CPC": CPC}
_JUNK = ["", "0", "-1", "1e999", "nan", "99999999999999999999", '"', ",", ";", "\t", "|", "\n", ":", "#", "(", "²",
         "24:00", "00/00/00", "1e-320", " ", "time", "lon", "value", "valid", "unit", "station", "-999"]  # fmt: skip


def damaged(text, generator):
    """With up to four words, lines or ends lost, replaced or repeated."""
    for _ in range(generator.randint(1, 4)):
        parts = re.split(generator.choice([r"(\W)", r"([,\t|\n])", r"(\n)"]), text)
        at = int(len(parts) * generator.random() ** generator.choice([1, 3]))
        new = generator.choice([generator.choice(_JUNK), generator.choice(parts), 2 * parts[at]])
        if (chance := generator.random()) < 0.2:
            parts = [new if part == parts[at] else part for part in parts]
        parts[at : None if chance > 0.9 else at + 1] = [new]
        text = "".join(parts)
    return text


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_an_input_error_at_worst(tmp_path, name):
    generator, refused = random.Random(name), 0
    for _ in range(12):
        (tmp_path / "a.txt").write_text(damaged(SAMPLES[name], generator), encoding="utf-8")
        try:
            read_observations(tmp_path / "a.txt", ReadOptions(notes=Notes()))
        except InputError:
            refused += 1
            describe(tmp_path / "a.txt")
    assert refused
