"""Size channels: their diameters from headings, their edges, and any weighting as dN/dlogD."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.units import convert, same_kind
from rtm.inputs.observations.record import Sizes
from rtm.inputs.tables import cells

_NANOMETRES = {"nm": 1.0, "um": 1e3, "\u03bcm": 1e3, "micron": 1e3, "mm": 1e6, "m": 1e9}
_PER_WORDS = {"log": "/dlogD", "ln": "/dlnD", "d": "/dD", "channel": ""}
_NUMBER = r"\d+(?:[.,p_]\d+)?(?:[eE][-+]?\d+)?"
_HEADING = re.compile(
    rf"(?P<prefix>(?:.*?[^\d.,])??)(?P<low>{_NUMBER})(?:\s*(?:-|to)\s*(?P<high>{_NUMBER}))?"
    r"[ _]*[(\[]?(?P<unit>nm|[u\u03bc]m|m)?[)\]]?(?P<suffix>(?:[ _(\[].*)?)",
    re.I,
)
_VOLUMES = {  # as written after `/` and by itself
    (r"s?cm\^?3|cc|ml|cubic centimet\w+", r"s?cm(?:\^|\*\*)?-3"): 1.0,
    (r"l|lit(?:re|er)|dm\^?3", r"l\^?-1|dm\^?-3"): 1e-3,
    (r"m\^?3|cubic met\w+", r"m(?:\^|\*\*)?-3"): 1e-6,
    (r"ft\^?3|cubic foot", r"ft\^?-3"): 1 / 28316.8,
}
_QUANTITY = re.compile(r"(?<![a-z])d_?([nsavm])[\s_/(]*(?:d_?\s?(log|lg|ln|d(?=p?\b)))?", re.I)


@dataclass(frozen=True)
class Quantity:
    """What the values of a distribution are."""

    moment: int = 0  # 0 number, 1 length, 2 surface, 3 volume
    per: str = "log"  # "log" (base 10), "ln", "d" (nm) or "channel"
    scale: float | Array = 1.0  # from the file's unit to nm**moment cm-3; may be [time, 1]
    is_mass: bool = False


@dataclass
class Headings:
    """The columns of a table that are size channels."""

    columns: list[int]
    diameters: Array  # in the file's unit
    unit: str | None
    bounds: Array | None
    words: str  # the text that the headings share


def find_channels(labels: Sequence[str]) -> Headings | None:
    """The largest family of headings like `10.5`, `Dp_10.5nm`, `10-12 nm` or `HYY_DMPS.d282e1`."""
    families: dict[tuple[str, ...], list[tuple[int, float, float]]] = defaultdict(list)
    for j, label in enumerate(labels):
        label = re.sub(r"log_?10", "log", unicodedata.normalize("NFKC", label), flags=re.I)
        label = re.sub(r"^(\d{1,2})(?:,(\d{3}\.\d)|[. ](\d{3},\d)| (\d{3}))", r"\1\2\3\4", label)  # 1,000.0
        if match := _HEADING.fullmatch(label):
            low, high = (_value(match[key] or match["low"]) for key in ("low", "high"))
            words = match["prefix"], (match["unit"] or "").lower(), match["suffix"]
            families[words].append((j, low, high))
    for (prefix, unit, suffix), members in sorted(families.items(), key=lambda item: -len(item[1])):
        columns = [j for j, _, _ in members]
        bounds = np.array([pair for _, *pair in members])
        diameters = np.sqrt(bounds.prod(axis=1))
        if re.search(r"(^|[._])d$", prefix, re.I) and all(
            re.search(r"\d{3}e\d$", labels[j], re.I) for j in columns
        ):
            return Headings(columns, diameters / 1e3, "nm", None, "dN/dlogDp")  # SMEAR: picometres
        counts_bins = not unit and (np.diff(diameters) == 1).all()
        is_cut_or_height = (re.fullmatch(r"(c?n|pm|cpc)[ _>]*", prefix, re.I) and len(columns) < 8) or (
            unit == "m" and diameters.max() > 1e-3
        )
        if len(columns) >= (5 if prefix else 3) and not counts_bins and not is_cut_or_height:
            ranges = bounds if (bounds[:, 1] > bounds[:, 0]).all() else None
            return Headings(columns, diameters, unit or None, ranges, f"{prefix} {suffix}")
    return None


def check_neighbours(
    path: Path, labels: Sequence[str], columns: Sequence[int], others: Sequence[int]
) -> None:
    """Refuse a damaged heading, such as `1O.5` or `#REF!`, on one of the `others` columns beside the channels."""
    for j in others:
        beside = min(columns, key=lambda column: abs(column - j))
        if abs(beside - j) == 1 and _could_be_channel(labels[j], labels[beside]):
            raise InputError(
                f"{path}: column {j + 1}, headed {labels[j]!r}, looks like a size channel beside "
                f"{labels[beside]!r}, but its diameter cannot be read. Mend the heading, or rename the column."
            )


def is_open_ended(label: str) -> bool:
    """Whether a heading is like `>32 um` or `<0.523`."""
    return bool(re.fullmatch(rf"[<>\u2264\u2265]=? ?{_NUMBER} ?[(\[]?(nm|[u\u03bc\u00b5]m)?[)\]]?", label))


def _could_be_channel(label: str, neighbour: str) -> bool:
    """Whether little but the neighbour's words and a number, or the remains of one, make up the label."""
    match = _HEADING.fullmatch(unicodedata.normalize("NFKC", neighbour))
    rest = unicodedata.normalize("NFKC", label).strip()
    if is_open_ended(rest):
        return False
    if match:
        rest = rest.removeprefix(match["prefix"]).removesuffix(match.string[match.end("low") :])
    if cells.is_missing(rest) or re.fullmatch(r"(?i)\W*|#[A-Z/0]+[!?]?|Unnamed: \d+|-?inf(inity)?", rest):
        return True  # what spreadsheets and pandas leave
    if rest == label and re.match(r"[<>\u2264\u2265]|[A-Za-z][A-Za-z_>]*\d+[A-Za-z]*( *[(\[].*)?$|PM", rest):
        return False  # a size cut, a gas or a height: N10, H2O, ws10
    numbers = [_value(number) for number in re.findall(_NUMBER, rest)]
    letters = re.sub(r"(?i)\bdp?|[nu\u03bc]m|(?<=\d)e(?=[-+]?\d)|[\W\d_]", "", rest)
    size = _value(match["low"]) if match else 0.0
    carries_on = len(numbers) == 1 and numbers[0] != size and size / 1.3 < numbers[0] < size * 1.3
    return bool(numbers) and (
        len(letters) <= 2 or (carries_on and not re.search("tot|conc|[<>]", rest, re.I))
    )


def nanometres_per_unit(unit: str | None, diameters: Array, path: Path, notes: Notes) -> float:
    """The size of the diameters' unit, which their magnitude shows if nothing else does."""
    if unit:
        word = unicodedata.normalize("NFKC", unit).strip().lower().removesuffix("s")
        word = re.sub(r"met(er|re)", "m", word).replace("nano", "n").replace("microm", "um")
        if word not in _NANOMETRES:
            raise InputError(f"{path}: the unit of the diameters, {unit!r}, is none of nm, um and m.")
        return _NANOMETRES[word]
    if diameters.max() < 1e-3:
        return 1e9
    if diameters.min() < 0.7 and diameters.max() < 40:  # no instrument starts below 0.7 nm
        notes.warn(f"{path}: the diameters have no unit; assumed micrometres (see --diameter-unit).")
        return 1e3
    return 1.0


def quantity_in(text: str, *, density_only: bool = False) -> Quantity | None:
    """The quantity that a text such as `dV/dlogDp (um3 cm-3)` or `dN` names."""
    text = unicodedata.normalize("NFKC", text)
    matches = sorted(_QUANTITY.finditer(text), key=lambda match: not match[2])
    for match in matches:
        if not match[2] and (density_only or text[match.end(1) : match.end(1) + 1].isalpha()):
            continue
        if match[1].lower() == "m":
            return Quantity(moment=3, scale=np.nan, is_mass=True)  # no density is known
        moment = {"n": 0, "s": 2, "a": 2, "v": 3}[match[1].lower()]
        length = re.search(r"(nm|[u\u03bc]m)\^?[23]", text)
        scale = _NANOMETRES[length[1]] ** moment if length else np.nan if moment else 1.0
        per = (match[2] or "channel").lower().replace("lg", "log")
        return Quantity(moment, per, scale * per_cubic_centimetre(text))
    return None


def per_cubic_centimetre(text: str) -> float:
    """The factor to cm-3 from the concentration unit in a text; cm-3 if it names none."""
    return volume_in(text) or 1.0


def volume_in(text: str) -> float | None:
    """One cubic centimetre over the volume that a text counts particles in."""
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    for volume, factor in _VOLUMES.items():
        if re.search(
            rf"(?<!g)(?<!g )(?:(?:/|per)\s*(?:{volume[0]})\b|(?<![a-z])(?:{volume[1]})\b)", text, re.I
        ):
            return factor
    return None


def quantity_with_unit(unit: str, per: str, path: Path, density: float | None = None) -> Quantity:
    """What values in a unit such as `um2/cm3` are. Mass needs the particles' density [g cm-3]."""
    try:
        for moment, own in enumerate(("cm-3", "nm cm-3", "nm2 cm-3", "nm3 cm-3")):
            if same_kind(unit, own):
                return Quantity(moment, per, convert(1.0, unit, own))
        mass = convert(1.0, unit, "ug m-3")
    except InputError:
        raise InputError(
            f"{path} holds values in {unit!r}, which are no concentrations of particles."
        ) from None
    return Quantity(3, per, 1e9 * mass / density if density else np.nan, is_mass=True)


def even_bounds(diameter: Array, per_decade: float | None = None) -> Array | None:
    """The edges of TSI's channels, which divide each decade evenly; the midpoints in the headings are rounded."""
    if len(diameter) < 2 or not 0 < diameter.min() <= diameter[0] < diameter[-1]:
        return None
    count = per_decade or round((len(diameter) - 1) / np.log10(diameter[-1] / diameter[0]))
    position = np.log10(diameter) * count - 0.5
    index = np.round(position)
    if np.abs(position - index).max() > 0.35 or (np.diff(index) != 1).any():
        return None
    bounds: Array = 10 ** (np.column_stack([index, index + 1]) / count)
    return bounds


def edges_between(diameter: Array) -> Array:
    """Channel edges [channel, 2]: midway between centres in log space, mirrored at the ends."""
    log = np.log(diameter)
    inner = (log[1:] + log[:-1]) / 2
    edges = np.exp([2 * log[0] - inner[0], *inner, 2 * log[-1] - inner[-1]])
    return np.column_stack([edges[:-1], edges[1:]])


def make_sizes(
    path: Path, diameter: Array, values: Array, quantity: Quantity, bounds: Array | None = None
) -> Sizes:
    """Sort the channels [nm], and turn their values into dN/dlog10(D)."""
    order = np.argsort(diameter)
    if (order != np.arange(len(order))).any():
        diameter, values = diameter[order], values[:, order]
    if not len(diameter):
        raise InputError(f"{path} has no size channels.")
    if len(diameter) < 2 or not (diameter[0] > 0.1 and diameter[-1] < 1e6):
        raise InputError(
            f"{path}: its {len(diameter)} diameters, {diameter[0]:g} to {diameter[-1]:g} nm, are not "
            "those of a size distribution. Check their unit (--diameter-unit)."
        )
    if (repeated := np.diff(diameter) == 0).any():
        raise InputError(f"{path} has two channels at {diameter[repeated.argmax()]:g} nm; remove one.")
    if np.isnan(quantity.scale).all():
        if quantity.is_mass:
            raise InputError(
                f"{path} holds mass, but not the density that would give number. Export it by number."
            )
        name = f"d{'SV'[quantity.moment - 2]}{_PER_WORDS[quantity.per]}"
        options = " or ".join(f"--quantity '{name} {length}{quantity.moment}/cm3'" for length in ("um", "nm"))
        raise InputError(f"{path} holds {name} with no unit. Give the one that it has, like {options}.")
    if bounds is not None and not (
        bounds.shape == (len(diameter), 2) and (bounds > 0).all() and np.diff(bounds).all()
    ):
        raise InputError(f"{path}: the edges of its size channels are missing, zero or the same.")
    centre = diameter if bounds is None else np.sqrt(bounds[order].prod(axis=1))
    bounds = edges_between(diameter) if bounds is None else np.sort(bounds[order], axis=1)
    factor = {
        "log": 1.0,
        "ln": np.log(10),
        "d": np.log(10) * centre,
        "channel": 1 / np.log10(bounds[:, 1] / bounds[:, 0]),
    }[quantity.per]
    one_particle = (1, 1, np.pi, np.pi / 6)[quantity.moment] * centre**quantity.moment
    values *= quantity.scale * factor / one_particle
    return Sizes(diameter, bounds, values)


def total_number(sizes: Sizes) -> Array:
    """The sum over the channels [cm-3]; NaN for a scan with no data."""
    total = np.nansum(sizes.dndlogd * np.log10(sizes.bounds[:, 1] / sizes.bounds[:, 0]), axis=1)
    return np.where(np.isnan(sizes.dndlogd).all(axis=1), np.nan, total)


def ratio_to_total(sizes: Sizes) -> float | None:
    """The median ratio of the channels' sum to the file's own total."""
    if sizes.total is None:
        return None
    some = slice(None, None, len(sizes.total) // 5000 + 1)
    total, summed = sizes.total[some], total_number(replace(sizes, dndlogd=sizes.dndlogd[some]))
    usable = (total > 0) & (summed > 0)
    return float(np.median(summed[usable] / total[usable])) if usable.any() else None


def _value(text: str) -> float:
    return float(re.sub("[,pP_]", ".", text))
