"""One synthetic distribution, written in each format and weighting, must read back the same."""

import netCDF4
import numpy as np
import pytest

import rtm
from rtm.core.errors import InputError
from rtm.inputs.observations import describe, read_observations, read_track
from tests.analysis.synthetic_days import lognormal

D = 10 ** ((np.arange(16, 40) + 0.5) / 16)  # nm, 16 channels per decade
N = np.outer([1, 2, 3], lognormal(D, 1000, 50, 1.8))
CLOCKS = ["00:00:00", "00:10:00", "00:20:00"]
TIMES = np.array([f"2018-04-13T{clock}" for clock in CLOCKS], "datetime64[ns]")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def check(path, **options):
    sizes = rtm.read_sizes(path, **options)
    np.testing.assert_allclose(sizes.diameter, D, rtol=5e-3)
    np.testing.assert_allclose(sizes.dndlogd, N, rtol=1e-3)
    assert (sizes.time.values == TIMES).all()
    return sizes


def write(path, rows, separator=",", decimal="."):
    def cell(value):
        return value if isinstance(value, str) else f"{value:.10g}".replace(".", decimal)

    path.write_text("".join(separator.join(map(cell, row)) + "\n" for row in rows), encoding="utf-8")
    return path


@pytest.mark.parametrize("in_columns", [False, True])
@pytest.mark.parametrize(("separator", "decimal"), [(",", "."), ("\t", ","), (";", ",")])
@pytest.mark.parametrize(
    ("units", "weight", "unit", "values"),
    [
        ("dw/dlogDp", "Number", "#/cm³", N),
        ("Concentration (DW)", "Number", "#/cm³", N / 16),
        ("Cumulative Conc.", "Number", "#/cm³", N.cumsum(axis=1) / 16),
        ("% Concentration", "Number", "#/cm³", 100 * N / N.sum(axis=1, keepdims=True)),
        ("dw/dlogDp", "Diameter", "mm/cm³", N * D * 1e-6),
        ("dW/dlogDp", "Surface", "nm²/cm³", N * np.pi * D**2),
        ("Concentration (DW)", "Volume", "µm³/cm³", N / 16 * np.pi / 6 * D**3 * 1e-9),
        ("dw/dlogDp", "Mass", "µg/m³", N * np.pi / 6 * D**3 * 1.2e-9),
    ],
)
def test_aim_exports(tmp_path, in_columns, separator, decimal, units, weight, unit, values):
    settings = [
        ["Sample File", r"C:\data\a.S80"],
        ["Channels/Decade", "16"],
        ["Units", units],
        ["Weight", weight],
    ]
    table = [
        [
            "Sample #",
            "Date",
            "Start Time",
            "Diameter Midpoint",
            *D.round(1),
            "Density(g/cc)",
            f"Total Conc.({unit})",
        ]
    ]
    table += [[i + 1, "04/13/18", CLOCKS[i], "", *values[i], 1.2, N[i].sum() / 16] for i in range(3)]
    check(
        write(
            tmp_path / "a.txt",
            settings + (list(zip(*table, strict=True)) if in_columns else table),
            separator,
            decimal,
        )
    )


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        ([f"{d:.5f}" for d in D], N),
        ([f"{d * 1e-9:.5e}" for d in D[::-1]], N[:, ::-1]),
        ([f"Dp_{d:.3f}nm" for d in D], N),
        ([f"{d / 1e3:.6f} (µm)" for d in D], N),
        ([f"X{d:.3f}" for d in D], N),
        ([f"HYY_DMPS.d{d / 10 ** int(np.log10(d)) * 100:.0f}e{int(np.log10(d)) + 1}" for d in D], N),
        ([f"dN {d / 10 ** (1 / 32):.4f}-{d * 10 ** (1 / 32):.4f} nm" for d in D], N / 16),
        ([f"dN/dlnD {d:.4f} nm" for d in D], N / np.log(10)),
        ([f"dNdlog10Dp_{d:.4f}" for d in D], N),
    ],
)
def test_headings_of_plain_tables(tmp_path, headings, values):
    rows = [["time", *headings], *([f"2018-04-13 {CLOCKS[i]}", *values[i]] for i in range(3))]
    check(write(tmp_path / "a.csv", [["A title"], [], *rows]))


def test_layouts_of_plain_tables(tmp_path):
    stamps = [f"2018-04-13 {clock}" for clock in CLOCKS]
    check(write(tmp_path / "turned.csv", [["Dp (nm)", *stamps], *zip(D, *N, strict=True)]))
    long = ([stamps[i], d, n] for i in range(3) for d, n in zip(D, N[i], strict=True))
    check(write(tmp_path / "long.csv", [["time", "diameter (nm)", "dNdlogDp"], *long]))
    check(write(tmp_path / "unnamed.csv", [["", *D], *([stamps[i], *N[i]] for i in range(3))]))
    per_channel = ([stamps[i], N[i].sum() / 16, *N[i] / 16] for i in range(3))
    check(write(tmp_path / "totals.csv", [["time", "total", *D], *per_channel]))


@pytest.mark.parametrize(
    ("name", "day", "corner", "options"),
    [
        ("dm180413.sum", 103, [0, 0], {}),
        ("dm180413.sum", 102, [0, 0], {}),  # days counted from zero
        ("scans.sum", 103, [0, 0], {"year": 2018}),
        ("nais.sum", 737163, [1, 0], {}),
        ("nais.sum", 737163, ["NaN", "NaN"], {}),
    ],
)
@pytest.mark.parametrize(("separator", "decimal"), [("  ", "."), (";", ",")])
def test_sum_files(tmp_path, name, day, corner, options, separator, decimal):
    rows = [
        [*corner, *D * 1e-9],
        *([f"{day + i / 144:.7f}".replace(".", decimal), N[i].sum() / 16, *N[i]] for i in range(3)),
    ]
    check(write(tmp_path / name, [["DMPS at the mast"], *rows], separator, decimal), **options)


def test_what_is_assumed_is_said(tmp_path):
    path = write(
        tmp_path / "scans.sum",
        [[0, 0, *D], *([103 + i / 144, N[i].sum() / 16, *N[i]] for i in range(3))],
        " ",
    )
    with pytest.warns(UserWarning) as caught:
        assert set(rtm.read_sizes(path).assumed.split()) == {"time_zone", "year"}
    assert "assumed UTC" in str(caught[0].message) and "assumed the year" in str(caught[1].message)
    assert rtm.read_sizes(path, year=2018, time_zone="UTC+2").time[0] == np.datetime64("2018-04-12T22:00")


def test_daily_files_are_joined(tmp_path):
    for i in range(3):
        write(tmp_path / f"part{2 - i}.csv", [["time", *D], [f"2018-04-13 {CLOCKS[i]}", *N[i]]])
    check(tmp_path / "part*.csv")


def ebas_lines():
    variables = ["end_time of measurement, days from the file reference point"]
    variables += [f"particle_number_size_distribution, 1/cm3, D={d:.2f}nm" for d in D] + ["numflag, no unit"]
    comments = ["Data definition: EBAS_1.1", "Station longitude: 24.3", "Station latitude: 61.8", "names"]
    header = [
        "a",
        "b",
        "c",
        "d",
        "1 1",
        "2018 01 01 2019 01 01",
        "0",
        "days from file reference point",
        str(len(variables)),
    ]
    header += [
        " ".join(["1", *["0.1"] * len(D), "1"]),
        " ".join(["99999.9"] * len(variables)),
        *variables,
        "0",
        "4",
        *comments,
    ]
    flags = ["0.000000", "0.640456", "0.456100"]  # valid; invalid; invalid, but checked and accepted
    rows = [" ".join(map(str, [102 + i / 144, 102 + (i + 1) / 144, *N[i] * 10, flags[i]])) for i in range(3)]
    return [f"{len(header) + 1} 1001", *header, *rows]


def test_ebas_scales_and_flags(tmp_path):
    (path := tmp_path / "a.nas").write_text("\n".join(ebas_lines()))
    assert check(path).lon == 24.3
    assert rtm.read_sizes(path, drop_flagged=True).dndlogd.isnull().all("diameter").values.tolist() == [
        False,
        True,
        False,
    ]
    path.write_text("\n".join(ebas_lines()[:20]))
    assert "cut short" in describe(path)["notes"][0]


def test_netcdf_with_sizes_first_and_in_metres(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, values, units in (
            ("dp", D * 1e-9, "m"),
            ("t", [0, 10, 20], "minutes since 2018-04-13 02:00 +02:00"),
        ):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,)).units = units
            file[name][:] = values
        file.createVariable("pnsd", "f8", ("dp", "t")).setncatts({"long_name": "dN/dlogDp", "units": "m-3"})
        file["pnsd"][:] = N.T * 1e6
    check(tmp_path / "a.nc")


def test_counters_are_no_channels_and_tracks_get_their_units(tmp_path):
    names = ["time (UTC)", "Longitude", "Latitude", "GPS_alt (ft)", "N3", "N10", "N25", "N50", "N100"]
    path = write(
        tmp_path / "a.csv", [names, *([f"2018-04-13 {c}", 350, 50, 1000, 5, -9999, 3, 2, 1] for c in CLOCKS)]
    )
    assert "dndlogd" not in read_observations(path)
    track = read_track(path)
    assert (track.lon[0], track.altitude[0], track.N10.count()) == (-10, pytest.approx(304.8), 0)
    with pytest.raises(InputError, match="no size distribution"):
        rtm.read_sizes(path)
