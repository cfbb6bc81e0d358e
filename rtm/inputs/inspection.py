"""Asks each reader in turn whether a file is its own."""

from importlib import import_module
from pathlib import Path
from typing import Any

from rtm.core.errors import InputError

# From the most particular to the most general: observations take any table with dates.
_READERS = ("meteorology", "boundary", "own_output", "emissions", "observations", "meteorology.unread")


def describe(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"{path}: {'is a folder; name one file' if path.is_dir() else 'no such file'}.")
    for reader in _READERS:
        if description := import_module(f"rtm.inputs.{reader}").describe(path):
            if description.get("format") == "WRF" and import_module("rtm.inputs.boundary").describe(path):
                description["notes"].append(
                    "It holds WRF-Chem's species, so `initial` and `boundary` take it too."
                )
            return {"file": str(path)} | description
    raise InputError(
        f"{path}: is no weather, emission, boundary, measurement or output file of a format that rtm knows."
    )
