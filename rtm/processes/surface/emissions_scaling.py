"""`emission_scaling`: factors by species, source, sector, region and time."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Speciation, load_table
from rtm.config.emissions import Region, ScalingRule, scaling_rules
from rtm.core.errors import Problems, suggestion
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_streams import Product, Source, Stream


def _selects(rule: ScalingRule, source: str, stream: Stream, product: Product | None) -> bool:
    """A pollutant's name selects all that is made from it, and a model species that product alone."""
    names = {"all", stream.pollutant, stream.family, product.species if product else None}
    return (
        (not rule.species or not names.isdisjoint(rule.species))
        and (not rule.source or source in rule.source)
        and (not rule.sector or stream.sector in rule.sector or stream.part_of in rule.sector)
    )


def inside(region: Region, lon: Array, lat: Array) -> Array:
    if region.polygon is None:
        west, east = region.lon or (0, 360)
        south, north = region.lat or (-90, 90)
        width = east - west if east > west else (east - west) % 360
        return ((lon - west) % 360 < width) & (lat >= south) & (lat < north)
    corners = np.array([*region.polygon, region.polygon[0]])
    corners[:, 0] = np.unwrap(corners[:, 0], period=360)
    lon = (lon - corners[:, 0].min()) % 360 + corners[:, 0].min()
    crossed = np.zeros(lon.shape, bool)
    for (lon_a, lat_a), (lon_b, lat_b) in pairwise(corners):
        if lat_a != lat_b:
            crossing = lon_a + (lat - lat_a) / (lat_b - lat_a) * (lon_b - lon_a)
            crossed ^= ((lat_a > lat) != (lat_b > lat)) & (lon < crossing)
    return crossed


def check_scaling(setup: Setup, sources: Sequence[Source], complete: bool = True) -> None:
    """Refuse a rule that selects nothing, and say what each of the others selects.

    Unless the sources are `complete`, only names that no source could have are refused.
    """
    parts = [
        (source.name, stream, product)
        for source in sources
        for stream in source.streams
        for product in stream.products or (None,)
    ]
    known = {
        "species": {"all"}.union(
            *({s.pollutant, s.family or "all", p.species if p else "all"} for _, s, p in parts)
        ),
        "source": {source.name for source in sources},
        "sector": {name for _, s, _ in parts for name in (s.sector, s.part_of) if name},
    }
    if not complete:
        known["source"] |= {settings.name for settings in setup.case.emissions}
        known["species"] |= {*setup.tracers.gas_names, *setup.tracers.species_names, *_usual_pollutants()}
        del known["sector"]
    problems = Problems()
    for label, rule in scaling_rules(setup.case.emission_scaling).items():
        key = f"emission_scaling.{label}"
        unknown = [
            (kind, name) for kind, names in known.items() for name in getattr(rule, kind) if name not in names
        ]
        for kind, name in unknown:
            problems.add(f"{key}: no emissions have the {kind} '{name}'. {suggestion(name, known[kind])}")
        selected = dict.fromkeys(part[0] for part in parts if _selects(rule, *part))
        if complete and not selected and not unknown:
            problems.add(f"{key}: no emissions have this species, source and sector together.")
        if rule.region and setup.grid and not inside(rule.region, *setup.grid.lonlat).any():
            problems.add(f"{key}.region: holds no cell centre of the domain. Check the order: lon, then lat.")
        start, end = _period(rule)
        if end <= setup.case.start or start >= setup.case.stop:
            setup.notes.warn(f"{key}: its times lie outside the episode, so it changes nothing.")
        elif selected:
            setup.notes.remark(f"{key}: a factor of {rule.factor:g} applies to {', '.join(selected)}.")
    problems.raise_if_any()


def _usual_pollutants() -> list[str]:
    return list(load_table(Speciation, "speciation", "saprc99", "speciation").pollutants)


def _period(rule: ScalingRule) -> tuple[float, float]:
    return -np.inf if rule.start is None else rule.start, np.inf if rule.end is None else rule.end


class Scaling:
    """One source's streams, split so that each rule takes the whole of a stream or none of it."""

    def __init__(self, setup: Setup, source: Source) -> None:
        self._rules = [
            rule for rule in scaling_rules(setup.case.emission_scaling).values() if rule.factor != 1
        ]
        self.streams: list[Stream] = []
        selections = []
        for stream in sorted(source.streams, key=lambda stream: (stream.group, stream.placement)):
            groups: dict[tuple[bool, ...], list[Product]] = {}
            for product in stream.products if stream.row >= 0 else ():
                selection = tuple(_selects(rule, source.name, stream, product) for rule in self._rules)
                groups.setdefault(selection, []).append(product)
            self.streams += [replace(stream, products=tuple(products)) for products in groups.values()]
            selections += list(groups)
        self._selected = np.array(selections, bool).reshape(len(selections), len(self._rules))

        sites = source.sites
        within = np.ones((len(sites.y), len(self._rules) + 1), bool)
        for index, rule in enumerate(self._rules):
            if rule.region:
                within[:, index] = inside(rule.region, sites.lon, sites.lat)
        self._within, classes = np.unique(within, axis=0, return_inverse=True)
        self.classes = classes.ravel().astype(np.int64)  # sites that lie in the same regions

    def factors(self, start: float, end: float) -> Array:
        """[class, stream]: the mean over an interval of the product of the rules that apply."""
        periods = [_period(rule) for rule in self._rules]
        cuts = sorted({start, end, *(time for period in periods for time in period if start < time < end)})
        mean = np.zeros((len(self._within), len(self.streams)))
        for begin, finish in pairwise(cuts):
            factor = np.ones_like(mean)
            for index, (rule, (first, last)) in enumerate(zip(self._rules, periods, strict=True)):
                if first <= begin < last:
                    factor[np.outer(self._within[:, index], self._selected[:, index])] *= rule.factor
            mean += factor * ((finish - begin) / (end - start))
        return mean
