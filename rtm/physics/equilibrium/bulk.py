"""The equilibrium of a whole aerosol with its gases, for use from Python."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rtm.compute.arrays import Array, padded
from rtm.compute.jit import kernel
from rtm.compute.simd import LANES32
from rtm.core.errors import InputError
from rtm.physics.equilibrium import solver

_TOLERANCE = 1e-4
_MICRO = 1e-6
_RANGES = {
    "temperature": (150.0, 350.0, "in K"),
    "relative_humidity": (0.0, 1.1, "a fraction, not a percentage"),
} | dict.fromkeys(("sulfate", "sodium", "ammonia", "nitrate", "chloride"), (0.0, 1e6, "a total in umol m-3"))


def equilibrium(
    temperature: ArrayLike,
    relative_humidity: ArrayLike,
    sulfate: ArrayLike = 0.0,
    ammonia: ArrayLike = 0.0,
    nitrate: ArrayLike = 0.0,
    sodium: ArrayLike = 0.0,
    chloride: ArrayLike = 0.0,
) -> dict[str, Any]:
    """Share totals (gas plus particle, umol m-3) between the air and a liquid, metastable aerosol.

    The temperature is in K. The humidity is a fraction, and acts as 0.01 below that and as 0.99 above that.
    Arguments may be arrays, which broadcast.

    Returns `NH3`, `HNO3`, `HCl`, `ammonium`, `nitrate`, `chloride`, `bisulfate` and `hydrogen` (free H+)
    in umol m-3, and `water` in ug m-3.
    """
    given = _checked(temperature, relative_humidity, sulfate, sodium, ammonia, nitrate, chloride)
    problems = given.reshape(len(given), -1)
    amounts = problems[solver.SULFATE :]
    unit = np.maximum(amounts.max(axis=0), 1e-25)
    answer = _solve_all(problems[: solver.SULFATE], amounts / unit, unit)
    if unsettled := int(answer[solver.UNSETTLED].sum()):
        warnings.warn(f"equilibrium: {unsettled} of {unit.size} problems did not fully settle.", stacklevel=2)

    gases, ions = {}, {}
    for species, (gas, ion) in enumerate((("NH3", "ammonium"), ("HNO3", "nitrate"), ("HCl", "chloride"))):
        total = problems[solver.TOTAL + species]
        outside, inside = (
            total * answer[solver.IN_GAS + species],
            total * answer[solver.IN_PARTICLE + species],
        )
        gases[gas] = np.where(outside < inside, outside, total - inside)
        ions[ion] = np.where(outside < inside, total - outside, inside)
    water = answer[solver.WATER] * unit  # mg m-3
    ions["bisulfate"] = answer[solver.BISULFATE] * problems[solver.SULFATE]
    ions["hydrogen"] = answer[solver.HYDROGEN] * water
    result = gases | ions | {"water": 1e3 * water}
    shape = given.shape[1:]
    return {name: values.reshape(shape) if shape else values[0] for name, values in result.items()}


def _checked(*arguments: ArrayLike) -> Array:
    arrays = []
    for (name, (low, high, meaning)), given in zip(_RANGES.items(), arguments, strict=True):
        try:
            values: Array = np.ma.filled(np.ma.asarray(given, float), np.nan)
        except (TypeError, ValueError):
            raise InputError(
                f"equilibrium: {name} should be a number or an array, not {given!r:.60}."
            ) from None
        if (wrong := values[~((values >= low) & (values <= high))]).size:
            raise InputError(f"equilibrium: {name} is {wrong[0]:g}; give {low:g} to {high:g} ({meaning}).")
        arrays.append(values)
    try:
        return np.array(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(_RANGES, arrays, strict=True))
        raise InputError(f"equilibrium: the shapes do not fit together: {shapes}.") from None


def _solve_all(air: Array, amounts: Array, unit: Array) -> Array:
    """The solver's rows, with the problems along the second axis."""
    sulfate, sodium, ammonia, nitrate, chloride = amounts
    # Start from the neutral salt with as much as possible condensed.
    bound = np.clip(sodium + ammonia - 2 * sulfate, 0, nitrate + chloride) / (nitrate + chloride + 1e-300)
    ammonium = np.clip(2 * sulfate + bound * (nitrate + chloride) - sodium, 0, ammonia)
    rows = np.array([*air, *amounts, ammonium, bound * nitrate, bound * chloride, *[unit * _MICRO] * 3])
    count = padded(unit.size, LANES32) // LANES32
    blocks = solver.new_blocks(count)
    rows = np.pad(rows, ((0, 0), (0, count * LANES32 - unit.size)), "edge")
    blocks[:, : len(rows)] = rows.reshape(len(rows), count, LANES32).transpose(1, 0, 2)
    _solve_blocks(blocks, _TOLERANCE)
    answer = blocks[:, : solver.UNSETTLED + 1].transpose(1, 0, 2)
    return answer.reshape(len(answer), count * LANES32)[:, : unit.size].astype(float)


@kernel
def _solve_blocks(blocks: Array, tolerance: float) -> None:
    for index in range(len(blocks)):
        solver.solve(blocks[index], tolerance)
