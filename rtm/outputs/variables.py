"""The output variables, declared once. Files, validation and the manual's table all come from here."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import AIR_MOLAR_MASS
from rtm.core.errors import InputError, suggestion
from rtm.core.tracers import NUMBER
from rtm.outputs.quantities import species_rows
from rtm.outputs.sample import Sample
from rtm.processes.setup import Setup
from rtm.processes.surface_exchange import deposited

PER_CM3, MICROGRAMS, PPB = 1e-6, 1e9, 1e9 * AIR_MOLAR_MASS
NUMBER_CUTS = {"N_total": 0.0, "N3": 3e-9, "N10": 10e-9, "N50": 50e-9, "N100": 100e-9}
_MAIN_ROLES = ("ozone", "hydroxyl", "nitric_oxide", "sulfur_dioxide", "ammonia", "nitric_acid")
_MAIN_GASES = ("NO2", "CO")
_ROLE_OF_FORMULA = {"OH": "hydroxyl", "H2SO4": "sulfuric_acid", "H2O2": "hydrogen_peroxide"}


@dataclass(frozen=True)
class Variable:
    name: str
    units: str
    description: str
    compute: Callable[[Sample], Array]  # -> [cell, *axes]
    axes: tuple[str, ...] = ()  # besides time and space
    default: bool = False
    at_ground: bool = False  # one value per column
    standard_name: str = ""
    cell_methods: str = ""

    @property
    def attributes(self) -> dict[str, str]:
        given = {"units": self.units, "long_name": self.description}
        given |= {"standard_name": self.standard_name, "cell_methods": self.cell_methods}
        return {key: value for key, value in given.items() if value}


def all_variables(setup: Setup) -> dict[str, Variable]:
    found: dict[str, Variable] = {}
    for variable in (
        *_particles(setup),
        *_declared(setup),
        *_tags(setup),
        *_air(),
        *_deposition(setup),
        *_gases(setup),
        *_photolysis(setup),
    ):
        if found.setdefault(variable.name, variable) is not variable:
            raise InputError(f"The mechanism's gas '{variable.name}' has the name of an output variable.")
    return found


def nearest_variable(setup: Setup, name: str, known: Iterable[str]) -> str:
    """By spelling alone, OH would be ROOH and H2SO4 would be HNO4."""
    gases = {**setup.tracers.roles, "sulfuric_acid": "sulfuric_acid"}
    return suggestion(gases.get(_ROLE_OF_FORMULA.get(name.upper(), name.lower()), name), known)


def choose_variables(setup: Setup, names: str | Iterable[str], key: str) -> list[Variable]:
    """`names` may be, or include, `all` and `default`. `key` is the setting, for messages."""
    known = all_variables(setup)
    names = [names] if isinstance(names, str) else list(names)
    if unknown := [name for name in names if name not in (*known, "all", "default")]:
        raise InputError(
            *(
                f"{key}: '{name}' is not a variable. {nearest_variable(setup, name, known)}"
                for name in unknown
            )
        )
    return [
        variable
        for variable in known.values()
        if variable.name in names or "all" in names or (variable.default and "default" in names)
    ]


def written_variables(setup: Setup) -> list[Variable]:
    """Those of `output.variables`. By default a box writes them all."""
    asked = setup.case.output.variables
    return choose_variables(
        setup, "all" if asked == "default" and not setup.grid else asked, "output.variables"
    )


def axis_labels(setup: Setup) -> dict[str, list[str]]:
    """The names along each labelled axis."""
    tracers = setup.tracers
    dry = list(species_rows(tracers))
    return {
        "species": [*dry, "water"],
        "dry_species": dry,
        "gas": [tracers.gas_names[index] for index in _depositing(setup)],
        "tag": list(tracers.tags),
    }


def _particles(setup: Setup) -> Iterator[Variable]:
    yield Variable(
        "number", "cm-3", "particle number in each bin", lambda s: s.per_bin(NUMBER) * PER_CM3, ("bin",)
    )
    yield Variable("mass", "ug m-3", "particle mass in each bin", _mass, ("species", "bin"))
    yield Variable(
        "total_mass", "ug m-3", "particle mass of all sizes", lambda s: _mass(s).sum(axis=2), ("species",)
    )
    yield Variable(
        "dry_density", "kg m-3", "density of the dry particles in each bin", _dry_density, ("bin",)
    )
    for name, cut in NUMBER_CUTS.items():
        yield Variable(name, "cm-3", _number_label(cut), partial(_number_above, cut), default=True)
    yield Variable(
        "N_ultrafine",
        "cm-3",
        "particle number below 100 nm dry diameter",
        lambda s: np.maximum(_number_above(0.0, s) - _number_above(100e-9, s), 0),
    )
    for name, cut in (("PM25", 2.5e-6), ("PM10", 10e-6)):
        label = f"dry particle mass below {cut * 1e6:g} um dry diameter"
        yield Variable(name, "ug m-3", label, partial(_mass_below, cut), default=True)
    label = "cloud condensation nuclei"
    yield Variable("CCN", "cm-3", label, lambda s: s.ccn * PER_CM3, ("supersaturation",), default=True)
    yield Variable("surface_area", "um2 cm-3", "dry particle surface area", lambda s: s.surface_area * 1e6)


def _declared(setup: Setup) -> Iterator[Variable]:
    for output in setup.needs.outputs:
        compute = partial(_field, output.name, output.factor)
        yield Variable(output.name, output.units, output.description, compute, default=output.default)


def _tags(setup: Setup) -> Iterator[Variable]:
    if not setup.tracers.tags:
        return
    yield Variable("number_by_tag", "cm-3", "particle number in each bin, by origin", _tagged, ("tag", "bin"))
    for name, cut in NUMBER_CUTS.items():
        label = f"{_number_label(cut)}, by origin"
        yield Variable(f"{name}_by_tag", "cm-3", label, partial(_tags_above, cut), ("tag",), default=True)


def _air() -> Iterator[Variable]:
    for name, units, label, standard_name, default in (
        ("temperature", "K", "air temperature", "air_temperature", True),
        ("pressure", "Pa", "air pressure", "air_pressure", True),
        ("relative_humidity", "1", "relative humidity over water", "relative_humidity", False),
        ("density", "kg m-3", "density of the dry air", "", False),
        ("layer_top", "m", "height of the layer's top above the ground", "", True),
        ("cloud_water", "kg kg-1", "cloud water, mean over the cell", "", False),
        ("cloud_fraction", "1", "cloudy share of the cell", "", False),
        ("eddy_diffusivity", "m2 s-1", "vertical eddy diffusivity at the layer's top", "", False),
        ("wind_x", "m s-1", "wind along the grid's x axis", "x_wind", False),
        ("wind_y", "m s-1", "wind along the grid's y axis", "y_wind", False),
    ):
        yield Variable(
            name, units, label, partial(_weather, name), default=default, standard_name=standard_name
        )
    yield Variable(
        "cell_volume", "m3", "volume of the cell", lambda s: s.of(s.state.air_mass) / s.density, default=True
    )
    ground = partial(Variable, at_ground=True, default=True)
    yield ground(
        "boundary_layer_height",
        "m",
        "boundary-layer height",
        lambda s: s.of_column(s.weather.boundary_layer_height),
    )
    yield ground(
        "rain",
        "mm h-1",
        "resolved and convective precipitation",
        lambda s: (s.of_column(s.weather.rain) + s.of_column(s.weather.convective_rain)) * 3600,
    )


def _deposition(setup: Setup) -> Iterator[Variable]:
    first_row, groups = setup.tracers.gas_stride, list(species_rows(setup.tracers).values())

    def per_area(kind: str, places: list[list[int]], sample: Sample) -> Array:
        amounts = sample.of_column(deposited(sample.state, kind))
        sums = np.stack([amounts[:, place].sum(axis=1) for place in places], axis=1)
        return sums / sample.of_column(setup.surface.area)[:, None]

    def number(kind: str, sample: Sample) -> Array:
        return per_area(kind, [[first_row + NUMBER]], sample)[:, 0]

    ground = partial(Variable, at_ground=True)
    for kind in ("dry", "wet"):
        label = f"{kind} deposition since the start"
        masses = partial(per_area, kind, [[first_row + row for row in group] for group in groups])
        yield ground(
            f"{kind}_deposition", "kg m-2", f"{label}, particle mass", masses, ("dry_species",), True
        )
        yield ground(f"{kind}_deposition_number", "m-2", f"{label}, particles", partial(number, kind))
        gases = partial(per_area, kind, [[index] for index in _depositing(setup)])
        yield ground(f"{kind}_deposition_gas", "mol m-2", f"{label}, gases", gases, ("gas",))


def _gases(setup: Setup) -> Iterator[Variable]:
    tracers = setup.tracers
    main = {*_MAIN_GASES, *(tracers.roles.get(role) for role in _MAIN_ROLES)}
    for index, name in enumerate(tracers.gas_names):
        yield Variable(name, "ppb", f"{name} mixing ratio", partial(_gas, index), default=name in main)


def _photolysis(setup: Setup) -> Iterator[Variable]:
    def rate(name: str, sample: Sample) -> Array:
        return sample.of(setup.photolysis[name](sample.weather)).astype(float)

    for name in setup.photolysis:
        yield Variable(f"J_{name}", "s-1", f"photolysis rate {name}", partial(rate, name))


def interval_mean(variable: Variable) -> Variable:
    """The variable that holds another's mean over the output interval; see rtm.outputs.means."""
    name = f"{variable.name}_mean"
    return replace(
        variable,
        name=name,
        description=f"{variable.description}, mean over the interval that ends at this time",
        compute=lambda sample: sample.of(sample.state.fields[name]),
    )


def _depositing(setup: Setup) -> list[int]:
    return [index for index, gas in enumerate(setup.tracers.gases) if gas.effective_henry or gas.henry]


def _number_label(cut: float) -> str:
    return f"particle number above {cut * 1e9:g} nm dry diameter" if cut else "total particle number"


def _number_above(cut: float, sample: Sample) -> Array:
    return sample.number_above(cut) * PER_CM3


def _tags_above(cut: float, sample: Sample) -> Array:
    return sample.tags_above(cut) * PER_CM3


def _mass_below(cut: float, sample: Sample) -> Array:
    return sample.mass_below(cut) * MICROGRAMS


def _mass(sample: Sample) -> Array:
    dry = [sum(map(sample.per_bin, rows)) for rows in species_rows(sample.setup.tracers).values()]
    return np.stack([*dry, sample.water], axis=1) * MICROGRAMS


def _dry_density(sample: Sample) -> Array:
    """An empty bin has the density for which the diameters of the bins are given."""
    tracers, bins = sample.setup.tracers, sample.setup.bins
    masses = sample.aerosol[sample.cells, 1 : tracers.first_tag, : bins.count]
    volume = (masses / tracers.densities[:, None]).sum(axis=1)
    return np.divide(
        masses.sum(axis=1), volume, out=np.full_like(volume, bins.density), where=volume > 1e-300
    )


def _tagged(sample: Sample) -> Array:
    tracers = sample.setup.tracers
    return np.stack([sample.per_bin(row) for row in range(tracers.first_tag, tracers.rows)], axis=1) * PER_CM3


def _field(name: str, factor: float, sample: Sample) -> Array:
    return sample.of(sample.state.field(name)) * factor


def _weather(name: str, sample: Sample) -> Array:
    return sample.of(getattr(sample.weather, name))


def _gas(index: int, sample: Sample) -> Array:
    return sample.state.gas.reshape(-1, sample.setup.tracers.gas_stride)[sample.cells, index] * PPB
