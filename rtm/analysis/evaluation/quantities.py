"""Which of the model's quantities a measured series is, and the model's value in its terms."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from rtm.analysis.run_places import number_below
from rtm.analysis.size_ranges import log_overlap
from rtm.compute.arrays import Array
from rtm.core.constants import GAS_CONSTANT
from rtm.core.errors import InputError, suggestion
from rtm.core.units import convert, same_kind
from rtm.inputs.observations.conditions import STP, Conditions, bare_unit, conditions_in
from rtm.inputs.tables.cells import split_label

# Names that measurements use for the gases, and molar masses [g mol-1] for those given as mass.
_GASES = {
    "O3": ("ozone", 48.00), "NO": ("nitrogen_monoxide|nitric_oxide", 30.01), "NO2": ("nitrogen_dioxide", 46.01),
    "SO2": ("sul(f|ph)ur_dioxide", 64.07), "CO": ("carbon_monoxide", 28.01), "NH3": ("ammonia", 17.03),
    "HNO3": ("nitric_acid", 63.01),
}  # fmt: skip
_SPECIES = {
    "sulfate": "so4|sul(f|ph)ate", "nitrate": "no3|nitrate", "ammonium": "nh4|ammonium",
    "chloride": "chl|cl|chloride", "organic": "org|oa|organics?|total_organics|organic_mass",
}  # fmt: skip
_NOT_ORGANIC = ("sulfate", "ammonium", "nitrate", "sodium", "chloride", "crustal", "water", "ec")
_ELEMENTS = {"S": 32.06, "N": 14.007}  # g mol-1, for units such as `ug S/m3`
_NOT_A_VALUE = re.compile(
    r"unc|err|flag|std|stdev|prec|lod|sigma|^instrument_|_(aqi|measured|max|min|count|8_?hr?)(_|$)", re.I
)
# Rain water, the sum of a gas and its particles, and the particles between two cuts, as EBAS names them.
_OTHER_MATRIX = re.compile(r"Matrix=(precip|wetdep|air\+|pm\d+_pm)|in_(precip|rain)|g ?[SN]? ?/ ?l$", re.I)
_PM = r"pm_?(10|2[._p]?5|1)"
_PM_WORDS = (
    "mass|conc(entration)?|particulate_matter|local_conditions|lc|total_0_10um|24_?hr?|hourly|daily|[2-9]"
    "|[mun\u00b5\u03bc]g[_/]?m_?[3\u00b3]"
)
_CUTS = {"1": 1000.0, "25": 2500.0, "10": 10000.0}  # nm
MDA8 = "O3_MDA8"
SUBMICRON = (
    1000.0  # nm, the dry cut for species, as an aerosol mass spectrometer has, unless they name another
)


@dataclass
class Matched:
    """One measured series beside the model's, in the model's unit and at the model's times."""

    quantity: str
    unit: str
    observed: Array
    modelled: Array
    sizes: str = ""  # the range of diameters, if any
    conditions: Conditions | None = None  # of the volume, if that is not ambient
    column: str = "dndlogd"  # the measurement's own name


def quantity_of(series: xr.DataArray) -> str | None:
    """The model's name for a series, if its own name shows it."""
    name = re.sub(r"<[^>]*>| \(.*\)$", "", str(series.name).lower())  # `PM<sub>10</sub>`, `Nitric oxide (NO)`
    name = re.sub(
        r"^(smear_gas_|sconc|daily_mean_)|(\.dat|_stp|_stdpt|_amb)$", "", re.sub(r"[ \-]+", "_", name)
    )
    if re.fullmatch(
        r"(daily_max_8_?h\w*|mda8)_(o3|ozone)(_conc\w*)?|(o3|ozone)_(mda8|8_?h(ou)?r?(_max)?)", name
    ):
        return MDA8
    about = f"{name} {series.attrs.get('long_name', '')} {series.attrs.get('units', '')}"
    if _NOT_A_VALUE.search(name.replace("concentration", "")) or _OTHER_MATRIX.search(about):
        return None
    if counter := re.fullmatch(r"(?:u?cpc|c?n)_?(?:>|gt)?(\d+(?:\.\d+)?)(?:_?nm)?", name):
        return f"N{counter[1]}"
    if re.fullmatch(r"n_?tot(al)?|cn|particle_number_concentration", name):
        return "N_total"
    if mass := re.fullmatch(rf"{_PM}(_({_PM_WORDS}))*", name):
        return "PM" + re.sub(r"\D", "", mass[1])
    if re.fullmatch(r"h2so4|sul(f|ph)uric_acid", name):
        return "sulfuric_acid"
    patterns = {gas: f"{gas}|{words}" for gas, (words, _) in _GASES.items()} | _SPECIES
    suffix = r"(_(?!(no\d?|[xyz])$).*)?"  # but not NO2_NO, a ratio, or NO_y
    return next(
        (key for key, pattern in patterns.items() if re.fullmatch(f"({pattern}){suffix}", name, re.I)), None
    )


def target_of(series: xr.DataArray, compare: Mapping[str, str]) -> str | None:
    """What `--compare` makes of a series. A long table's column of values means the pollutant that fits."""
    by_column = compare.get(series.attrs.get("column", ""))
    fits = by_column and (series.attrs["alone"] or split_label(by_column)[0] == quantity_of(series))
    return compare.get(str(series.name), by_column if fits else None)


def needs_bins(data: xr.Dataset, compare: Mapping[str, str]) -> bool:
    """Whether anything but a gas or a total mass may be asked of the model."""
    targets = {target_of(series, compare) or quantity_of(series) for series in data.data_vars.values()}
    return "dndlogd" in data or bool(targets - {None, MDA8, "PM25", "PM10", *_GASES})


def conditions_of(series: xr.DataArray, choice: str | None) -> Conditions | None:
    """Of the volume that a measurement is per, unless that is ambient. `choice` overrides the file."""
    stated = tuple(series.attrs.get(f"standard_{key}") for key in ("temperature", "pressure"))
    if choice == "ambient" or not (choice or all(stated)):
        return None
    return stated[0] or STP[0], stated[1] or STP[1]


def volume_factor(place: xr.Dataset, conditions: Conditions | None) -> Array:
    """The model's ambient volume over the same air's at these conditions, at the model's times."""
    if conditions is None:
        return np.ones(place.sizes["time"])
    return conditions[1] / (GAS_CONSTANT * conditions[0]) / _air(place)


def match_series(series: xr.DataArray, target: str, place: xr.Dataset, choice: str | None = None) -> Matched:
    """`target` is a model quantity, followed by the series' unit in brackets if the file gives none."""
    quantity, given = split_label(target)
    gas = "O3" if quantity == MDA8 else quantity
    cut = re.search(_PM, f"{series.name} {series.attrs.get('long_name', '')}", re.I)
    largest = _CUTS[re.sub(r"\D", "", cut[1])] if cut else SUBMICRON
    if "Matrix=aerosol" in series.attrs.get("long_name", ""):
        largest = np.inf  # EBAS's word for an inlet with no cut
    modelled, model_unit, sizes = _modelled(gas, place, SUBMICRON if quantity == "PM1" else largest)
    unit = bare_unit(given or series.attrs.get("units") or "")
    if not unit:
        raise InputError(
            f"{series.name} has no unit. Give the one that it was measured in, like --compare "
            f"'{series.name}={quantity}[UNIT]'."
        )
    observed, conditions = series.values, conditions_of(series, choice)
    if given and not choice:
        conditions = conditions_in("", given, conditions)
    molar_mass = (
        _GASES[gas][1] if gas in _GASES else {"sulfate": 96.06, "nitrate": 62.0, "ammonium": 18.04}.get(gas)
    )
    if (element := re.search(r"(?<=g)[ (\-]?([SN])\b\)?", unit)) and molar_mass:
        observed, unit = observed * molar_mass / _ELEMENTS[element[1]], unit.replace(element[0], "", 1)
    if model_unit == "ppb" and molar_mass and same_kind(unit, "ug m-3"):
        air = conditions[1] / (GAS_CONSTANT * conditions[0]) if conditions else _air(place)
        modelled, model_unit = modelled * 1e-3 * air * molar_mass, "ug m-3"
    elif "m-3" in model_unit:
        modelled = modelled * volume_factor(place, conditions)
    else:
        conditions = None
    return Matched(
        quantity,
        model_unit,
        convert(observed, unit, model_unit),
        modelled,
        sizes,
        conditions,
        str(series.name),
    )


def _air(place: xr.Dataset) -> Array:
    """mol m-3"""
    if not {"temperature", "pressure"} <= set(place):
        raise InputError(
            "the run must write temperature and pressure to convert it (see `output.variables`)."
        )
    return place.pressure.values.astype(float) / (GAS_CONSTANT * place.temperature.values)


def _modelled(quantity: str, place: xr.Dataset, largest: float) -> tuple[Array, str, str]:
    cut = re.fullmatch(r"N(\d+(?:\.\d+)?)", quantity)
    sizes = f"above {cut[1]} nm" if cut else ""
    if quantity in place and place[quantity].dims == ("time",):
        return place[quantity].values.astype(float), place[quantity].attrs.get("units", ""), sizes
    if cut:
        below = number_below(place, np.array([max(float(cut[1]), 0.1), 1e9]))
        return below[:, 1] - below[:, 0], "cm-3", sizes
    species = [str(name) for name in place.species.values] if "mass" in place else []
    groups = {name: [name] for name in species} | {
        "organic": [name for name in species if name not in _NOT_ORGANIC],
        "PM1": [name for name in species if name != "water"],
    }
    if species and quantity in groups:
        bounds = place.diameter_bounds.values
        share = log_overlap(bounds, 0.1, min(largest, bounds.max())) / np.log10(bounds[:, 1] / bounds[:, 0])
        mass = place.mass.sel(species=groups[quantity]).sum("species", skipna=False)
        return (
            mass.transpose("time", "bin").values @ share,
            "ug m-3",
            f"below {largest:g} nm" * (largest < np.inf),
        )
    known = [str(name) for name in place.data_vars if place[name].dims == ("time",)]
    raise InputError(
        f"the run did not write {quantity} at this place (see `output.variables`). "
        f"{suggestion(quantity, known + species)}"
    )
