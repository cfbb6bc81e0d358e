"""Sector names, and the look-up of a sector in a table."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from rtm.config.yaml_files import read_yaml
from rtm.core.shipped import shipped_file

Row = TypeVar("Row")

ALL = "all"  # the sector of a file that has none
_TOTAL = re.compile(r"(grand|national|sectors?)?(sum|tot|totals?|all)(of)?(all)?(sectors?|sources)?")


def name_key(name: str) -> str:
    """Names that differ in case or punctuation alone are the same: PM2.5, pm2_5, PM25."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold()) or name


@cache
def _sectors() -> dict[str, Any]:
    return read_yaml(shipped_file("emissions", "sectors"))


@cache
def _by_key() -> dict[str, str]:
    return {
        name_key(name): sector
        for sector, entry in _sectors().items()
        for name in (sector, *entry.get("names", ()))
    }


def known_sector(name: str) -> str | None:
    return _by_key().get(name_key(name))


def sector_name(name: str) -> str:
    """The shipped name of a sector, or else the name as it is."""
    return known_sector(name) or name.strip()


def wider_sector(sector: str) -> str | None:
    """The sector that this one is a part of."""
    return _sectors().get(sector, {}).get("part_of")


def flight_heights(sector: str) -> list[float] | None:
    """The bottom and top [m] of a sector that emits aloft alone."""
    return _sectors().get(sector, {}).get("aloft")


def is_total(name: str | None) -> bool:
    """Whether a sector's name stands for all of them."""
    return bool(name and _TOTAL.fullmatch(name_key(name)))


def row_for(table: Mapping[str, Row], sector: str, pollutant: str = "", like: bool = True) -> Row | None:
    """The row of `sector/pollutant`, of the sector, of the one that it is like or part of, or the default."""
    rows = {}
    for key, row in table.items():
        name, _, only = key.partition("/")
        rows[name_key(sector_name(name)), name_key(only)] = row
    kin = _sectors().get(sector, {}).get("like") or wider_sector(sector)
    names = sector, kin if kin and like else sector, "default"
    keys = [(name_key(name), only) for name in names for only in (name_key(pollutant), "")]
    return next((rows[key] for key in keys if key in rows), None)
