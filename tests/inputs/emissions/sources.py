"""Small inventories on disk, and a run of the emission process alone."""

import dataclasses
from functools import cache
from types import SimpleNamespace

import netCDF4
import numpy as np

from rtm.config.chemistry import ChemistrySettings
from rtm.core import projections
from rtm.core.grid import Grid
from rtm.core.tracers import Gas
from rtm.inputs.emissions import open_emissions, tag_names
from rtm.inputs.mechanisms.assembly import load_mechanism
from rtm.processes.surface.emissions import Emissions
from tests.support import make_setup, make_state, make_step, make_weather

WEIGHTS = {"SO2": 64.066, "NO": 30.006, "NO2": 46.006, "CO": 28.01, "CH4": 16.043, "ISOPRENE": 68.12}
ORGANICS = """ALK1 ALK2 ALK3 ALK4 ALK5 ETHENE OLE1 OLE2 TRP1 SESQ BENZENE ARO1 ARO2 HCHO CCHO RCHO BALD ACET MEK
PROD2 MEOH HCOOH CCO_OH RCO_OH CRES"""
GASES = tuple(Gas(name, WEIGHTS.get(name, 70.0) / 1e3) for name in (*WEIGHTS, *ORGANICS.split()))
GRID = Grid(projections.LATITUDE_LONGITUDE, 10.0, 48.0, 0.5, 0.5, 8, 8)
AREA = 6.37e6**2 * np.radians(4) * (np.sin(np.radians(52)) - np.sin(np.radians(48)))
FLUX = 1e-9
KG = FLUX * AREA * 900  # in one step
EUROPE = Grid.centred(projections.rotated_stereographic(12, 53), 12, 53, 144e3, 144e3, 38, 40)


@cache
def saprc99():
    """The gases of the default mechanism."""
    return load_mechanism(ChemistrySettings()).gases


class Run:
    """`rank` is (rank, ranks), for one tile of several."""

    def __init__(
        self,
        sources,
        settings=None,
        grid=GRID,
        layers=4,
        gases=GASES,
        rank=(0, 1),
        land_use="grass",
        **weather,
    ):
        settings = {"emissions": sources if isinstance(sources, list) else [sources]} | (settings or {})
        world = SimpleNamespace(rank=rank[0], size=rank[1])
        setup = make_setup(
            settings, (grid.ny, grid.nx, layers), gases, land_use=land_use, grid=grid, world=world
        )
        tracers = dataclasses.replace(setup.tracers, tags=(*setup.tracers.tags, *tag_names(setup.case)))
        self.setup = dataclasses.replace(setup, tracers=tracers)
        self.notes = self.setup.notes
        self.weather = make_weather(self.setup, **weather)
        self.state = make_state(self.setup, self.weather)
        self.restart()
        self.steps = 0

    def restart(self):
        self.process = Emissions(self.setup, open_emissions(self.setup, top=self.weather.layer_top.max()))

    def advance(self, steps=1, seconds=900.0):
        for _ in range(steps):
            self.process(self.state, make_step(self.weather, seconds, self.steps))
            self.steps += 1
        return self

    def rates(self):
        return self.process.rates(self.state, make_step(self.weather))

    def moles(self, gas):
        """[y, x, z]"""
        return self.state.gas[..., self.setup.tracers.gas(gas)] * self.state.air_mass

    def binned(self, species="number"):
        """[y, x, z, bin], particles or kg"""
        row = 0 if species == "number" else self.setup.tracers.row(species)
        return self.state.aerosol[..., row, : self.setup.bins.count] * self.state.air_mass[..., None]


def write_cf(
    path,
    variables,
    lon=None,
    lat=None,
    units="kg m-2 s-1",
    time=None,
    axes=None,
    fill=None,
    about=None,
    **attributes,
):
    """`time` is (units, calendar, values); `axes` maps further dimensions to (values, attributes).

    `about` holds the global attributes.
    """
    axes = dict(axes or {})
    if time:
        axes = {"time": (time[2], {"units": time[0], "calendar": time[1]})} | axes
    axes["lat"] = np.arange(45.5, 55) if lat is None else lat, {"units": "degrees_north"}
    axes["lon"] = np.arange(5.5, 20) if lon is None else lon, {"units": "degrees_east"}
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.setncatts(about or {})
        dataset.createDimension("two", 2)
        for name, (values, described) in axes.items():
            dataset.createDimension(name, len(values))
            axis = dataset.createVariable(name, "f8", name)
            axis[:] = values
            axis.setncatts({key: value for key, value in described.items() if key != "bounds"})
            if "bounds" in described:
                dataset.createVariable(f"{name}_bnds", "f8", (name, "two"))[:] = described["bounds"]
        for name, values in variables.items():
            stored = dataset.createVariable(name, "f8", tuple(axes), fill_value=fill)
            stored[:] = values if np.shape(values) == stored.shape else np.broadcast_to(values, stored.shape)
            stored.setncatts({"units": units} | attributes)
    return str(path)


def write_wrfchemi(path, units):
    """Variables that are 1 everywhere, with these units."""
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.setncatts({"MAP_PROJ": 1, "DX": 1e4, "DY": 1e4, "TRUELAT1": 40.0, "TRUELAT2": 60.0})
        dataset.setncatts({"STAND_LON": 12.0, "CEN_LON": 12.0, "CEN_LAT": 50.0, "MOAD_CEN_LAT": 50.0})
        sizes = {"Time": 1, "emissions_zdim": 1, "south_north": 4, "west_east": 4}
        for name, size in (sizes | {"DateStrLen": 19}).items():
            dataset.createDimension(name, size)
        dataset.createVariable("Times", "S1", ("Time", "DateStrLen"))[0] = list("2008-05-01_00:00:00")
        for name, unit in units.items():
            dataset.createVariable(name, "f4", tuple(sizes))[:] = 1
            dataset[name].units = unit
    return str(path)


def folder(path, **settings):
    """A source of all the files in a folder."""
    return {"name": "a", "files": str(path)} | settings


def by_record(values):
    return np.reshape(values, (-1, 1, 1))
