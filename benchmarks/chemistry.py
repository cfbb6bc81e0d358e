"""SAPRC-99 in rtm and in MICM (`pip install musica`), on the same cells at equal error.

    python -m benchmarks.chemistry

The cells are synthetic columns, remote to urban and at all times of day, just disturbed by emissions and
mixing. Each code takes one 900 s step, and is compared with its own converged solution. MICM's time is
that of its fastest setting, among those tried, whose error is no larger than rtm's at default settings.
The comparison favours MICM: it is handed its rate constants, with photolysis frozen at mid-step, whereas
rtm's time includes rate constants, radiative transfer and its budget.
"""

import itertools
import json
import math
import time
from statistics import mean, median

import numpy as np

from rtm.core.constants import AIR_MOLAR_MASS, AVOGADRO, WATER_MOLAR_MASS
from rtm.core.expression import evaluate
from rtm.processes.chemistry.blocks import TO_PPB
from rtm.processes.chemistry.rate_constants import UPTAKE
from rtm.processes.chemistry.solver import rate_in_ppb
from tests.processes.chemistry.region import Region
from tests.support import make_step

SECONDS = 900.0
SPIN_UP_STEPS = 48
MICM_TOLERANCES = (0.03, 0.02, 0.014, 0.01, 7e-3, 5e-3, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5)
MICM_FIRST_STEPS = (10.0, 100.0, 300.0)  # s
MICM_CELLS = (4, 56)  # in one call; they share their sub-steps


def _error(result, converged, names):
    """The root mean square over cells of the worst relative error in OH, HO2 or a gas above 0.001 ppb."""
    least = np.array([1e-5 if name in ("HO", "HO2") else 1e-3 for name in names])
    worst = (np.abs(result - converged) / np.maximum(converged, least)).max(axis=1)
    return float(np.sqrt(np.mean(worst**2)))


def _ppb(region):
    names = region.mechanism.gas_names
    return region.state.gas[..., : len(names)].reshape(-1, len(names)) * TO_PPB


def _step_from(source, region):
    """Take one step from the source's state. Gives the CPU seconds."""
    region.state.gas[:] = source.state.gas
    for name, field in source.state.fields.items():
        region.state.field(name)[:] = field
    step = make_step(source.weather, SECONDS, source.elapsed / SECONDS)
    started = time.process_time()
    region.process(region.state, step)
    return time.process_time() - started


class _Micm:
    def __init__(self, region):
        import musica.mechanism_configuration as config
        from musica.micm import MICM, SolverType

        self.names, self.initial = region.mechanism.gas_names, _ppb(region)
        step = make_step(region.weather, SECONDS, region.elapsed / SECONDS)
        weather = step.middle
        air = weather.density * AVOGADRO * 1e-6 / AIR_MOLAR_MASS
        values = {name: ratio * air for name, ratio in region.mechanism.fixed.items()}
        values |= {"T": weather.temperature, "M": air, UPTAKE: region.state.field("n2o5_uptake")}
        values["H2O"] = air * weather.vapour * AIR_MOLAR_MASS / WATER_MOLAR_MASS
        light = region.process.photolysis_rates(weather)
        at_ends = [region.process.photolysis_rates(instant) for instant in (step.start, step.end)]
        self.dark = (sum(sum(rates.values()) for rates in (light, *at_ends)) == 0).ravel()

        species = {name: config.Species(name=name) for name in self.names}
        phase = config.Phase(name="gas", species=list(species.values()))
        reactions, self.constants = [], {}
        for index, reaction in enumerate(region.process.solver.reactions):
            constant = evaluate(rate_in_ppb(reaction, set(species)), values) * np.ones(air.shape)
            self.constants[f"USER.R{index}"] = math.prod(
                (light[j] for j in reaction.light), start=constant
            ).ravel()
            reactants = [species[name] for name in reaction.reactants if name in species]
            products = [
                (species[name], amount) for name, amount in reaction.products.items() if name in species
            ]
            reactions.append(config.UserDefined(f"R{index}", 1.0, reactants, products, phase))
        mechanism = config.Mechanism(
            "saprc99", species=list(species.values()), phases=[phase], reactions=reactions
        )
        self.solver = MICM(mechanism=mechanism, solver_type=SolverType.rosenbrock)  # its vectorised Ros3

    def solve(self, tolerance, first_step, cells):
        """Gives the concentrations, and the CPU seconds within MICM's solver."""
        from musica.micm import RosenbrockSolverParameters

        absolute = [tolerance * 1e-3] * len(self.names)
        parameters = RosenbrockSolverParameters(
            tolerance, absolute, h_start=first_step, max_number_of_steps=10**5
        )
        self.solver.set_solver_parameters(parameters)
        state = self.solver.create_state(cells)
        state.set_conditions([288.0] * cells, [1e5] * cells)  # unused, as the rate constants are given
        results, seconds = [], 0.0
        for first in range(0, len(self.initial), cells):
            part = slice(first, first + cells)
            state.set_concentrations(dict(zip(self.names, self.initial[part].T.tolist(), strict=True)))
            state.set_user_defined_rate_parameters(
                {key: k[part].tolist() for key, k in self.constants.items()}
            )
            started = time.process_time()
            self.solver.solve(state, SECONDS)
            seconds += time.process_time() - started
            final = state.get_concentrations()
            results.append(np.array([final[name] for name in self.names]).T)
        return np.concatenate(results), seconds


def measure(rows: int = 56) -> dict:
    """Core-microseconds per cell-step, and errors as fractions. The default is one batch of a 3-D run."""
    source = Region(rows, 12).run(SPIN_UP_STEPS).disturb()
    names, per_cell = source.mechanism.gas_names, 1e6 / source.state.air_mass.size
    default, tight = Region(rows, 12), Region(rows, 12, {"relative_tolerance": 1e-6})
    _step_from(source, tight)
    _step_from(source, default)
    error = _error(_ppb(default), _ppb(tight), names)

    micm = _Micm(source)
    converged, _ = micm.solve(1e-6, MICM_FIRST_STEPS[0], MICM_CELLS[-1])
    enough = []
    for first_step, cells in itertools.product(MICM_FIRST_STEPS, MICM_CELLS):
        for tolerance in MICM_TOLERANCES:
            result, taken = micm.solve(tolerance, first_step, cells)
            if (its_error := _error(result, converged, names)) <= error:
                enough.append((taken, its_error, (tolerance, first_step, cells)))
                break
    # Again, in turns, since the machine's speed drifts.
    _, its_error, setting = min(
        (median(micm.solve(*setting)[1] for _ in range(3)), its_error, setting)
        for _, its_error, setting in sorted(enough)[:3]
    )
    turns = [
        (micm.solve(*setting)[1], mean(_step_from(source, default) for _ in range(10))) for _ in range(9)
    ]
    taken, seconds = sorted(turns, key=lambda turn: turn[0] / turn[1])[len(turns) // 2]
    return {
        "peer": "MICM",
        "cells": source.state.air_mass.size,
        "rtm_microseconds": seconds * per_cell,
        "peer_microseconds": taken * per_cell,
        "speedup": taken / seconds,
        "rtm_error": error,
        "peer_error": its_error,
        "peer_setting": dict(
            zip(("relative_tolerance", "first_step_s", "cells_per_call"), setting, strict=True)
        ),
        # Where it stays dark the two codes solve the same equations, so this should be near zero.
        "converged_difference_at_night": _error(converged[micm.dark], _ppb(tight)[micm.dark], names),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
