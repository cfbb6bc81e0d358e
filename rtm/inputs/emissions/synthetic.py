"""Synthetic inventories: variables like those of any file, which then take the same path."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Activity, DomainTotals, SyntheticInventory, load_table
from rtm.config.emissions import SourceSettings
from rtm.core.errors import InputError, suggestion
from rtm.core.grid import Grid, Tile
from rtm.core.units import split_quantity
from rtm.inputs.emissions.points import Points
from rtm.inputs.emissions.rate_units import RateUnit, parse_rate_unit
from rtm.inputs.emissions.synthetic_maps import SyntheticMaps
from rtm.inputs.emissions.timeline import Record, Resolution
from rtm.inputs.emissions.variables import Layout, OpenFile, Part, Variable
from rtm.processes.setup import Setup

DEFAULT_INVENTORY = "generic"
_NATURAL = ("fires", "vegetation")
_PER_PERSON = ("people", "cities", "power-plants")

Rates = dict[tuple[str, str], Array]  # by sector and pollutant: per second, for each cell or point


@dataclass(frozen=True, eq=False)
class _OnModelGrid:
    maps: dict[str, Array]
    place: Tile  # of the model's grid in the maps

    def read(self, file: OpenFile, variable: Variable, record: Record, grid: Grid, tile: Tile) -> Array:
        return self.maps[variable.name][self.place.window][tile.window].reshape(1, -1)

    def spread(self, values: Array, per_area: bool, grid: Grid, tile: Tile) -> Array:
        return values

    def coverage(self, grid: Grid) -> float:
        return 1.0

    def summary(self) -> dict[str, Any]:
        return {}


def synthetic_inventory(settings: SourceSettings, key: str) -> tuple[SyntheticInventory, dict[str, Activity]]:
    """The inventory that a source names, and the sectors of it that are in use."""
    given = DEFAULT_INVENTORY if isinstance(settings.synthetic, bool) else settings.synthetic
    inventory = load_table(SyntheticInventory, "synthetic", given, f"{key}.synthetic")
    asked = {*settings.only_sectors, *(("fires",) if settings.fires else ())}
    return inventory, {
        name: one
        for name, one in inventory.sectors.items()
        if name in asked or name not in inventory.optional
    }


def synthetic_variables(
    setup: Setup, settings: SourceSettings, key: str, domain: Grid
) -> tuple[SourceSettings, list[Variable]]:
    """The source's settings with the inventory's defaults filled in, and its variables.

    Totals are those of `domain`, of which the setup's grid is a part or the whole.
    """
    assert setup.grid
    inside = domain.whole if domain is setup.grid else setup.grid.place_in(domain)
    assert inside
    inventory, sectors = synthetic_inventory(settings, key)
    maps = SyntheticMaps(domain)
    rates: Rates = {}
    units: dict[str, RateUnit] = {}
    layouts: dict[str, Layout] = {}
    values: dict[str, Array] = {}
    for sector, activity in sectors.items():
        layouts[sector] = _OnModelGrid(values, inside)
        if activity.where in ("power-plants", "fires"):
            lon, lat, weight, properties = maps.fires() if activity.where == "fires" else maps.power_plants()
            layouts[sector] = Points(
                lon, lat, properties, (sector,) * len(lon) or (sector,), lambda _, name, __: values[name]
            )
        else:
            weight = getattr(maps, activity.where.replace("-", "_"))
        for pollutant, text in activity.emits.items():
            where = f"{key}.synthetic: sectors.{sector}.emits.{pollutant}"
            rate, unit = _rate(text, where, setup.case.start)
            if unit.per_area == (activity.where in _PER_PERSON):
                raise InputError(f"{where}: must be per {'person' if unit.per_area else 'area'} on this map.")
            if units.setdefault(pollutant, unit).measure != unit.measure:
                raise InputError(f"{where}: give {pollutant} in {units[pollutant].measure} in every sector.")
            rates[sector, pollutant] = rate * weight
    fixed = set()
    for label, totals in (inventory.totals | {"totals": DomainTotals(emit=settings.totals)}).items():
        fixed |= _scale(rates, units, totals, domain, setup.case.start, f"{key}.{label}")

    variables = []
    records = (Record(Path(f"{key} (synthetic)"), 0, None),)
    for (sector, pollutant), amounts in rates.items():
        name, unit = f"{pollutant}_{sector}", units[pollutant]
        values[name] = amounts
        # A total counts as a monthly mean, so that the season's factor does not move it.
        period: Resolution | None = "month" if (sector, pollutant) in fixed else None
        place = records, layouts[sector], (Part(sector),)
        variables.append(
            Variable(name, pollutant, f"{unit.measure} s-1", *place, period=period, basis=unit.basis)
        )
    defaults = {
        name: getattr(settings, name) or getattr(inventory, name)
        for name in ("speciation", "time_profiles", "heights")
    }
    return settings.model_copy(update=defaults), variables


def _rate(text: str, where: str, time: float) -> tuple[float, RateUnit]:
    try:
        number, unit_text = split_quantity(text)
        unit = parse_rate_unit(unit_text)
    except ValueError:
        number = -1.0
    if number < 0:
        raise InputError(f"{where}: '{text}' is not a rate, such as '2 kt/month' or '5 t km-2 yr-1'.")
    return number * unit.per_second(time), unit


def _scale(
    rates: Rates, units: dict[str, RateUnit], totals: DomainTotals, domain: Grid, time: float, key: str
) -> set[tuple[str, str]]:
    scaled = set()
    for pollutant, text in totals.emit.items():
        if pollutant not in units:
            raise InputError(f"{key}: the inventory has no '{pollutant}'. {suggestion(pollutant, units)}")
        wanted, unit = _rate(text, f"{key}.{pollutant}", time)
        if unit.measure != units[pollutant].measure or unit.basis != units[pollutant].basis:
            raise InputError(
                f"{key}.{pollutant}: give it in {units[pollutant].measure}, counted as the inventory does."
            )
        chosen = [
            (sector, name)
            for sector, name in rates
            if name == pollutant and (sector in totals.sectors if totals.sectors else sector not in _NATURAL)
        ]
        present = sum(float(rates[entry].sum()) for entry in chosen)
        if wanted and not present:
            raise InputError(f"{key}.{pollutant}: nothing in this domain emits it, so it can have no total.")
        wanted *= float(np.sum(domain.area)) if unit.per_area else 1.0
        rates.update({entry: rates[entry] * (wanted / (present or 1.0)) for entry in chosen})
        scaled |= set(chosen)
    return scaled
