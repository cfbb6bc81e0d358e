"""Instruments' exports, and files that are known but not read."""

import gzip
import zipfile

import numpy as np
import pytest
import xarray as xr

import rtm
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.inspection import describe
from rtm.inputs.observations import ReadOptions, read_observations
from tests.inputs.observations.samples import CPC, NETWORKS, SIZERS


def read(path, text, **options):
    if text is not None:
        path.write_text(text, encoding="cp1252")
    notes = Notes()
    return read_observations(path, ReadOptions("UTC", notes=notes, **options)), " ".join(notes.warnings)


def per_channel(data):
    return data.dndlogd.values * np.log10(data.diameter_bounds[:, 1] / data.diameter_bounds[:, 0]).values


@pytest.mark.parametrize("name", SIZERS)
def test_sizers(tmp_path, name):
    text, kind, ends = SIZERS[name]
    data, warnings = read(tmp_path / "a.txt", text)
    np.testing.assert_allclose(per_channel(data), [[10, 20, 30, 40]] * 3, rtol=1e-6)
    np.testing.assert_allclose(data.diameter[[0, -1]], ends)
    assert data.diameter.long_name == f"{kind} diameter"
    assert (data.time.values.astype("datetime64[h]") == np.datetime64("2020-05-14T09")).all()
    assert "marked" not in warnings and "assumed" not in warnings


def test_a_status_word_that_is_not_zero_is_reported(tmp_path):
    text = SIZERS["APS"][0].replace("0000 0000 0000 0000", "0000 0000 0000 0100", 1)
    assert "marked 1 with" in read(tmp_path / "a.txt", text)[1]


def test_volume_with_no_unit_is_refused_and_the_advice_gives_the_number(tmp_path):
    volumes = ",".join(str(7 * np.pi / 6 * (d / 1e3) ** 3) for d in (10, 20, 40))
    text = f"dV/dlogDp\ntime,10 nm,20 nm,40 nm\n2020-05-14 09:00,{volumes}\n2020-05-14 09:10,{volumes}\n"
    with pytest.raises(InputError, match="--quantity 'dV/dlogD um3/cm3'"):
        read(tmp_path / "a.csv", text)
    np.testing.assert_allclose(read(tmp_path / "a.csv", None, quantity="dV/dlogD um3/cm3")[0].dndlogd, 7)


def test_a_counter_runs_through_midnight(tmp_path):
    data, _ = read(tmp_path / "a.txt", CPC)
    assert data["N2.5"].values.tolist() == [700, 800, 900]
    assert data.time.values[-1] == np.datetime64("2020-05-15T00:00:01")
    with pytest.raises(InputError, match=r"TSI CPC\) holds no size distribution"):
        rtm.read_sizes(tmp_path / "a.txt", time_zone="UTC")


@pytest.mark.parametrize("drop", [True, False])
def test_a_flag_for_a_whole_scan(tmp_path, drop):
    about = {"bit_1_assessment": "Indeterminate", "bit_2_assessment": "Bad"}
    xr.Dataset(
        {
            "dN_dlogDp": (("time", "diameter"), np.full((3, 4), 5.0), {"units": "1/cm^3"}),
            "qc_dN_dlogDp": ("time", [0, 1, 2], about),
        },
        {
            "time": ("time", [0, 60, 120], {"units": "seconds since 2020-05-14 00:00:00"}),
            "diameter": ("diameter", [10.0, 20, 40, 80], {"units": "nm"}),
        },
    ).to_netcdf(tmp_path / "a.nc")
    data, warnings = read(tmp_path / "a.nc", None, drop_flagged=drop)
    assert data.dndlogd.isnull().sum("diameter").values.tolist() == [0, 0, 4 * drop]
    assert "flagged invalid" in warnings


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("AERONET Version 3;\nPlace\nDate(dd:mm:yyyy),AOD_500nm\n14:05:2020,0.1\n", "AERONET"),
        ("State Code,Date GMT,Mean Including All Data\n06,2020-05-14,0.03\n", "AQS 8-hour"),
        (NETWORKS["UK-AIR selection"].replace("Hourly measurement", "Daily Max"), "UK-AIR statistics"),
        (SIZERS["ELPI"][0].replace("Number (1/cm³)", "Current (fA)"), "ELPI"),
        (SIZERS["FMPS"][0].replace("dN/dlogDp [#/cm³]", "Raw current [fA]"), "FMPS"),
    ],
    ids=lambda text: text[:12],
)
def test_a_format_that_is_not_read_is_named(tmp_path, text, name):
    with pytest.raises(InputError, match=name):
        read(tmp_path / "a.txt", text)
    found = describe(tmp_path / "a.txt")
    assert name in found["format"] and not found["usable"]


def test_inspect_gives_the_fault_of_a_networks_table(tmp_path):
    (tmp_path / "a.csv").write_text(NETWORKS["OpenAQ"].replace("0.002", "0.0o2", 1))
    found = describe(tmp_path / "a.csv")
    assert found["format"] == "OpenAQ" and "line 3" in found["notes"][0]


def test_a_line_of_zero_bytes_is_named_and_the_rest_is_read_without_it(tmp_path):
    lines = SIZERS["GRIMM"][0].split("\n")
    lines[3] = "\0" * 40
    with pytest.raises(InputError, match="line 4 is damaged"):
        read(tmp_path / "a.txt", "\n".join(lines))
    assert read(tmp_path / "a.txt", "\n".join(lines[:3] + lines[4:]))[0].sizes["time"] == 2


def test_packed_downloads(tmp_path):
    plain, _ = read(tmp_path / "a.csv", text := NETWORKS["AQS hourly"])
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(text.encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", text)
    assert plain.station.values.tolist() == ["060370002", "060371103"]
    for name in ("a.csv.gz", "a.zip"):
        xr.testing.assert_equal(read(tmp_path / name, None)[0], plain)


@pytest.mark.parametrize(
    ("other", "cause"), [("[Content_Types].xml", "Excel workbook"), ("b.csv", "of 2 files")]
)
def test_archives_that_are_not_one_text(tmp_path, other, cause):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", "")
        archive.writestr(other, "")
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "a.zip", None)


def test_parquet(tmp_path):
    pytest.importorskip("pyarrow")
    import pandas as pd

    plain, _ = read(tmp_path / "a.csv", NETWORKS["EEA download"])
    pd.read_csv(tmp_path / "a.csv", parse_dates=["Start", "End"]).to_parquet(tmp_path / "a.parquet")
    xr.testing.assert_allclose(read(tmp_path / "a.parquet", None)[0], plain)
