"""Options of the commands that read measurements."""

from typing import Annotated

import typer

TimeZone = Annotated[
    str | None, typer.Option(metavar="ZONE", help="Of the file's clock: UTC, UTC+2 or Europe/Helsinki.")
]
DateOrder = Annotated[str | None, typer.Option(metavar="dmy|mdy|ymd", help="For dates such as 05/02/26.")]
Year = Annotated[int | None, typer.Option(metavar="YYYY", help="For times given as days of the year.")]
Variable = Annotated[
    str | None, typer.Option(metavar="NAME", help="The distribution, if a NetCDF file has several.")
]
Quantity = Annotated[
    str | None,
    typer.Option(
        metavar="TEXT",
        help="What a plain table holds: dN/dlogD, dN/dlnD, dN, 'dV/dlogD um3/cm3'; or, with a column for each "
        "station, a quantity and its unit: 'O3 (ppb)'.",
    ),
]
DiameterUnit = Annotated[str | None, typer.Option(metavar="nm|um|m", help="Of a plain table's headings.")]
KeepFlagged = Annotated[
    bool, typer.Option("--keep-flagged", help="Use values that the file flags as invalid.")
]
UtcOffset = Annotated[
    float | None,
    typer.Option(
        metavar="HOURS", help="Of local days. By default the file's clock, or else the longitude's."
    ),
]
