"""The species and gases that secondary organics and ageing add to a case."""

from collections.abc import Mapping
from dataclasses import dataclass

from rtm.core.tracers import Gas, Species


@dataclass(frozen=True)
class Organics:
    base_species: tuple[Species, ...]  # the first rows of every case; with ageing, its carbon is hydrophobic
    species: tuple[Species, ...]  # the rows that follow: secondary organics, then aged carbon
    gases: tuple[Gas, ...]
    yields: Mapping[str, Mapping[str, float]]  # counter's role -> vapour -> moles per mole reacted
    roles: Mapping[str, str]

    @property
    def all_species(self) -> tuple[Species, ...]:
        return (*self.base_species, *self.species)
