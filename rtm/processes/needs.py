"""What a process declares before the model is built.

Its class says so in an attribute `needs`, or in a static method `needs(case)`, which gives None for a case in
which it has nothing to do. A class with neither needs nothing.
"""

from dataclasses import dataclass, fields

from rtm.core.tracers import Gas, Species


@dataclass(frozen=True)
class Output:
    """An output variable, which the process keeps up to date in `state.field(name)`."""

    name: str
    units: str
    description: str
    factor: float = 1.0  # from the field's SI to `units`
    default: bool = False  # written unless the case chooses its variables


@dataclass(frozen=True)
class Needs:
    # These are carried even with the switch off, so that the same inputs serve both ways.
    gases: tuple[Gas, ...] = ()
    species: tuple[Species, ...] = ()

    fields: tuple[str, ...] = ()  # [y, x, z], remembered between steps and in checkpoints
    outputs: tuple[Output, ...] = ()
    entries: tuple[str, ...] = ()  # of the budget, besides those of its switches

    def __add__(self, other: "Needs") -> "Needs":
        return Needs(
            *(
                tuple(dict.fromkeys(getattr(self, kind.name) + getattr(other, kind.name)))
                for kind in fields(self)
            )
        )
