"""One inventory, written in random legal spellings, reads back the same. Damaged, it gives only InputError."""

import contextlib
import random
import warnings

import netCDF4
import numpy as np
import pytest

from rtm.core.errors import InputError
from tests.inputs.emissions.sources import Run, folder, write_cf
from tests.inputs.emissions.test_published_layouts import EMEP, FINN, MONTHS

MASSES = {
    "kg": 1,
    "Kg": 1,
    "KG": 1,
    "g": 1e-3,
    "µg": 1e-9,
    "Mg": 1e3,
    "t": 1e3,
    "Tonnes": 1e3,
    "kt": 1e6,
    "Gg": 1e6,
}
TIMES = {"s": 1, "sec": 1, "h": 3600, "HR": 3600, "day": 86400, "month": 31 * 86400, "yr": 366 * 86400}
BASES = {"NO2": 0.046006, "NO": 0.030006, "N": 0.014007}
SECTORS = (
    ("ene", "A_PublicPower", "Energy"),
    ("tro", "F_RoadTransport", "road"),
    ("shp", "G_Shipping", "Ships"),
)
AREAS = 6.37e6**2 * np.radians(1) * np.diff(np.sin(np.radians(np.arange(48, 53))))[:, None]


def unit(rng, length=None):
    """A unit of mass per time, and perhaps per area, with its size in SI."""
    (mass, kg), (time, seconds) = rng.choice(list(MASSES.items())), rng.choice(list(TIMES.items()))
    forms = ["{0}/{2}", "{0} {2}-1", "{0} per {2}", "{0}.{2}^-1"]
    if length:
        forms = ["{0}/{1}2/{2}", "{0} {1}-2 {2}-1", "{0} {1}**-2 {2}**-1", "{0}/({1}^2 {2})", "{0}/{1}² {2}"]
    return rng.choice(forms).format(mass, length, time), kg / seconds / {"km": 1e6, "cm": 1e-4}.get(length, 1)


@pytest.mark.parametrize("seed", range(30))
def test_a_grid(tmp_path, seed):
    rng, moles = random.Random(seed), np.random.default_rng(seed).lognormal(size=(3, 4, 4))
    length, basis = rng.choice([None, "m", "km", "cm"]), rng.choice(list(BASES))
    text, size = unit(rng, length)
    values = moles * BASES[basis] / size / (AREAS if length else 1)
    maps = dict(zip((rng.choice(names) for names in SECTORS), values, strict=True))
    if rng.random() < 0.7:
        maps[rng.choice(["sum", "total", "SumAllSectors", "everything"])] = values.sum(axis=0)
    form, order = rng.choice(["{}", "emis_{}", "NOx_{}", "emi_nox_{}"]), rng.choice([1, -1])
    stated = rng.choice([{"molecular_weight": 1e3 * BASES[basis]}, {"long_name": f"NOx reported as {basis}"}])
    y, x = rng.choice([("lat", "lon"), ("latitude", "longitude"), ("Lat", "LONG")])
    with netCDF4.Dataset(
        tmp_path / "in.nc", "w", format=rng.choice(["NETCDF4", "NETCDF3_CLASSIC"])
    ) as dataset:
        dataset.setncattr(
            rng.choice(["substance", "molecule"]), rng.choice(["NOx", "nox", "nitrogen oxides"])
        )
        for name, centres in (
            (y, np.arange(48.5, 52)[::order]),
            (x, np.arange(10.5, 14) - rng.choice([0, 360])),
        ):
            dataset.createDimension(name, 4)
            dataset.createVariable(name, "f4", name)[:] = centres
        for name, field in rng.sample(list(maps.items()), len(maps)):
            turned = rng.random() < 0.5
            stored = dataset.createVariable(
                name if name == "everything" else form.format(name), "f4", (x, y) if turned else (y, x)
            )
            stored[:] = field[::order].T if turned else field[::order]
            stored.setncatts({"units": text} | stated)
    run = Run(folder(tmp_path, pollutant="NOx"), layers=1).advance(1, 1.0)
    read = (run.moles("NO") + run.moles("NO2")).reshape(4, 2, 4, 2).sum(axis=(1, 3))
    np.testing.assert_allclose(read, moles.sum(axis=0), rtol=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_a_table_of_stacks(tmp_path, seed):
    rng, moles = random.Random(seed), np.random.default_rng(seed).lognormal(size=(2, 4))
    (text, size), basis = unit(rng), rng.choice(list(BASES))
    height, metres = rng.choice([("m", 1), ("ft", 0.3048), ("km", 1e3)])
    heading = rng.choice(["{} ({})", "{} [{}]"]).format
    columns = {
        rng.choice(["name", "Facility", "ID"]): ["Unit 1", "#2 Boiler", "007", "Zürich"],
        rng.choice(["lon", "Longitude", "LONG"]): [10.2, 11.2, 12.2, 13.2],
        rng.choice(["lat", "Latitude", "lat (deg N)"]): [48.2] * 4,
        heading(rng.choice(["stack_height", "Stack Height", "STKHT"]), height): np.arange(100, 800, 200)
        / metres,
    }
    rates = {
        f"NOx as {basis}": moles[0] * BASES[basis] / size,
        rng.choice(["CO", "co", "Carbon monoxide"]): moles[1] * 0.02801 / size,
    }
    if rng.random() < 0.4:
        columns = {name: [*values, *values] for name, values in columns.items()}
        columns |= {
            "Pollutant": np.repeat(list(rates), 4),
            "Emission": np.ravel(list(rates.values())),
            "Unit": [text] * 8,
        }
    else:
        columns |= {heading(name, text): values for name, values in rates.items()}
    separator, mark = rng.choice([(",", "."), (";", ","), (";", "."), ("\t", ".")])
    names = rng.sample(list(columns), len(columns))
    rows = [
        [cell if isinstance(cell, str) else f"{cell:.9e}".replace(".", mark) for cell in row]
        for row in (names, *zip(*map(columns.get, names), strict=True))
    ]
    content = rng.choice(["\n", "\r\n"]).join(separator.join(row) for row in rows)
    (tmp_path / "in.csv").write_bytes(content.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    run = Run(folder(tmp_path)).advance(1, 1.0)
    read = [np.diag(field[0, ::2]) for field in (run.moles("NO") + run.moles("NO2"), run.moles("CO"))]
    np.testing.assert_allclose(read, moles, rtol=1e-8)


def damaged(text, rng):
    pieces = [
        "",
        ",",
        ";",
        "\n",
        '"',
        "#",
        "-",
        "nan",
        "inf",
        "1e999",
        "0",
        "9" * 20,
        "\0",
        " ",
        "é",
        "(",
        "x",
    ]
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 1, 3, 40]) :]
    return text


@pytest.mark.parametrize("text", [EMEP, FINN], ids=["EMEP", "FINN"])
def test_damaged_text(tmp_path, text):
    rng = random.Random(0)
    for _ in range(40):
        (tmp_path / "in_2008.txt").write_text(damaged(text, rng))
        with contextlib.suppress(InputError):
            assert np.isfinite(list(Run(folder(tmp_path)).rates().values())).all()


@pytest.mark.parametrize("value", ["", "10", [1.0, 2.0, 3.0]], ids=["empty", "text", "list"])
def test_attributes_of_the_wrong_type(tmp_path, value):
    for name in ("units", "calendar", "bounds", "standard_name", "scale_factor", "valid_min"):
        for owner in ("time", "level", "lat", "ene"):
            levels = {"level": ([0.1, 0.3], {"units": "km"})}
            path = write_cf(tmp_path / "in.nc", {"ene": 1e-9}, time=MONTHS, axes=levels, substance="CO")
            with netCDF4.Dataset(path, "a") as dataset:
                dataset[owner].setncattr(name, value)
            with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
                assert Run(folder(tmp_path)).rates()["a", "CO"] > 0


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "text, separator, kg_a_second",
    [
        (EMEP.partition("Format: ")[2], ";", {"NOx": 100 / 3600}),
        (FINN.replace("not read", "1"), ",", {"CO": 0.02801 / 0.9, "OC": 1 / 900, "NO2": 0.046006 / 900}),
    ],
    ids=["EMEP", "FINN"],
)
def test_published_text_in_any_order_and_case(tmp_path, text, separator, kg_a_second, seed):
    rng = random.Random(seed)
    rows = [line.split(separator) for line in text.splitlines()]
    rows[0] = list(map(rng.choice([str.lower, str.upper]), rows[0]))
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    lines = (separator.join(row[index] for index in order) for row in rows)
    (tmp_path / "in_2008.txt").write_bytes(rng.choice(["\n", "\r\n", "\r"]).join(lines).encode())
    rates = Run(folder(tmp_path)).rates()
    assert {name: rates["a", name] for name in kg_a_second} == pytest.approx(kg_a_second)
    assert not {"VOC", "NMHC"} & {name for _, name in rates}
