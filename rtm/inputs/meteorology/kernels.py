"""The loops over cells that run for every record and every step."""

from rtm.compute.arrays import Array
from rtm.compute.jit import kernel
from rtm.core.constants import GRAVITY
from rtm.physics.eddy_diffusivity import holtslag_boville_1993, local_closure, saturated_stratification
from rtm.physics.moist_air import relative_humidity, virtual_potential_temperature
from rtm.physics.surface_layer import buoyancy_flux

# The fields of a block [field, y, x, z]. Those before DENSITY are linear in time.
CELL_FIELDS = (
    *("temperature", "pressure", "vapour", "cloud_water", "cloud_ice", "cloud_fraction", "wind_x", "wind_y"),
    *("air_mass", "layer_top", "eddy_diffusivity", "density", "relative_humidity"),
)
TEMPERATURE, PRESSURE, VAPOUR, WATER, ICE, CLOUD, WIND_X, WIND_Y, MASS, TOP, MIXING, DENSITY, HUMIDITY = (
    range(13)
)

_MOST_CLOUD_WATER = 1e-3  # kg kg-1 inside a cloud that fills only part of its cell
_MOST_DIFFUSIVITY = 1000.0  # m2 s-1
_URBAN_DEPTH = 200.0  # m


@kernel
def complete_record(cells: Array, least: float, least_near_ground: Array, first: int, stop: int) -> None:
    """Reconcile cloud fraction with cloud water, and add the mixing that local shear and buoyancy give."""
    layers = cells.shape[3]
    for y in range(first, stop):
        for x in range(cells.shape[2]):
            column = cells[:, y, x]
            theta_below = middle_below = bottom = 0.0
            for z in range(layers):
                condensate = column[WATER, z] + column[ICE, z]
                column[CLOUD, z] = min(max(column[CLOUD, z], condensate / _MOST_CLOUD_WATER), 1.0)
                temperature, vapour = column[TEMPERATURE, z], column[VAPOUR, z]
                theta = virtual_potential_temperature(temperature, column[PRESSURE, z], vapour)
                middle = 0.5 * (bottom + column[TOP, z])
                if z > 0:
                    distance = middle - middle_below
                    shear = (column[WIND_X, z] - column[WIND_X, z - 1]) ** 2
                    shear = (shear + (column[WIND_Y, z] - column[WIND_Y, z - 1]) ** 2) / distance**2
                    dry = 2 * GRAVITY * (theta - theta_below) / ((theta + theta_below) * distance)
                    mixing = local_closure(bottom, shear, dry)
                    if min(column[WATER, z], column[WATER, z - 1]) > 1e-5:
                        cloudy = min(column[CLOUD, z], column[CLOUD, z - 1])
                        moist = saturated_stratification(dry, temperature, vapour)
                        mixing += cloudy * (local_closure(bottom, shear, moist) - mixing)
                    floor = least_near_ground[y, x] if bottom <= _URBAN_DEPTH else least
                    column[MIXING, z - 1] = max(mixing, floor)
                theta_below, middle_below, bottom = theta, middle, column[TOP, z]
            column[MIXING, layers - 1] = least


@kernel
def blend(earlier: Array, later: Array, weight: float, out: Array, first: int, stop: int) -> None:
    """Linear interpolation of [field, y, cell] that is exact at both ends."""
    for field in range(earlier.shape[0]):
        for y in range(first, stop):
            for cell in range(earlier.shape[2]):
                out[field, y, cell] = (1 - weight) * earlier[field, y, cell] + weight * later[field, y, cell]


@kernel
def complete_instant(
    cells: Array, area: Array, depth: Array, friction_velocity: Array, heat_flux: Array, first: int, stop: int
) -> None:
    """Add what is not linear in time: a growing boundary layer reaches each height when it does."""
    for y in range(first, stop):
        for x in range(cells.shape[2]):
            column = cells[:, y, x]
            bottom = buoyancy = 0.0
            for z in range(cells.shape[3]):
                top, temperature = column[TOP, z], column[TEMPERATURE, z]
                column[DENSITY, z] = column[MASS, z] / ((top - bottom) * area[y, x])
                humidity = relative_humidity(temperature, column[PRESSURE, z], column[VAPOUR, z])
                column[HUMIDITY, z] = min(humidity, 1.0)
                if z == 0:
                    buoyancy = buoyancy_flux(heat_flux[y, x], temperature, column[DENSITY, 0])
                mixing = holtslag_boville_1993(top, depth[y, x], friction_velocity[y, x], buoyancy)
                column[MIXING, z] = min(max(mixing, column[MIXING, z]), _MOST_DIFFUSIVITY)
                bottom = top
