"""Defaults that have changed since a release. A run that began with one keeps it when it is resumed."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

from rtm.config.case import Case
from rtm.config.loading import load_case
from rtm.config.settings import Settings

# As a run's case.yaml has them. Whoever changes a default adds its old value here.
FORMER_DEFAULTS: dict[str, Any] = {
    "step": "900 s",
    "aerosol.sulfuric_acid": "steady-state",
    "chemistry.relative_tolerance": 0.03,
}


def former_defaults_in(stored: Mapping[str, Any], case: Case) -> list[str]:
    """The keys that the case leaves to their default, and for which a stored case has the former one."""
    now = case.model_dump(mode="json", by_alias=True)
    return [
        key
        for key, former in FORMER_DEFAULTS.items()
        if _value(stored, key) == former != _value(now, key) and not _is_given(case, key)
    ]


def with_former_defaults(case: Case, keys: Iterable[str]) -> Case:
    """What the case gives itself stays."""
    for key in keys:
        if not _is_given(case, key):
            former = load_case({"start": "2000-01-01", "duration": "1 s"}, {key: FORMER_DEFAULTS[key]})
            case = _with_part_of(case, former, key)
    return case


def _value(mapping: Any, key: str) -> Any:
    return reduce(lambda section, part: (section or {}).get(part), key.split("."), mapping)


def _is_given(section: Settings, key: str) -> bool:
    name, _, rest = key.partition(".")
    return name in section.model_fields_set and (not rest or _is_given(getattr(section, name), rest))


def _with_part_of(section: Any, other: Any, key: str) -> Any:
    name, _, rest = key.partition(".")
    part = getattr(other, name)
    return section.model_copy(
        update={name: _with_part_of(getattr(section, name), part, rest) if rest else part}
    )
