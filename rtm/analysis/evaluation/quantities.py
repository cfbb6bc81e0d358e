"""Which of the model's quantities a measured series is, and the model's value in its terms."""

import re
from dataclasses import dataclass

import numpy as np
import xarray as xr

from rtm.analysis.run_places import number_below
from rtm.analysis.size_ranges import log_overlap
from rtm.compute.arrays import Array
from rtm.core.constants import GAS_CONSTANT
from rtm.core.errors import InputError, suggestion
from rtm.core.units import convert, same_kind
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
_NOT_A_VALUE = re.compile(r"unc|err|flag|std|stdev|prec|lod|sigma|^instrument_", re.I)
SUBMICRON = 1000.0  # nm, the dry cut for species, as an aerosol mass spectrometer has


@dataclass
class Matched:
    """One measured series beside the model's, in the model's unit and at the model's times."""

    quantity: str
    unit: str
    observed: Array
    modelled: Array
    sizes: str = ""  # the range of diameters, if any

    @property
    def per_volume(self) -> bool:
        return "m-3" in self.unit


def quantity_of(series: xr.DataArray) -> str | None:
    """The model's name for a series, if its own name shows it."""
    name = str(series.name).lower().replace(" ", "_").removeprefix("smear_gas_").removesuffix(".dat")
    if _NOT_A_VALUE.search(name.replace("concentration", "")):
        return None
    if counter := re.fullmatch(r"(?:u?cpc|c?n)_?(?:>|gt)?(\d+(?:\.\d+)?)(?:_?nm)?", name):
        return f"N{counter[1]}"
    if re.fullmatch(r"n_?tot(al)?|cn|particle_number_concentration", name):
        return "N_total"
    if mass := re.fullmatch(r"pm_?(1|2[._]?5|10)(_mass)?", name):
        return "PM" + re.sub(r"\D", "", mass[1])
    if re.fullmatch(r"h2so4|sul(f|ph)uric_acid", name):
        return "sulfuric_acid"
    patterns = {gas: f"{gas}|{words}" for gas, (words, _) in _GASES.items()} | _SPECIES
    return next(
        (
            key
            for key, pattern in patterns.items()
            if re.fullmatch(rf"({pattern})(_(?!no\d?$).*)?", name, re.I)
        ),
        None,
    )


def match_series(series: xr.DataArray, target: str, place: xr.Dataset) -> Matched:
    """`target` is a model quantity, followed by the series' unit in brackets if the file gives none."""
    quantity, unit = split_label(target)
    modelled, model_unit, sizes = _modelled(quantity, place)
    unit = unit or series.attrs.get("units")
    if not unit:
        raise InputError(
            f"{series.name} has no unit; give one like --compare '{series.name}={quantity}[{model_unit}]'."
        )
    observed = series.values
    unit = re.sub(r"\b(std|stp|ambient)\b|(?<=[ /])s(?=c?m\^?-?3)", "", unit, flags=re.I).strip()
    molar_mass = (
        _GASES[quantity][1]
        if quantity in _GASES
        else {"sulfate": 96.06, "nitrate": 62.0, "ammonium": 18.04}.get(quantity)
    )
    if (element := re.search(r"(?<=g) ?([SN])\b", unit)) and molar_mass:
        observed, unit = observed * molar_mass / _ELEMENTS[element[1]], unit.replace(element[0], "", 1)
    if model_unit == "ppb" and molar_mass and same_kind(unit, "ug m-3"):
        air = place.pressure.values / (GAS_CONSTANT * place.temperature.values)  # mol m-3
        modelled, model_unit = modelled * 1e-3 * air * molar_mass, "ug m-3"
    return Matched(quantity, model_unit, convert(observed, unit, model_unit), modelled, sizes)


def _modelled(quantity: str, place: xr.Dataset) -> tuple[Array, str, str]:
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
        share = log_overlap(bounds, 0.1, SUBMICRON) / np.log10(bounds[:, 1] / bounds[:, 0])
        mass = place.mass.sel(species=groups[quantity]).sum("species", skipna=False)
        return mass.transpose("time", "bin").values @ share, "ug m-3", f"below {SUBMICRON:g} nm"
    known = [str(name) for name in place.data_vars if place[name].dims == ("time",)]
    raise InputError(
        f"the run did not write {quantity} at this place (see `output.variables`). "
        f"{suggestion(quantity, known + species)}"
    )
