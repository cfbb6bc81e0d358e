"""An experiment: a base case and its variants."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from rtm.config.case import Case
from rtm.config.loading import CaseSource, case_mapping, find_case, source_name
from rtm.config.settings import REQUIRED, Settings, Unit, setting, validated
from rtm.config.sweeps import combinations
from rtm.config.yaml_files import read_yaml
from rtm.core.errors import InputError, Problems, suggestion

BASE = "base"
MAX_VARIANTS = 2000
SUMMARY_VARIABLES = ("N_total", "N3", "N10", "N50", "N100", "CCN", "PM25")
_PLAIN_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.=+,-]{0,79}")
_OWN_FILES = ("summary.csv", "comparison.nc", "experiment.json", "report.html", "figures", "evaluation")


class ExperimentSettings(Settings):
    base: Any = setting(REQUIRED, "The base case: a path, a shipped name, or inline.")
    cases: dict[Any, dict[str, Any] | None] = setting({}, "From a variant's name to its `--set` overrides.")
    sweep: dict[str, Any] = setting({}, "From dotted keys to lists of values. Each combination is a variant.")
    spin_up: Annotated[float, Unit("s"), Field(ge=0)] = setting("0 s", "The time that the means leave out.")
    directory: str | None = setting(None, "Where to write. By default `runs/` and the name of this file.")


@dataclass(frozen=True)
class Variant:
    name: str
    overrides: Mapping[str, Any]
    case: Case  # with its own output directory

    @property
    def directory(self) -> Path:
        return Path(self.case.output.directory or "")

    @property
    def is_box(self) -> bool:
        return self.case.meteorology is None


@dataclass(frozen=True)
class Experiment:
    directory: Path
    spin_up: float
    variants: tuple[Variant, ...]  # the base first

    def variant(self, name_or_index: str | int) -> Variant:
        names, given = [variant.name for variant in self.variants], str(name_or_index)
        if given in names:
            return self.variants[names.index(given)]
        if given.isdecimal() and int(given) < len(names):
            return self.variants[int(given)]
        raise InputError(
            f"--only: '{given}' is no variant's name, nor an index from 0 to {len(names) - 1}. "
            + suggestion(given, names)
        )


def is_experiment(source: CaseSource) -> bool:
    content = source if isinstance(source, Mapping) else read_yaml(find_case(source))
    return isinstance(content, Mapping) and "base" in content


def load_experiment(
    source: CaseSource,
    overrides: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] | None = None,
) -> Experiment:
    """`overrides` change the base, and so every variant; the keys of the experiment itself can be set too."""
    overrides, label = dict(overrides or {}), source_name(source)
    own = {
        key: overrides.pop(key)
        for key in list(overrides)
        if key.split(".")[0] in ExperimentSettings.model_fields
    }
    mapping = case_mapping(source, own)
    if "start" in mapping and "base" not in mapping:
        raise InputError(
            f"{label}: is a case, with no `base` and `cases`; run it with `rtm run` or `rtm box`."
        )
    settings = validated(ExperimentSettings, mapping, label)
    if not isinstance(settings.base, str | os.PathLike | Mapping):
        raise InputError(f"{label}: base: should be the path of a case.")
    stem = "experiment" if isinstance(source, Mapping) else Path(source).stem
    directory = Path(output or settings.directory or Path("runs", stem)).expanduser()
    base = case_mapping(settings.base, overrides)
    validated(Case, base, source_name(settings.base))  # so that its faults are not repeated for each variant
    variants: list[Variant] = []
    folders, problems = set(_OWN_FILES), Problems()
    for name, changes in _named_overrides(settings, label).items():
        with problems.collect():
            case = validated(Case, case_mapping(base, changes), f"{label}, case '{name}'")
            if settings.spin_up >= case.stop - case.start:
                raise InputError(f"{label}: spin_up: leaves nothing of the episode to average. Shorten it.")
            variants.append(
                Variant(
                    name,
                    changes,
                    _for_summary(case, settings.spin_up).writing_to(directory / _folder(name, folders)),
                )
            )
    problems.raise_if_any()
    return Experiment(directory, settings.spin_up, tuple(variants))


def _named_overrides(settings: ExperimentSettings, label: str) -> dict[str, Mapping[str, Any]]:
    pairs: list[tuple[str, dict[str, Any]]] = [
        (str(name), changes or {}) for name, changes in settings.cases.items()
    ]
    for changes in combinations(settings.sweep, MAX_VARIANTS) if settings.sweep else ():
        pairs.append((",".join(f"{key}={value}" for key, value in changes.items()), changes))
    if len(pairs) > MAX_VARIANTS:
        raise InputError(
            f"{label}: has {len(pairs):,} variants, which is more than the limit of {MAX_VARIANTS:,}."
        )
    named: dict[str, Mapping[str, Any]] = {BASE: {}}
    for name, changes in pairs:
        if name in named or not name.strip():
            raise InputError(
                f"{label}: the variant's name '{name}' is empty or already taken; choose another."
            )
        named[name] = changes
    return named


def _folder(name: str, taken: set[str]) -> str:
    """The name itself where that is a safe folder on any system; otherwise its plain part and a digest."""
    folder = name
    if not _PLAIN_NAME.fullmatch(name) or ".." in name or name.casefold() in taken:
        plain = re.sub(r"[^A-Za-z0-9=+,-]+", "_", name).strip("_=+,-")[:60]
        folder = f"{plain or 'case'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    taken.add(folder.casefold())
    return folder


def _for_summary(case: Case, spin_up: float) -> Case:
    """The case, also writing what the summary needs."""
    asked = case.output.variables
    variables = asked if isinstance(asked, str) else tuple(dict.fromkeys([*asked, *SUMMARY_VARIABLES]))
    output = case.output.model_copy(update={"variables": variables, "spin_up": spin_up})
    return case.model_copy(update={"output": output})
