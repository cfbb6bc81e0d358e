"""Turns `aerosol.nucleation` into the kernels' tables, and checks that the case has what each scheme needs."""

import math
from typing import Any

import numpy as np

from rtm.compute.table import table_dtype
from rtm.config.nucleation import MOST_GASES, REGIONS, SCHEMES, NucleationSettings
from rtm.core.constants import AVOGADRO
from rtm.core.errors import InputError, suggestion
from rtm.physics.nucleation.schemes import gases_among, inputs_of
from rtm.processes.microphysics.own_schemes import OwnScheme
from rtm.processes.microphysics.tables import SchemeSettings
from rtm.processes.setup import Setup

_WORTH_COMPILING = 2000  # cell-steps; a user's scheme runs sooner as plain Python in fewer


class Schemes:
    """`rows[y, scheme]` holds their settings."""

    def __init__(self, setup: Setup) -> None:
        self._setup, case, tracers = setup, setup.case, setup.tracers
        self.chosen = case.aerosol.nucleation if case.processes.nucleation else ()
        self.own = {
            index: OwnScheme(scheme.file, scheme.scheme, tracers.gas_names)
            for index, scheme in enumerate(self.chosen)
            if scheme.file
        }
        if setup.grid or setup.shape[0] * (case.stop - case.start) / case.longest_step > _WORTH_COMPILING:
            for own in self.own.values():
                own.compile(setup.notes)
        dtype = table_dtype(SchemeSettings, vapours=len(tracers.vapours))
        self.rows = np.zeros((setup.shape[0], len(self.chosen)), dtype)
        for y, member in enumerate(setup.members or (case,)):
            for index, scheme in enumerate(member.aerosol.nucleation[: len(self.chosen)]):
                try:
                    self._fill(
                        self.rows[slice(y, y + 1) if setup.members else slice(None), index], scheme, index
                    )
                except InputError as error:
                    raise InputError(f"aerosol.nucleation.{index}: {error}") from None

    def _fill(self, row: Any, scheme: NucleationSettings, index: int) -> None:
        tracers, own = self._setup.tracers, self.own.get(index)
        row["number"], row["address"] = (
            (-1, own.callback.address) if own else ([*SCHEMES].index(scheme.scheme), 0)
        )
        row["scale"], row["region"] = scheme.scale, REGIONS.index(scheme.region)
        row["coefficient"] = (
            scheme.published.coefficient if scheme.coefficient is None else scheme.coefficient
        )
        row["ionisation"] = -1.0 if scheme.ionisation is None else scheme.ionisation
        needs = own.named if own else inputs_of(scheme.scheme)
        if "organics" in needs and tracers.vapour("low_volatility_vapour") < 0:
            raise InputError(
                f"{scheme.scheme} needs the low-volatility organic vapour, which this case lacks. Choose an "
                "`organics.scheme` that has one, such as four-product."
            )
        if "oxidised_organics" in needs and min(tracers.role("terpene"), tracers.role("hydroxyl")) < 0:
            raise InputError(f"{scheme.scheme} needs a mechanism with the roles `terpene` and `hydroxyl`.")
        row["gas_count"] = len(gases := gases_among(needs))
        if len(gases) > MOST_GASES:
            raise InputError(f"{scheme.scheme} asks for {len(gases)} gases; a scheme can have {MOST_GASES}.")
        for place, gas in enumerate(gases):
            row["gases"][:, place], row["gas_vapours"][:, place] = tracers.gas(gas), tracers.vapour(gas)
        row["diameter"], row["density"], row["composition"] = nucleus = self._nucleus(scheme)
        if nucleus[0] > self._setup.bins.diameter_edges[-1]:
            raise InputError(
                f"particles of {nucleus[0] * 1e9:g} nm are larger than the last of `aerosol.bins`."
            )

    def _nucleus(self, scheme: NucleationSettings) -> tuple[float, float, Any]:
        """Its diameter, its density, and each vapour's share of its mass."""
        tracers, cluster = self._setup.tracers, scheme.cluster or scheme.published.cluster
        masses = np.zeros(len(tracers.vapours))
        for name, molecules in (cluster or {scheme.published.made_of: 1}).items():
            if (index := tracers.vapour(name)) < 0:
                hint = suggestion(name, [vapour.gas for vapour in tracers.vapours])
                raise InputError(
                    f"cluster: '{name}' does not condense. {hint} A new one goes under `vapours`."
                )
            masses[index] += molecules * tracers.vapours[index].product_molar_mass / AVOGADRO
        densities = tracers.densities[[tracers.row(vapour.species) - 1 for vapour in tracers.vapours]]
        if not cluster:
            return (
                scheme.diameter or scheme.published.diameter,
                densities[masses.argmax()],
                masses / masses.sum(),
            )
        volume = (masses / densities).sum()
        diameter = (6 / math.pi * volume) ** (1 / 3)
        if scheme.diameter and abs(scheme.diameter / diameter - 1) > 0.01:
            self._setup.notes.warn(
                f"aerosol.nucleation: the `cluster` of {scheme.scheme} is {diameter * 1e9:.2f} nm across, and that is "
                f"used in place of its `diameter` of {scheme.diameter * 1e9:g} nm."
            )
        return diameter, masses.sum() / volume, masses / masses.sum()
