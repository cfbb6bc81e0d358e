"""Works out a mechanism's rate constants for a block of cells, by following a list of operations."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import routine
from rtm.compute.simd import LANES, load, maximum, minimum, store
from rtm.compute.simd_math import exp, log
from rtm.core.expression import AIR, FUNCTIONS, TEMPERATURE, WATER, Expression, apply

UPTAKE = "N2O5 uptake"  # s-1; a name that no mechanism can use
INPUTS = (TEMPERATURE, AIR, WATER, UPTAKE)  # the first registers
ONE = len(INPUTS)

_ADD, _MULTIPLY, _DIVIDE, _MIN, _MAX, _EXP = map(
    list(FUNCTIONS).index, ("add", "multiply", "divide", "min", "max", "exp")
)


class RateProgram(NamedTuple):
    """register = function(scale * left, scale * right); a rate constant is a scale times a register."""

    operations: Array  # function, target, left, right
    scales: Array  # of left and right
    results: Array  # the register of each rate constant
    result_scales: Array


def compile_rates(rates: Sequence[Expression], fixed: Mapping[str, float]) -> RateProgram:
    """Operations that several rates share are done once. `fixed` gives gases as fractions of the air."""
    registers: dict[tuple[str, float, int, float, int], int] = {}
    depths = [0] * (ONE + 1)

    def visit(expression: Expression) -> tuple[float, int]:
        if isinstance(expression, float):
            return expression, ONE
        if isinstance(expression, str):
            return (
                visit(apply("multiply", fixed[expression], AIR))
                if expression in fixed
                else (1.0, INPUTS.index(expression))
            )
        function = expression.function
        (left_scale, left), (right_scale, right) = visit(expression.left), visit(expression.right)
        scale = 1.0
        if function == "multiply":
            scale, left_scale, right_scale = left_scale * right_scale, 1.0, 1.0
            if ONE in (left, right):
                return scale, left + right - ONE
        key = (function, left_scale, left, right_scale, right)
        if key not in registers:
            registers[key] = len(depths)
            depths.append(1 + max(depths[left], depths[right]))
        return scale, registers[key]

    results = [visit(rate) for rate in rates]
    # Like operations side by side let the processor predict the branch and overlap them.
    keys = sorted(registers, key=lambda key: (depths[registers[key]], key[0]))
    codes = list(FUNCTIONS)
    return RateProgram(
        np.array([(codes.index(key[0]), registers[key], key[2], key[4]) for key in keys], np.uint32).reshape(
            -1, 4
        ),
        np.array([(key[1], key[3]) for key in keys], float).reshape(-1, 2),
        np.array([register for _, register in results], np.uint32),
        np.array([scale for scale, _ in results], float),
    )


@routine
def evaluate_rates(program: RateProgram, registers: Array) -> None:
    """Fill registers[register, lane], whose first rows hold the INPUTS and ones."""
    for index in range(len(program.operations)):
        function, target = program.operations[index, 0], program.operations[index, 1]
        for lane in range(0, registers.shape[1], LANES):
            left = load(registers, (program.operations[index, 2], lane)) * program.scales[index, 0]
            right = load(registers, (program.operations[index, 3], lane)) * program.scales[index, 1]
            if function == _MULTIPLY:
                result = left * right
            elif function == _EXP:
                result = exp(left)
            elif function == _ADD:
                result = left + right
            elif function == _DIVIDE:
                result = left / right
            elif function == _MIN:
                result = minimum(left, right)
            elif function == _MAX:
                result = maximum(left, right)
            else:
                result = log(left)
            store(registers, (target, lane), result)
