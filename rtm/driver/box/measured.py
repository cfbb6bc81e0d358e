"""Measured size distributions in a box: to start from, and to hold the larger particles to."""

import math

import numpy as np
import xarray as xr

from rtm.compute.arrays import Array
from rtm.config.box import MeasuredSizes
from rtm.core.bins import sphere_diameter
from rtm.core.clock import iso
from rtm.core.constants import DRY_AIR_GAS_CONSTANT, FREEZING_POINT, STANDARD_PRESSURE
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.weather import Weather
from rtm.inputs.observations import ReadOptions, read_observations
from rtm.inputs.observations.reading import sizes_of
from rtm.inputs.series import warn_of_gaps
from rtm.processes.setup import Setup

_NEAR = 1800.0  # s; a scan this close to the start or the end stands for it


class MeasuredParticles:
    """The instrument's diameters are taken as dry."""

    def __init__(self, setup: Setup, settings: MeasuredSizes) -> None:
        self._setup, self._settings, case = setup, settings, setup.case
        options = ReadOptions(
            *(settings.time_zone, settings.date_order, settings.year, (case.start, case.stop)),
            *(settings.variable, settings.quantity, settings.diameter_unit),
            drop_flagged=True,
            notes=setup.notes,
        )
        sizes = sizes_of(read_observations(settings.file, options))
        if "aerodynamic" in sizes.diameter.long_name:
            raise InputError(f"box.measured: {settings.file} has aerodynamic diameters. Convert them first.")
        large = sizes.diameter.values * 1e-9 >= settings.lowest_diameter
        if not large.all():
            setup.notes.remark(f"{settings.file}: {np.sum(~large)} channels lie below `lowest_diameter`.")
        needed = case.start, case.stop if settings.hold_above else case.start
        self._times, self._scans, bounds = _usable_scans(sizes.isel(diameter=large), needed, setup.notes)
        self._standard_density = _standard_density(sizes, settings.conditions, setup.notes)
        density = setup.tracers.mixture_density(settings.composition)
        edges = sphere_diameter(setup.bins.edges, density)
        self._weights = _channel_weights(bounds, edges, density)
        # Only bins that the instrument reaches are held; those beyond it stay the model's.
        centres = np.sqrt(edges[1:] * edges[:-1])
        self._held = np.flatnonzero(
            (centres >= (settings.hold_above or math.inf)) & (edges[:-1] < bounds.max())
        )
        if settings.hold_above and not (len(self._held) and settings.hold_above >= bounds.min()):
            raise InputError(f"box.measured.hold_above: is outside the sizes that {settings.file} measures.")
        if settings.hold_above:
            low, high = 1e9 * edges[[self._held[0], self._held[-1] + 1]]
            setup.notes.remark(f"box.measured: the bins from {low:.3g} to {high:.0f} nm are held.")

    def start(self, state: State, weather: Weather) -> None:
        if self._settings.start:
            state.aerosol[:, 0, 0] += self._rows(weather)
        state.aerosol[:, 0, 0][..., self._held] = self._rows(weather)[..., self._held]

    def hold(self, state: State, weather: Weather) -> None:
        cells, wanted = state.aerosol[:, 0, 0], self._rows(weather)[..., self._held]
        booked = self._setup.ledger.entry("prescribed").aerosol
        booked[..., self._held] += (wanted - cells[..., self._held]) * state.air_mass
        cells[..., self._held] = wanted

    def _rows(self, weather: Weather) -> Array:
        """[member, row, bin], as in the state."""
        tracers, bins, composition = self._setup.tracers, self._setup.bins, self._settings.composition
        position = np.interp(weather.time, self._times, np.arange(len(self._times)))
        scan, share = int(position), position % 1
        dndlogd = (1 - share) * self._scans[scan] + share * self._scans[math.ceil(position)]
        number, mass = (dndlogd[:, None] * self._weights).sum(axis=1)
        rows = np.zeros((tracers.rows, bins.stride))
        rows[[NUMBER, *([tracers.tag_row("initial")] if tracers.tags else [])], : bins.count] = number
        for name, part in composition.items():
            rows[tracers.row(name), : bins.count] = mass * part / sum(composition.values())
        return rows / (self._standard_density or weather.density) * np.ones_like(weather.density)


def _usable_scans(sizes: xr.Dataset, needed: tuple[float, float], notes: Notes) -> tuple[Array, Array, Array]:
    """Times [s], dN/dlog10 D and channel bounds [m] of the whole scans in and around a period.

    A long record's size range changes, so the channels are those that most of these scans have.
    """
    stamps = sizes.time_bounds.values if "time_bounds" in sizes.coords else sizes.time.values[:, None]
    times = stamps.astype("datetime64[us]").astype(float).mean(axis=1) / 1e6
    reach = max(_NEAR, np.median(np.diff(times)) if len(times) > 1 else 0)
    near = (times >= needed[0] - reach) & (times <= needed[1] + reach)
    near &= np.isfinite(sizes.dndlogd.values).any(axis=1)
    values = sizes.dndlogd.values[near]
    measured = 2 * np.isfinite(values).sum(axis=0) >= max(len(values), 1)
    whole = np.isfinite(values[:, measured]).all(axis=1) & measured.any()
    used, values = times[near][whole], values[whole][:, measured]
    for time in needed:
        if not len(used) or not used[0] - _NEAR <= time <= used[-1] + _NEAR:
            raise InputError(f"box.measured: {sizes.source} has no whole scan at or around {iso(time)}.")
    if not whole.all():
        notes.warn(f"{sizes.source}: {np.sum(~whole)} scans with missing channels are left out.")
    if holes := np.sum(~measured[measured.argmax() : len(measured) - measured[::-1].argmax()]):
        notes.warn(f"{sizes.source}: {holes} channels within its range are empty, and hold no particles.")
    if negative := np.sum(values < 0):
        notes.warn(f"{sizes.source}: {negative} negative values are taken as zero.")
    warn_of_gaps(sizes.source, used, times, notes)
    return used, np.maximum(values, 0), sizes.diameter_bounds.values[measured] * 1e-9


def _standard_density(sizes: xr.Dataset, conditions: str | None, notes: Notes) -> float | None:
    """Of the air [kg m-3] that the numbers are per, unless that is the ambient air."""
    if conditions == "ambient" or not (conditions or "standard_pressure" in sizes.attrs):
        return None
    temperature = sizes.attrs.get("standard_temperature", FREEZING_POINT)
    pressure = sizes.attrs.get("standard_pressure", STANDARD_PRESSURE)
    notes.remark(
        f"{sizes.source} is per volume at {temperature:g} K and {pressure / 100:g} hPa (see `conditions`)."
    )
    return pressure / (DRY_AIR_GAS_CONSTANT * temperature)


def _channel_weights(bounds: Array, edges: Array, density: float) -> Array:
    """[number or mass, channel, bin] per m3, for 1 cm-3 of dN/dlog10 D that is even across each channel."""
    low = np.maximum(bounds[:, :1], edges[:-1])
    high = np.maximum(np.minimum(bounds[:, 1:], edges[1:]), low)
    mass = math.pi / 6 * density * (high**3 - low**3) / (3 * math.log(10))
    return 1e6 * np.array([np.log10(high / low), mass])
