"""ERA5's variables, and the fields that they give. Its fluxes are positive downward, and its sums are per hour."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import DRY_AIR_GAS_CONSTANT, GRAVITY, HOUR, WATER_DENSITY
from rtm.inputs.meteorology import limits
from rtm.inputs.meteorology.archive import Variable
from rtm.inputs.meteorology.file_source import Recipe
from rtm.inputs.meteorology.land_use import over_porosity

_POROSITY = np.array([0.439, 0.403, 0.439, 0.430, 0.520, 0.614, 0.766, 0.472])  # by `slt`, in the IFS
_FULL_SNOW_COVER = 0.025  # m of water: 10 cm of settled snow

VARIABLES = {
    **dict.fromkeys(("u", "v"), limits.WIND),
    "t": limits.TEMPERATURE,
    "q": limits.VAPOUR,
    "r": Variable("%", 0, 250, 20, layered=True),
    "w": Variable("Pa s-1", -200, 200, layered=True),
    **dict.fromkeys(("clwc", "ciwc"), limits.CONDENSATE),
    "cc": limits.LAYERED_SHARE,
    "sp": Variable("Pa", 3e4, 1.15e5),
    **dict.fromkeys(("t2m", "d2m", "skt"), limits.SURFACE_TEMPERATURE),
    **dict.fromkeys(("u10", "v10"), limits.SURFACE_WIND),
    "blh": limits.DEPTH,
    "zust": limits.FRICTION_VELOCITY,
    **dict.fromkeys(("iews", "inss"), Variable("N m-2", -100, 100)),
    "ishf": limits.HEAT_FLUX,
    "sshf": Variable("J m-2", -3000 * HOUR, 3000 * HOUR),
    "ssrd": Variable("J m-2", 0, 1600 * HOUR, HOUR),
    **dict.fromkeys(("tp", "cp", "lsp"), Variable("m", 0, 0.5, 1e-5)),
    "fsr": limits.ROUGHNESS,
    **dict.fromkeys(("fal", "siconc"), limits.SHARE),
    "swvl1": limits.SHARE._replace(slack=0.05),
    "sd": Variable("m", 0, 100, 1e-3),
    **dict.fromkeys(("lai_lv", "lai_hv"), limits.LEAF_AREA),
    "z": Variable("m2 s-2", -5e3, 9e4, static=True),
    **dict.fromkeys(("lsm", "cvl", "cvh"), limits.STATIC_SHARE),
    **dict.fromkeys(("tvl", "tvh", "slt"), limits.CATEGORY),
}
SUMS = ("tp", "cp", "lsp", "ssrd", "sshf")  # over the time before their record
# Not read, but they mark a file as ERA5.
OTHER_NAMES = {
    *("z_levels", "crwc", "cswc", "e", "ie", "tcw", "tcwv", "tco3", "strd", "tisr", "slhf"),
    *("msl", "sst", "tcc", "lcc", "mcc", "hcc", "cape"),
}


def _friction_velocity(east: Array, north: Array, pressure: Array, temperature: Array) -> Array:
    return np.sqrt(np.hypot(east, north) * DRY_AIR_GAS_CONSTANT * temperature / pressure)


def _rate(total: Array, less: Array | float = 0.0) -> Array:
    return np.maximum(total - less, 0) * WATER_DENSITY / HOUR


def _snow(depth: Array, ice: Array | float = 0.0) -> Array:
    return np.maximum(np.minimum(depth / _FULL_SNOW_COVER, 1), ice)


RECIPES = {
    "wind_x": (Recipe("u", None),),
    "wind_y": (Recipe("v", None),),
    "pressure": (Recipe("sp", None),),
    "temperature": (Recipe("t", None),),
    "vapour": (Recipe("q", None), Recipe("r", None)),
    "boundary_layer_height": (Recipe("blh"),),
    "friction_velocity": (Recipe("zust"), Recipe("iews inss sp t2m", _friction_velocity)),
    "heat_flux": (Recipe("ishf", np.negative), Recipe("sshf", lambda total: -total / HOUR)),
    "shortwave": (Recipe("ssrd", lambda total: total / HOUR),),
    "land_use": (Recipe("lsm cvl cvh tvl tvh", None), Recipe("lsm", None)),
    "surface_temperature": (Recipe("t2m"),),
    "wind_10m": (Recipe("u10 v10", np.hypot),),
    "cloud_water": (Recipe("clwc", None),),
    "rain": (Recipe("tp cp", _rate), Recipe("lsp", _rate), Recipe("tp", _rate)),
    "convective_rain": (Recipe("cp", _rate), Recipe("tp lsp", _rate)),
    "cloud_ice": (Recipe("ciwc", None),),
    "cloud_fraction": (Recipe("cc", None),),
    "skin_temperature": (Recipe("skt"),),
    "snow_cover": (Recipe("sd siconc", _snow), Recipe("sd", _snow)),
    "terrain": (Recipe("z", lambda geopotential: geopotential / GRAVITY),),
    "roughness": (Recipe("fsr"),),
    "albedo": (Recipe("fal"),),
    "leaf_area": (
        Recipe("lai_lv cvl lai_hv cvh", lambda low, c_low, high, c_high: low * c_low + high * c_high),
    ),
    "soil_moisture": (
        Recipe("swvl1 slt", lambda water, soil: over_porosity(water, soil, _POROSITY)),
        Recipe("swvl1", over_porosity),
    ),
}
