"""Warnings of what does not stop a run, but what a reader of its results must know."""

from collections.abc import Iterator, Mapping

from rtm.outputs.sample import Sample
from rtm.outputs.variables import MICROGRAMS, NUMBER_CUTS, PER_CM3, PPB, written_variables
from rtm.processes.setup import Setup

# Beyond any cell of outdoor air, even beside a stack or in a dust storm.
_MOST_PPB, _MOST_PER_CM3, _MOST_MICROGRAMS = 1e5, 1e10, 1e6
_ABUNDANT = ("CO2", "H2O", "O2", "N2", "AR", "M", "AIR")
_LARGE_SHARE = 0.2  # of the cell-steps
_CUT_SLACK = 1.05  # the bins' diameters are nominal, and follow the density


def warn_of_size_cuts(setup: Setup) -> None:
    lowest = setup.bins.diameter_edges[0]
    written = {variable.name for variable in written_variables(setup)}
    if cuts := [
        name for name, cut in NUMBER_CUTS.items() if 0 < cut * _CUT_SLACK < lowest and name in written
    ]:
        setup.notes.warn(
            f"{' and '.join(cuts)}: the lowest bin starts at {lowest * 1e9:.3g} nm, so smaller particles are not "
            "counted, and the result is N_total. Choose `aerosol.bins` that reach lower."
        )


def warn_of_concentrations(tile: Sample) -> None:
    """The texts hold no value or place, so that each is given once, whatever the time or the rank."""
    gases = tile.setup.tracers.gas_names
    highest = tile.state.gas.reshape(-1, tile.state.gas.shape[-1]).max(axis=0) * PPB
    found = [
        f"{name} exceeds {_MOST_PPB:,.0f} ppb"
        for name, value in zip(gases, highest, strict=False)
        if value > _MOST_PPB and name.upper() not in _ABUNDANT
    ]
    if tile.number_above(0.0).max() * PER_CM3 > _MOST_PER_CM3:
        found.append(f"N_total exceeds {_MOST_PER_CM3:.0e} cm-3")
    if tile.mass_below(10e-6).max() * MICROGRAMS > _MOST_MICROGRAMS:
        found.append(f"PM10 exceeds {_MOST_MICROGRAMS:,.0f} ug m-3")
    for text in found:
        tile.setup.notes.warn(
            f"{text}, which no outdoor air does. Check the units of the emissions, and of the initial and "
            "boundary air."
        )


def frequent_events(counts: Mapping[str, int], cell_steps: int) -> Iterator[str]:
    """Of the events that are counted in cell-steps, such as a scheme outside its range."""
    for event, count in counts.items():
        if "cell-steps" in event and count >= _LARGE_SHARE * cell_steps > 0:
            yield event.replace("cell-steps", f"{min(count / cell_steps, 1):.0%} of the cell-steps") + "."
