"""Tells the formats of initial and boundary files apart by their content."""

from collections.abc import Sequence
from pathlib import Path

from rtm.core.errors import InputError
from rtm.inputs.boundary.cf_fields import read_cf
from rtm.inputs.boundary.cmaq_profile import read_cmaq_profile
from rtm.inputs.boundary.ioapi_files import is_ring, read_ioapi
from rtm.inputs.boundary.parent_run import ParentRun, holds_fields, is_run_output, read_parent
from rtm.inputs.boundary.source import Source
from rtm.inputs.boundary.wrf_chem import read_wrf_chem
from rtm.inputs.ioapi import is_ioapi
from rtm.inputs.netcdf import find_files, is_netcdf, open_netcdf
from rtm.inputs.wrf_files import is_wrf

_TEXT, _RUN, _OTHER_OUTPUT, _RING, _GRIDDED, _WRF, _CF = range(7)


def open_source(patterns: Sequence[str | Path], tag: str) -> Source:
    """`tag` is "initial" or "boundary"."""
    paths = find_files(patterns, tag)
    kinds = {path: _kind(path) for path in paths}
    found = set(kinds.values())
    if _RUN in found:
        return read_parent([path for path in paths if kinds[path] == _RUN or _is_damaged_part(path, kinds)])
    if _OTHER_OUTPUT in found:
        raise InputError(
            f"{paths[0]}: this is not the fields of a 3-D run. Give `{tag}` that run's directory."
        )
    if found == {_TEXT} and len(paths) == 1:
        return _read_text_file(paths[0])
    if found == {_TEXT}:
        raise InputError(
            f"{tag}: {paths[0]} is one of {len(paths)} files, none of them NetCDF. Name one profile."
        )
    if found == {_WRF}:
        return read_wrf_chem(paths)
    if not found & {_RING, _GRIDDED}:
        return read_cf(paths)
    # ICON and BCON files are usually kept together, with a GRIDDESC.
    other = _GRIDDED if tag == "boundary" else _RING
    passed = [
        path
        for path in paths
        if path.name.startswith("GRIDDESC") or ({_RING, _GRIDDED} <= found and kinds[path] == other)
    ]
    source = read_ioapi(
        sorted((path for path in paths if path not in passed), key=lambda path: kinds[path] == _CF)
    )
    source.remarks += [f"{path} is passed over." for path in passed]
    return source


def open_run_among(patterns: Sequence[str | Path]) -> ParentRun | None:
    """None unless the files are a run's, and can be read. What is wrong with them is `open_source`'s to tell."""
    try:
        paths = [path for path in find_files(patterns, "boundary") if _kind(path) == _RUN]
        return read_parent(paths) if paths else None
    except InputError:
        return None


def _kind(path: Path) -> int:
    if not is_netcdf(path):
        return _TEXT
    with open_netcdf(path) as dataset:
        if is_run_output(dataset):
            return _RUN if holds_fields(dataset) else _OTHER_OUTPUT
        if is_wrf(dataset):
            return _WRF
        return (_RING if is_ring(dataset) else _GRIDDED) if is_ioapi(dataset) else _CF


def _is_damaged_part(path: Path, kinds: dict[Path, int]) -> bool:
    """A run's directory holds much else, which is passed over; a file of fields that is unreadable is not."""
    return kinds[path] == _TEXT and path.match("fields_*.nc")


def _read_text_file(path: Path) -> Source:
    with path.open("rb") as file:
        start = file.read(64)
    if start.startswith((b"GRIB", b"PK", b"\x1f\x8b", b"version https://git-lfs")):
        open_netcdf(path)  # refuses it, and says what to do
    return read_cmaq_profile(path)
