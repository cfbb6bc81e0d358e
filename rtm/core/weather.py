"""The weather and the ground, as processes see them. Arrays are float64, in C order, on the rank's tile."""

from dataclasses import dataclass

from rtm.compute.arrays import Array

# The classes of Zhang et al. (2001); every source's own table is mapped onto them.
LAND_USES = (
    *("evergreen_needleleaf", "evergreen_broadleaf", "deciduous_needleleaf", "deciduous_broadleaf"),
    *("mixed_forest", "grass", "crops", "desert", "tundra", "shrubs", "wetland", "ice", "inland_water"),
    *("ocean", "urban"),
)


@dataclass(frozen=True, eq=False)
class Surface:
    """What does not change during a run; [y, x]."""

    lon: Array  # degrees east
    lat: Array  # degrees north
    area: Array  # m2, true
    terrain: Array  # m above sea level
    land_use: Array  # [y, x, class], fractions of LAND_USES that sum to 1


@dataclass(frozen=True, eq=False)
class Weather:
    """One instant."""

    time: float  # POSIX seconds

    # [y, x, z]
    temperature: Array  # K
    pressure: Array  # Pa
    density: Array  # kg of dry air per m3
    air_mass: Array  # kg of dry air in the cell: density x thickness x area
    vapour: Array  # kg of water vapour per kg of dry air
    relative_humidity: Array  # over liquid water, 0 to 1
    cloud_water: Array  # kg kg-1, mean over the whole cell
    cloud_ice: Array  # kg kg-1, mean over the whole cell
    cloud_fraction: Array  # 0 to 1; above 0 wherever there is cloud water or ice
    layer_top: Array  # m above the ground
    eddy_diffusivity: Array  # m2 s-1, vertical, at the layer's top
    wind_x: Array  # m s-1 at the cell's centre, along the grid
    wind_y: Array

    flux_x: Array  # [y, x + 1, z], kg s-1 of dry air through west faces, positive along the grid
    flux_y: Array  # [y + 1, x, z], through south faces

    # [y, x]
    surface_temperature: Array  # K, of the air at 2 m
    skin_temperature: Array  # K, of the ground or the sea
    wind_10m: Array  # m s-1
    friction_velocity: Array  # m s-1
    heat_flux: Array  # W m-2, sensible, upward
    boundary_layer_height: Array  # m above the ground
    roughness: Array  # m
    shortwave: Array  # W m-2 reaching the ground
    albedo: Array  # broadband
    rain: Array  # kg m-2 s-1 at the ground, resolved, snow included
    convective_rain: Array  # kg m-2 s-1 at the ground, sub-grid
    snow_cover: Array  # 0 to 1, sea ice included
    soil_moisture: Array  # over the porosity, 0 to 1
    leaf_area: Array  # m2 m-2


@dataclass(frozen=True)
class Step:
    """One splitting interval."""

    start: Weather
    middle: Weather
    end: Weather

    @property
    def time(self) -> float:
        return self.start.time

    @property
    def seconds(self) -> float:
        return self.end.time - self.start.time
