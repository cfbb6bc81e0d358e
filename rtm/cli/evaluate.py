"""`rtm evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from rtm.cli import reading_options as reading
from rtm.cli.options import Output
from rtm.core.errors import InputError

_MOST_SHOWN = 60  # rows


def evaluate(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="Of a run, a box or an experiment.")],
    observations: Annotated[
        list[str],
        typer.Argument(metavar="OBS...", help="Measurements, each as FILE, SITE=FILE or LON,LAT=FILE."),
    ],
    output: Output = None,
    site: Annotated[
        str | None, typer.Option(metavar="NAME", help="The site or track of the files that name none.")
    ] = None,
    time_zones: Annotated[
        list[str] | None,
        typer.Option(
            "--time-zone",
            metavar="[SITE=]ZONE",
            help="Of the files' clocks: UTC, UTC+2 or Europe/Helsinki. Repeatable.",
        ),
    ] = None,
    date_order: reading.DateOrder = None,
    year: reading.Year = None,
    utc_offset: reading.UtcOffset = None,
    average: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="Score means over this: 1 h at sites and 1 min on tracks by default; 0 s for each scan.",
        ),
    ] = None,
    spin_up: Annotated[
        str, typer.Option(metavar="TIME", help="Leave out this much of the run's start.")
    ] = "0 s",
    stamp: Annotated[
        str | None,
        typer.Option(metavar="start|middle|end", help="What a time marks, if the file does not say."),
    ] = None,
    conditions: Annotated[
        str | None,
        typer.Option(metavar="ambient|standard", help="The measurements' volume, whatever the files say."),
    ] = None,
    compare: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=QUANTITY[UNIT]", help="Score a column as this quantity. Repeatable."),
    ] = None,
    lowest_diameter: Annotated[float, typer.Option(metavar="NM", help="Leave out smaller channels.")] = 2.5,
    stations: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table of station, lon and lat, for networks that give none."),
    ] = None,
    daily: Annotated[
        bool | None,
        typer.Option(
            help="Score daily means and MDA8 ozone too; by default for networks.", show_default=False
        ),
    ] = None,
    mda8: Annotated[
        str | None,
        typer.Option(metavar="eu|us", help="Whose rule gives MDA8; by default the network's, or else eu."),
    ] = None,
    rank_by: Annotated[
        str | None,
        typer.Option(
            metavar="QUANTITY", help="Ranks an experiment's cases; by default the first one scored."
        ),
    ] = None,
    variable: reading.Variable = None,
    quantity: reading.Quantity = None,
    diameter_unit: reading.DiameterUnit = None,
    keep_flagged: reading.KeepFlagged = False,
) -> None:
    """Score a run against measurements, or rank the cases of an experiment.

    Writes scores.csv, other tables and figures to evaluation/ in the run's directory.
    """
    from rtm.analysis import evaluation
    from rtm.cli.console import Console
    from rtm.core.notes import Notes
    from rtm.inputs.observations import ReadOptions

    zones = {name: zone for name, _, zone in (text.rpartition("=") for text in time_zones or [])}
    observed = []
    for text in observations:
        name, _, path = ("", "", text) if "=" not in text or Path(text).exists() else text.partition("=")
        zone = zones.get(name or site or "", zones.get(""))
        read = ReadOptions(zone, date_order, year, None, variable, quantity, diameter_unit, not keep_flagged)
        observed.append(evaluation.Observed(Path(path).expanduser(), name or site, read))
    if unknown := set(zones) - {"", *(item.site for item in observed)}:
        raise InputError(f"--time-zone: no file is given as {min(unknown)}=FILE.")
    if malformed := [text for text in compare or [] if "=" not in text]:
        raise InputError(f"--compare: write {malformed[0]!r} like 'cpc=N10' or 'cpc=N10[cm-3]'.")
    options = evaluation.EvaluationOptions(
        average=None if average is None else _seconds("--average", average),
        spin_up=_seconds("--spin-up", spin_up),
        stamp=stamp,
        conditions=conditions,
        lowest_diameter=lowest_diameter,
        compare={column: target for column, _, target in (text.rpartition("=") for text in compare or [])},
        utc_offset=utc_offset,
        stations=stations,
        daily=daily,
        mda8=mda8,
    )
    console = Console()
    notes, ranked = Notes(console.note), evaluation.is_experiment(directory)
    if rank_by and not ranked:
        raise InputError(f"--rank-by: {directory} is not the directory of an experiment.")
    result = (
        evaluation.rank_cases(directory, observed, options, notes, rank_by)
        if ranked
        else evaluation.evaluate(directory, observed, options, notes)
    )
    mapped = isinstance(result, evaluation.Evaluation) and result.grid is not None
    reported = not output and (mapped or ranked and (directory / "summary.csv").is_file())
    output = output or (directory if directory.is_dir() else directory.parent) / "evaluation"
    for name, table in evaluation.write_evaluation(result, output).items():
        if name.endswith("ranking" if ranked else "scores"):
            if len(table) > _MOST_SHOWN and name == "scores":
                console.say(f"{table.site.nunique() - 1} sites together; scores.csv has each.")
                table = table[table.site.str.startswith("overall")].dropna(axis=1, how="all")
            shown = table.drop(columns=["conditions", "source", "lon", "lat", "altitude"], errors="ignore")
            console.say(
                shown.to_string(
                    index=False, na_rep="", float_format=lambda x: f"{x:.0f}" if abs(x) >= 100 else f"{x:.3g}"
                )
                + "\n"
            )
    console.say(f"Written to {output}")
    if reported:
        from rtm.analysis.report import write_report

        console.say(f"Report: {write_report(directory, None if ranked else options.spin_up)}")


def _seconds(option: str, text: str) -> float:
    from rtm.core.units import convert, split_quantity

    try:
        value, unit = split_quantity(text)
        return float(convert(value, unit, "s")) if value else 0.0
    except InputError:
        raise InputError(f"{option}: write {text!r} as a time with its unit, such as '30 min'.") from None
