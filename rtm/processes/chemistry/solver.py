"""A mechanism made ready to solve: its tables, in the precision that the tolerance calls for."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.simd import LANES
from rtm.config.chemistry import ChemistrySettings
from rtm.core.expression import AIR, Expression, apply
from rtm.core.mechanism import Mechanism, Reaction
from rtm.core.tracers import Tracers
from rtm.processes.chemistry.blocks import Cells, GasSlots, Scratch, Tables, react
from rtm.processes.chemistry.rate_constants import ONE, UPTAKE, compile_rates
from rtm.processes.chemistry.rosenbrock import END_RATES, SINGLE_LANES, Control, Span
from rtm.processes.chemistry.sparsity import conserved_sums
from rtm.processes.chemistry.tables import Builder

# Below these [ppb], the default tolerance is no longer relative. Radicals soon forget the errors of earlier
# sub-steps, so only the last must resolve them, and the traces of NO that set their lifetime at night.
SMALL_CONCENTRATION, SMALL_AT_THE_END = 1e-3, 5e-6
TIGHTEST_SINGLE = 1e-3  # tighter relative tolerances are solved in float64
# float32 leaves a cell to float64 after so many sub-steps, or when a pivot keeps under four digits.
MOST_SINGLE_ATTEMPTS, MOST_SINGLE_CANCELLATION = 500.0, 1e3
MOST_ATTEMPTS = 200_000.0


class Solver:
    """`held` gases stay as they are. `hydrolysis` adds the uptake of N2O5 by particles."""

    def __init__(
        self,
        mechanism: Mechanism,
        tracers: Tracers,
        held: Collection[str],
        settings: ChemistrySettings,
        hydrolysis: bool,
    ) -> None:
        self.lights = mechanism.photolysis_names
        self.reactions = [reaction for reaction in mechanism.reactions if reaction.rate != 0.0]
        roles = tracers.roles
        if hydrolysis and "n2o5" in roles and "nitric_acid" in roles:
            self.reactions.append(Reaction(UPTAKE, (roles["n2o5"],), {roles["nitric_acid"]: 2.0}, UPTAKE))
        changed = {name for reaction in self.reactions for name in reaction.net_change()}.difference(held)
        reactants = {name for reaction in self.reactions for name in reaction.reactants}
        variable = [name for name in tracers.gas_names if name not in mechanism.fixed]
        self.solved = [name for name in variable if name in changed]
        self.given = [name for name in variable if name in reactants and name not in changed]

        varying = set(variable)
        rates = [rate_in_ppb(reaction, varying) for reaction in self.reactions]
        self.program = compile_rates(rates, mechanism.fixed)
        self.gas_slots = _gas_slots(self.reactions, self.solved, self.given, tracers)
        self.relative_tolerance = settings.relative_tolerance
        self.absolute_tolerance = settings.absolute_tolerance or self.relative_tolerance * SMALL_CONCENTRATION
        self.final_tolerance = settings.absolute_tolerance or self.relative_tolerance * SMALL_AT_THE_END
        self.single = _Integrator(self, np.float32) if self.relative_tolerance >= TIGHTEST_SINGLE else None

    @cached_property
    def double(self) -> "_Integrator":
        return _Integrator(self, np.float64)

    def advance(self, cells: Cells, span: Span) -> tuple[Array, int]:
        """Gives the (cell, slot) of each failure, and the count of cells with a negative value reset.

        A block takes as long as its slowest cell. So cells are grouped by the tries that they took last
        time, and any that now needs more starts again in a later round, which does not change its result.
        """
        usual = cells.attempts[span.cells]
        order = np.argsort(np.minimum(usual, 255).astype(np.uint8), kind="stable")
        resets = 0
        if self.single:
            usual = np.where(usual > 0, np.minimum(usual, MOST_SINGLE_ATTEMPTS), MOST_SINGLE_ATTEMPTS)
            for most_attempts in (usual[order], MOST_SINGLE_ATTEMPTS):
                failures, more = self.single.advance(order, most_attempts, cells, span)
                order, resets = failures[:, 0].copy(), resets + more
                if not len(order):
                    return failures, resets
        failures, more = self.double.advance(order, MOST_ATTEMPTS, cells, span)
        failures[:, 0] = span.cells[failures[:, 0]]
        return failures, resets + more


class _Integrator:
    def __init__(self, solver: Solver, dtype: type[np.floating]) -> None:
        self.solver, self.dtype = solver, dtype
        self.lanes = SINGLE_LANES if dtype is np.float32 else LANES
        builder = Builder(solver.reactions, solver.solved, solver.given, solver.lights)
        self.equations = builder.build(dtype, self.lanes)
        self.slots = builder.size
        overdrawn = _overdrawn(solver.reactions)
        at, gas_slots = builder.layout, solver.gas_slots
        self.control = Control(
            solver.relative_tolerance,
            solver.absolute_tolerance,
            solver.final_tolerance,
            MOST_SINGLE_CANCELLATION if dtype is np.float32 else math.inf,
            np.array([name not in overdrawn for name in solver.solved], dtype),
            at.tendency + gas_slots.vapours[:, 1],
        )

    def advance(
        self, order: Array, most_attempts: Array | float, cells: Cells, span: Span
    ) -> tuple[Array, int]:
        solver, gases = self.solver, cells.gas.shape[1]
        scratch = Scratch(
            aligned_zeros((self.slots, self.lanes), self.dtype),
            aligned_zeros((END_RATES + len(solver.gas_slots.vapours), self.lanes), self.dtype),
            aligned_zeros((ONE + 1 + len(solver.program.operations), self.lanes)),
            aligned_zeros((self.lanes, gases)),
            aligned_zeros((gases, self.lanes)),
            aligned_zeros((len(solver.solved), self.lanes)),
        )
        failures = np.empty((len(order), 2), np.intp)
        tables = Tables(self.equations, solver.program, solver.gas_slots, self.control)
        failed, resets = react(
            order, np.full(len(order), most_attempts), cells, span, tables, scratch, failures
        )
        return failures[:failed], resets


def rate_in_ppb(reaction: Reaction, variable: set[str]) -> Expression:
    """The rate constant with fixed gases multiplied in, for concentrations in ppb."""
    per_ppb = apply("multiply", 1e-9, AIR)
    fixed: list[Expression] = [name for name in reaction.reactants if name not in variable]
    order = len(reaction.reactants) - len(fixed)
    units: Expression = 1.0 if order else apply("divide", 1.0, per_ppb)
    for factor in fixed + [per_ppb] * (order - 1):
        units = apply("multiply", units, factor)
    return apply("multiply", reaction.rate, units)


def _overdrawn(reactions: Sequence[Reaction]) -> set[str]:
    """Gases with a negative yield, such as PAR in Carbon Bond, which can take away more than there is."""
    return {name for reaction in reactions for name, amount in reaction.products.items() if amount < 0}


def _gas_slots(
    reactions: Sequence[Reaction], solved: list[str], given: list[str], tracers: Tracers
) -> GasSlots:
    slots = {name: slot for slot, name in enumerate(solved)}
    acid = slots.get(tracers.roles.get("sulfuric_acid", ""), -1)
    vapours = [(index, slots[one.gas]) for index, one in enumerate(tracers.vapours) if one.gas in slots]
    stoichiometry = [
        {slots[name]: amount for name, amount in reaction.net_change().items() if name in slots}
        for reaction in reactions
    ]
    # Sulfur's sum comes first, so that it is exact. The others start from end products.
    used_up = {slot for change in stoichiometry for slot, amount in change.items() if amount < 0}
    preference = sorted(slots.values(), key=lambda slot: (slot != acid, slot in used_up))
    members: list[int] = []
    weights: list[float] = []
    earlier: set[int] = set()
    ends, free = [], []
    overdrawn = {slots[name] for name in _overdrawn(reactions) if name in slots}
    for conserved in conserved_sums(stoichiometry, preference):
        if overdrawn.isdisjoint(conserved):
            free += [slot not in earlier for slot in conserved]
            earlier.update(conserved)
            weights += conserved.values()
            members += conserved
            ends.append(len(members))
    return GasSlots(
        np.array([tracers.gas(name) for name in solved + given], np.uint32),
        np.array(ends, np.uint64),
        np.array(members, np.uint32),
        np.array(weights, float),
        np.array(free, float),
        np.array(vapours, np.int64).reshape(-1, 2),
    )
