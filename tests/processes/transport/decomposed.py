"""Run under `mpiexec -n 6`: transports the same air on 1, 2, 3, 4 and 6 of the ranks, and saves the results."""

import pickle
import sys
from pathlib import Path

import numpy as np

from rtm.parallel.world import World, join_world
from rtm.processes.surface_exchange import deposited
from rtm.processes.transport import Advection, Diffusion
from tests.processes.transport.flows import SameEverywhere, grid_of, random_particles, rough_step
from tests.support import make_setup, make_state

WHOLE = (13, 12, 4)


def transported(world, bins=9):
    """This rank's tile, fields, budgets and number of messages."""
    settings = {"tags": "source", "aerosol.bins": {"lowest_mass": "1e-20 kg", "count": bins}}
    setup = make_setup(settings, WHOLE, grid=grid_of(*WHOLE[:2]), world=world)
    rng, window = np.random.default_rng(7), setup.tile.window
    state = make_state(setup, rough_step(setup, WHOLE, 0).start)
    state.gas[:], state.aerosol[:] = (
        rng.random((*WHOLE, 8))[window],
        random_particles(setup, rng, WHOLE)[window],
    )
    setup.exchange.gas[:], setup.exchange.particle[:] = 0.01, 0.002
    advection = Advection(setup, SameEverywhere(setup, 0.5, random_particles(setup, rng, ())))
    diffusion = Diffusion(setup)
    for index, courant in enumerate((0.4, 1.0, 2.5)):
        advection(state, rough_step(setup, WHOLE, index, courant))
        diffusion(state, rough_step(setup, WHOLE, index, courant))
    fields = state.gas, state.aerosol, state.air_mass, deposited(state, "dry")
    budgets = [setup.ledger.entry(name).aerosol.sum(axis=0) for name in ("advection", "dry_deposition")]
    return window, fields, budgets, advection.halo.messages_sent + diffusion.halo.messages_sent


if __name__ == "__main__":
    everyone, results = join_world(), {}
    for ranks, bins in ((2, 9), (3, 9), (4, 9), (6, 9), (6, 41)):
        everyone.barrier()
        team = everyone.comm.Split(everyone.rank < ranks)
        if everyone.rank < ranks:
            results[ranks, bins] = World(team).gather(transported(World(team), bins))
    if everyone.is_root:
        Path(sys.argv[1]).write_bytes(pickle.dumps(results))
