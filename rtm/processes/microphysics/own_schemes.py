"""Nucleation schemes that users write: one Python function, whose arguments name what it depends on."""

import inspect
import math
import runpy
from collections.abc import Callable, Sequence
from typing import Any

from rtm.compute.callback import Callback, compile_callback
from rtm.core.errors import InputError, suggestion
from rtm.core.notes import Notes
from rtm.physics.nucleation.schemes import CONDITIONS, places_of

_TYPICAL = dict(zip(CONDITIONS, (280.0, 0.5, 101325.0, 1e7, 100.0, 1e7, 1e7, 3e-3, 3e-3, 2.0), strict=True))
_TYPICAL_GAS = 1e7  # cm-3


class OwnScheme:
    """A user's function behind a C address. It gives NaN where the function fails."""

    def __init__(self, path: str, name: str, gases: Sequence[str]) -> None:
        self.label = f"nucleation scheme '{name}' of {path}"
        self.problem = "gave a rate that is negative or not finite, or failed"
        self._function = _load(path, name)
        self.named, takes_all = _named_inputs(self._function, (*CONDITIONS, *gases), self.label)
        self.inputs = tuple(dict.fromkeys((*self.named, *CONDITIONS * takes_all)))
        self._places = places_of(self.inputs)
        if math.isnan(self._rate({name: _TYPICAL.get(name, _TYPICAL_GAS) for name in self.inputs})):
            raise InputError(f"The {self.label} {self.problem}.")
        self.callback = Callback(self._from_array)

    def compile(self, notes: Notes) -> None:
        if compiled := compile_callback(self._function, self.inputs, self._places):
            self.callback = Callback(self._from_array, compiled)
        else:
            notes.warn(f"numba cannot compile the {self.label}. It runs as plain Python, which is slower.")

    def _from_array(self, inputs: Any) -> float:
        return self._rate(
            {name: inputs[place] for name, place in zip(self.inputs, self._places, strict=True)}
        )

    def _rate(self, given: dict[str, float]) -> float:
        try:
            rate = float(self._function(**given))
        except Exception as error:  # the user's code may raise anything, and a callback cannot pass it on
            self.problem = f"raised {error!r} for {given}"
            return math.nan
        if not 0 <= rate < math.inf:
            self.problem = f"gave the rate {rate} for {given}; it must be finite, and zero or more"
            return math.nan
        return rate


def _load(path: str, name: str) -> Callable[..., float]:
    try:
        defined = runpy.run_path(path)
    except (Exception, SystemExit) as error:
        raise InputError(f"aerosol.nucleation: {path} could not be run: {error!r}.") from None
    functions = [key for key, value in defined.items() if callable(value) and not key.startswith("__")]
    if name not in functions:
        raise InputError(
            f"aerosol.nucleation: {path} has no function '{name}'. {suggestion(name, functions)}"
        )
    return defined[name]


def _named_inputs(
    function: Callable[..., float], offered: Sequence[str], label: str
) -> tuple[list[str], bool]:
    """Also whether it takes `**keywords`, which get all the conditions."""
    parameters = inspect.signature(function).parameters.values()
    named = [parameter for parameter in parameters if parameter.kind != parameter.VAR_KEYWORD]
    for parameter in named:
        if parameter.name not in offered and parameter.default is parameter.empty:
            raise InputError(
                f"The {label} asks for '{parameter.name}', which is neither a condition that the model offers nor a "
                f"gas of this case. {suggestion(parameter.name, offered)} A new gas goes under `vapours`."
            )
    return [parameter.name for parameter in named if parameter.name in offered], len(named) < len(parameters)
