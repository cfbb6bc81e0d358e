"""Recognises an emission file by its content."""

import re
from pathlib import Path
from typing import Any

from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.emissions import cf_axes
from rtm.inputs.emissions.cf import read_cf
from rtm.inputs.emissions.emep import HEADER, read_emep
from rtm.inputs.emissions.finn import is_finn, read_finn
from rtm.inputs.emissions.model_ready import read_ioapi, read_wrfchemi, wrfchemi_names
from rtm.inputs.emissions.point_files import read_point_netcdf, read_point_table
from rtm.inputs.emissions.tno import is_tno, read_tno
from rtm.inputs.emissions.variables import Contents
from rtm.inputs.ioapi import is_ioapi
from rtm.inputs.netcdf import is_netcdf, open_netcdf
from rtm.inputs.wrf_files import is_wrf

_BINARY_STARTS = (b"GRIB", b"PK\x03\x04", b"\x1f\x8b", b"version https://git-lfs")
_NOT_READ = {  # by how the file starts
    r"\APK\x03\x04(?s:.*)(\[Content_Types\]|xl/|docProps/|_rels/|opendocument)": "is a spreadsheet. Save it as CSV",
    r"\A#FORMAT[ =]+FF10|\A#(ORL|IDA)\b": "is an inventory for SMOKE. Give its gridded output, or the stacks as CSV",
    r"\A(?s:.{4})(E   M   I   S   S|P   T   S   O   U)": "is a binary CAMx file. Convert it to gridded IOAPI",
    r"\A[A-Z]{2,4};\d{4};[^;]+;[^;]+;[A-Za-z ]+;": "holds EMEP's national totals. Download the gridded emissions",
    r"\A(Country_iso,Sector|em,(country|iso),)": "holds CEDS's national totals. Download the gridded emissions",
}


def read_contents(
    path: Path, notes: Notes, period: tuple[float, float] | None = None, year: int | None = None
) -> Contents:
    """The file's variables; none if it is a format's companion, such as GRIDDESC or a file of cell areas."""
    if not is_netcdf(path):
        with path.open("rb") as file:
            start = file.read(4096)
        if start.lstrip().startswith((b"' '", b"! coords")):
            return Contents("GRIDDESC", [])
        text = start.removeprefix(b"\xef\xbb\xbf").decode("latin-1").replace("\r", "\n")
        for form, what in _NOT_READ.items():
            if re.search(form, text):
                raise InputError(f"{path}: rtm does not read this format. It {what}.")
        if is_finn(text.partition("\n")[0]):
            return read_finn(path, notes, period, year)
        if HEADER.search(text):
            return read_emep(path, notes)
        if start and not start.startswith(_BINARY_STARTS) and not path.suffix.startswith(".nc"):
            return read_point_table(path, notes, period)
    with open_netcdf(path) as dataset:  # explains what else a file is
        return _netcdf_contents(dataset, path)


def _netcdf_contents(dataset: Any, path: Path) -> Contents:
    if any(name.startswith("ebu_in_") for name in dataset.variables):
        raise InputError(
            f"{path}: is WRF-Chem's wrffirechemi, which rtm does not read. Give FINN's own files."
        )
    if {"genveg", "bmass", "polyid"} <= set(dataset.variables):
        raise InputError(
            f"{path}: is FINN's NetCDF list of fires, which rtm does not read. Give its text or gridded files."
        )
    if {"emissions", "ancill"} <= set(dataset.groups):
        raise InputError(
            f"{path}: is GFED's dry matter, which rtm does not read. Multiply it by emission factors, and save "
            "the fluxes on a CF grid."
        )
    if is_tno(dataset):
        return read_tno(dataset, path)
    if is_ioapi(dataset):
        if "MSFX2" in dataset.variables or "MSFD2" in dataset.variables:
            return Contents("MCIP grid", [])
        if {"TSTEP", "LAY", "ROW", "COL"} <= set(dataset.dimensions):
            return read_ioapi(dataset, path)
    elif is_wrf(dataset):
        if "XLAT_M" in dataset.variables:
            return Contents("geo_em", [])
        if wrfchemi_names(dataset) and "U" not in dataset.variables:
            return read_wrfchemi(dataset, path)
    elif axes := cf_axes.horizontal_axes(dataset):
        return read_cf(dataset, path, *axes)
    else:
        lon, lat = cf_axes.find_coordinate(dataset, "lon"), cf_axes.find_coordinate(dataset, "lat")
        if lon is not None and lat is not None:
            return read_point_netcdf(dataset, path, lon, lat)
    raise InputError(
        f"{path}: is not an emission file that rtm knows. It reads CF grids with one-dimensional coordinates, "
        "TNO source lists, EMEP's and FINN's text, gridded IOAPI files, wrfchemi files and point sources. "
        "`rtm inspect` says what it is."
    )
