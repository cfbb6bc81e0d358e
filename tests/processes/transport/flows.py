"""Winds, boundaries and fields for the transport tests, the figure and the benchmark."""

import dataclasses

import numpy as np

from rtm.core.boundary import Air, Inflow
from rtm.core.grid import Grid
from rtm.core.tracers import EC, NUMBER, SULFATE
from rtm.core.weather import Step
from rtm.processes.transport import Advection
from tests.support import make_setup, make_state, make_weather

TWO_BINS = {"aerosol.bins": {"lowest_mass": "1e-18 kg", "count": 2}}


class SameEverywhere:
    """A boundary of one composition."""

    def __init__(self, setup, gas=0.0, aerosol=0.0):
        ny, nx, nz = setup.shape
        tables = np.zeros((1, setup.tracers.gas_stride)), np.zeros((1, setup.tracers.rows, setup.bins.stride))
        tables[0][0], tables[1][0] = gas, aerosol
        shapes = (ny, nz), (ny, nz), (nx, nz), (nx, nz), (ny, nx)
        self.inflow = Inflow(*(Air(*tables, np.zeros(shape, np.int64), np.ones(shape)) for shape in shapes))

    def at(self, weather):
        return self.inflow


def grid_of(ny, nx):
    return Grid("+proj=longlat +R=6370000", 10.0, 50.0, 0.1, 0.1, nx, ny)


def random_particles(setup, rng, shape, empty=0.2):
    """Numbers over twelve decades, with gaps; mean masses anywhere in the bin; patchy compositions."""
    tracers, count = setup.tracers, setup.bins.count
    aerosol = np.zeros((*shape, tracers.rows, setup.bins.stride))
    number = 10 ** rng.uniform(-3, 9, (*shape, count)) * (rng.random((*shape, count)) >= empty)
    place = rng.uniform(-0.1, 1.1, number.shape).clip(0, 1)
    mass = number * (setup.bins.edges[:-1] + place * np.diff(setup.bins.edges))
    aerosol[..., NUMBER, :count] = number
    for rows, whole in (
        (range(1, tracers.first_tag), mass),
        (range(tracers.first_tag, tracers.rows), number),
    ):
        if rows:
            shares = rng.random((*shape, len(rows), count)) ** 4
            shares[..., 1:, :] *= rng.random(shares[..., 1:, :].shape) > 0.3
            aerosol[..., rows, :count] = whole[..., None, :] * shares / shares.sum(axis=-2, keepdims=True)
    return aerosol


def rough_step(setup, whole, index, courant=3.0):
    """Noisy, divergent winds that grow with height, over uneven layers whose mass changes."""
    ny, nx, nz = whole
    (rows, columns), tile = setup.tile.window, setup.tile
    nominal = 20 * 1.9 ** np.arange(nz)
    nominal[3::3] = 4  # thin layers aloft, through which the vertical sweep must repeat
    thickness = nominal * np.random.default_rng(0).uniform(0.8, 1.25, whole)
    rng = np.random.default_rng(index + 1)
    speed = courant * (np.arange(nz) + 1) / nz
    per_second = 1.1e8 * nominal / 900
    winds = [speed * rng.normal(rng.uniform(-0.7, 0.7), 0.25, (ny + 1, nx + 1, nz)) for _ in "xy"]
    weather = make_weather(
        setup,
        thickness=thickness[rows, columns],
        density=1.1,
        flux_x=(winds[0] * per_second)[rows, tile.x0 : tile.x1 + 1],
        flux_y=(winds[1] * per_second)[tile.y0 : tile.y1 + 1, columns],
        wind_x=winds[0][rows, columns] * 30,
        wind_y=winds[1][rows, columns] * 30,
        eddy_diffusivity=(10 ** rng.uniform(-2, 3, whole))[rows, columns],
    )
    instants = []
    for part in (0, 0.5, 1):
        growth = 1 + 0.02 * np.sin(index + part + thickness[rows, columns])
        air = 1.1e8 * thickness[rows, columns] * growth
        instants.append(dataclasses.replace(weather, time=weather.time + 900 * (index + part), air_mass=air))
    return Step(*instants)


def burdens(state):
    return np.einsum("yxz,yxzg->g", state.air_mass, state.gas), np.einsum(
        "yxz,yxzrb->rb", state.air_mass, state.aerosol
    )


def rotation(x, y, time):
    """Stream function of one solid turn about the centre of the unit square, in unit time."""
    return np.pi * ((x - 0.5) ** 2 + (y - 0.5) ** 2)


def swirl(x, y, time):
    """LeVeque's (1996) deforming flow, which reverses and brings everything back at time 1."""
    return np.sin(np.pi * x) ** 2 * np.sin(np.pi * y) ** 2 * np.cos(np.pi * time) / np.pi


def bump(cells, x=0.5, y=0.68, width=0.085):
    centres = (np.arange(cells) + 0.5) / cells
    return np.exp(-((centres - x) ** 2 + (centres[:, None] - y) ** 2) / (2 * width**2))


def carry(stream, fill, cells, steps, stop=None, vertical=False, **parts):
    """Advect what `fill(state)` sets up for unit time, in a horizontal or a vertical plane of 1 kg cells."""
    setup = make_setup(
        parts.pop("settings", TWO_BINS), (1, cells, cells) if vertical else (cells, cells, 1), **parts
    )
    still = make_weather(setup, air_mass=1.0)
    state = make_state(setup, still)
    fill(state)
    advection = Advection(setup, SameEverywhere(setup, state.gas[0, 0, 0], state.aerosol[0, 0, 0]))
    corners = np.linspace(0, 1, cells + 1)
    for index in range(steps if stop is None else stop):
        psi = stream(corners, corners[:, None], (index + 0.5) / steps) * cells**2 / (900 * steps)
        flux_x, flux_y = -np.diff(psi, axis=0), np.diff(psi, axis=1)
        fluxes = (
            {"flux_x": flux_x.T[None]}
            if vertical
            else {"flux_x": flux_x[..., None], "flux_y": flux_y[..., None]}
        )
        instants = (
            dataclasses.replace(still, time=still.time + 900 * (index + part), **fluxes)
            for part in (0, 0.5, 1)
        )
        advection(state, Step(*instants))
    return state


def fill_with_hills(state):
    """A hill of gas and of number, and another of soot; the plane is horizontal or vertical."""
    cells, particles = state.shape[1], state.aerosol[..., 0]
    state.gas[..., 0] = bump(cells).T if state.shape[0] == 1 else bump(cells)[..., None]
    particles[..., NUMBER] = 0.2 + state.gas[..., 0]
    particles[..., SULFATE] = 1.2e-18 * particles[..., NUMBER]
    particles[..., EC] = 1e-19 * bump(cells, 0.6, 0.6).reshape(state.shape)


def errors(stream, cells, steps, vertical=False):
    """Relative L2 errors of the gas, the number and the soot, once the flow has brought the hills back."""
    exact, result = (
        np.array([state.gas[..., 0], state.aerosol[..., NUMBER, 0], state.aerosol[..., EC, 0]]).reshape(3, -1)
        for state in (carry(stream, fill_with_hills, cells, steps, stop, vertical) for stop in (0, None))
    )
    return np.linalg.norm(result - exact, axis=1) / np.linalg.norm(exact, axis=1)
