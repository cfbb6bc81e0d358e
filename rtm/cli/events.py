"""`rtm events`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rtm.cli import reading_options as reading
from rtm.cli.options import Output
from rtm.core.errors import InputError

_SHOWN = {"date": "date", "class": "class", "strength": "strength", "start": "start", "end": "end",
          "formation_rate": "J (cm-3 s-1)", "growth_rate": "GR (nm h-1)", "condensation_sink": "CS (s-1)"}  # fmt: skip
_MOST_SHOWN = 62  # days


def events(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="SOURCE...", help="Files of one instrument, or the directory of a run or an experiment."
        ),
    ],
    output: Output = None,
    site: Annotated[
        str | None, typer.Option(metavar="NAME", help="One of the run's sites; by default each.")
    ] = None,
    plots: Annotated[
        str, typer.Option(metavar="events|all|none", help="The days that get a banana plot.")
    ] = "events",
    time_zone: reading.TimeZone = None,
    date_order: reading.DateOrder = None,
    year: reading.Year = None,
    utc_offset: reading.UtcOffset = None,
    variable: reading.Variable = None,
    quantity: reading.Quantity = None,
    diameter_unit: reading.DiameterUnit = None,
    keep_flagged: reading.KeepFlagged = False,
    lowest_diameter: Annotated[
        float, typer.Option(metavar="NM", help="The size at which particles count as formed.")
    ] = 3.0,
    temperature: Annotated[float | None, typer.Option(metavar="K", help="For the sinks.")] = None,
    pressure: Annotated[float | None, typer.Option(metavar="PA", help="For the sinks.")] = None,
) -> None:
    """Find nucleation events in measured or modelled size distributions.

    Writes events.csv and banana plots to events/ in the run's directory, or in the working directory.
    """
    from rtm.analysis.events import EventOptions
    from rtm.analysis.events.files import read_source, write_cases
    from rtm.analysis.result_files import file_names
    from rtm.analysis.run_places import complete_cases, is_experiment, is_run
    from rtm.cli.console import Console
    from rtm.core.notes import Notes
    from rtm.inputs.observations import ReadOptions

    if plots not in ("events", "all", "none"):
        raise InputError(f"--plots: {plots!r} is none of events, all and none.")
    console = Console()
    options = EventOptions(utc_offset, lowest_diameter, temperature, pressure)
    read = ReadOptions(
        time_zone,
        date_order,
        year,
        None,
        variable,
        quantity,
        diameter_unit,
        not keep_flagged,
        Notes(console.note),
    )
    cases = complete_cases(sources[0], read.notes) if len(sources) == 1 and is_experiment(sources[0]) else {}
    output = (
        output or (sources[0] if cases or sources[0].is_dir() and is_run(sources[0]) else Path()) / "events"
    )
    tables = {}
    for (case, folder), case_part in zip(cases.items(), file_names(cases), strict=True):
        for name, table in _analyse(
            read_source([folder], site, read), output / case_part, options, plots, console, case
        ).items():
            tables[case, name] = table
    if cases:
        write_cases(output, tables)
        console.say(f"All cases: {output / 'events.csv'}")
    else:
        _analyse(read_source(sources, site, read), output, options, plots, console)


def _analyse(records: dict, output: Path, options: Any, plots: str, console: Any, case: str = "") -> dict:
    """Write and show the days of each site, and return their tables."""
    from rtm.analysis.events import analyse_days, event_table
    from rtm.analysis.events.files import write_events
    from rtm.analysis.result_files import file_names

    tables = {}
    for name, part in zip(records, file_names(records), strict=True):
        days = analyse_days(records[name], options)
        directory = output / part if len(records) > 1 else output
        title = f"{case}, {name}" if case else name
        write_events(directory, title, records[name], days, plots)
        table = tables[name] = event_table(days)
        if len(table) <= _MOST_SHOWN:
            shown = table.assign(
                **{key: [str(time)[11:16] for time in table[key]] for key in ("start", "end")}
            )
            console.say(
                shown[list(_SHOWN)]
                .rename(columns=_SHOWN)
                .to_string(index=False, na_rep="", float_format="{:.3g}".format)
            )
        counts = ", ".join(f"{count} {kind}" for kind, count in table["class"].value_counts().items())
        console.say(f"{title}: {counts}. Written to {directory}")
    return tables
