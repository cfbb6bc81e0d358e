"""Burdens, measured from the state, and budgets, as the processes booked them."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.processes import PROCESSES
from rtm.core.ledger import Entry
from rtm.core.tracers import NUMBER
from rtm.outputs.quantities import quantity_units, to_quantities
from rtm.outputs.sample import Sample
from rtm.outputs.table import Column, Layout, new_layout
from rtm.processes.setup import Setup


def process_names(setup: Setup) -> tuple[str, ...]:
    """Every switch has an entry, on or off, so that the budgets of a case's variants line up."""
    return tuple(dict.fromkeys((*PROCESSES, *setup.needs.entries, *setup.ledger.entries)))


def budget_layout(setup: Setup, synthetic: list[str], title: str = "budgets") -> Layout:
    layout = new_layout(setup, title, synthetic)
    layout.add_axes(setup, set())
    units = quantity_units(setup.tracers)
    layout.add_labels("quantity", list(units), "gas, particle species, or particle number")
    layout.add_labels("process", list(process_names(setup)), "process")
    layout.add_fixed(
        "quantity_units", ("quantity",), np.array(list(units.values()), object), long_name="unit"
    )
    layout.add_coordinates("quantity_units")
    change = "change over the interval that ends at this time"
    mean = "mean over every step of the interval that ends at this time"
    mixed = {"comment": "gases in mol, particle species in kg, number in particles: see quantity_units"}
    layout.columns |= {
        "burden": Column(("time", "quantity"), {"long_name": "amount in the domain"} | mixed),
        "budget": Column(("time", "quantity", "process"), {"long_name": change} | mixed),
        "number_burden": Column(("time", "bin"), {"long_name": "particles in the domain", "units": "1"}),
        "mean_burden": Column(("time", "quantity"), {"long_name": f"amount in the domain, {mean}"} | mixed),
        "mean_number_burden": Column(
            ("time", "bin"), {"long_name": f"particles in the domain, {mean}", "units": "1"}
        ),
        "number_budget": Column(
            ("time", "bin", "process"), {"long_name": f"particles, {change}", "units": "1"}
        ),
    }
    return layout


def burden_rows(tile: Sample) -> dict[str, Array]:
    """What each y of a sample of the whole tile holds."""
    burden, number = _reduced(tile.setup, tile.census.held)
    return {"burden": burden, "number_burden": number}


def budget_rows(setup: Setup) -> dict[str, Array]:
    """What each y of the tile has booked since the ledger was last cleared."""
    names, ny = process_names(setup), setup.shape[0]
    budget = np.zeros((ny, len(quantity_units(setup.tracers)), len(names)))
    number = np.zeros((ny, setup.bins.count, len(names)))
    for name, entry in setup.ledger.entries.items():
        budget[..., names.index(name)], number[..., names.index(name)] = _reduced(setup, entry)
    return {"budget": budget, "number_budget": number}


class MeanBurdens:
    """The mean burden of an interval, from when in it the burden changed, which costs no pass over the state.

    It is the burden at the end less the `moments`, the sum of each change times its age in the interval, over
    the interval's length. For steps that is the trapezoid rule.
    """

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._shapes = (
            (setup.shape[0], setup.tracers.gas_stride),
            (setup.shape[0], setup.tracers.rows, setup.bins.stride),
        )
        self.restart(Entry(*map(np.zeros, self._shapes)))

    def restart(self, amounts: Entry) -> None:
        self._last, self._moments = amounts, Entry(*map(np.zeros, self._shapes))

    def add(self, amounts: Entry, elapsed: float) -> None:
        """`amounts` are the burdens but for a constant. They changed about `elapsed` seconds into the interval."""
        self._moments.gas[:] += (amounts.gas - self._last.gas) * elapsed
        self._moments.aerosol[:] += (amounts.aerosol - self._last.aerosol) * elapsed
        self._last = amounts

    def rows(self) -> dict[str, Array]:
        return dict(zip(("moment", "number_moment"), _reduced(self._setup, self._moments), strict=True))


def with_mean_burdens(sums: dict[str, Array], seconds: float) -> dict[str, Array]:
    """A record in which the moments have given way to the means."""
    sums = dict(sums)
    for kind in ("", "number_"):
        sums[f"mean_{kind}burden"] = sums[f"{kind}burden"] - sums.pop(f"{kind}moment") / (seconds or np.inf)
    return sums


def domain_sums(setup: Setup, rows: dict[str, Array]) -> dict[str, Array]:
    """Over rows and ranks; the result is on the root alone."""
    ranks = setup.world.gather(
        {name: values.sum(axis=0, dtype=np.longdouble) for name, values in rows.items()}
    )
    return (
        {name: np.sum([rank[name] for rank in ranks], axis=0).astype(float) for name in rows} if ranks else {}
    )


def _reduced(setup: Setup, entry: Entry) -> tuple[Array, Array]:
    quantities = to_quantities(setup.tracers, entry.gas, entry.aerosol.sum(axis=2))
    return quantities, entry.aerosol[:, NUMBER, : setup.bins.count]
